using System.Runtime.InteropServices;

namespace Boids.Gpu.Mpi;

/// <summary>MPI_COMM_WORLD. MPI's default error handler stays, so a failed call ends the whole job.</summary>
internal sealed unsafe class MpichWorld : ICommunicator
{
    // The MPICH ABI fixes these values.
    private const int World = 0x44000000, Byte = 0x4c00010d, Nobody = -1, AnySource = -2, ThreadSerialized = 2;
    private const int MessageTag = 0, ExchangeTag = 1;

    private readonly nint library;

    /// <summary>Joins the job. A process can do so once.</summary>
    /// <exception cref="BadInputException">There is no fitting library, or it does not belong with the launcher.</exception>
    public MpichWorld(MpiLaunch launch)
    {
        library = MpichLibrary.Load(launch, Environment.GetEnvironmentVariable(MpichLibrary.Variable));
        int provided, rank, size;
        Check(((delegate* unmanaged<void*, void*, int, int*, int>)Find("MPI_Init_thread"))(null, null, ThreadSerialized, &provided));
        Check(((delegate* unmanaged<int, int*, int>)Find("MPI_Comm_rank"))(World, &rank));
        Check(((delegate* unmanaged<int, int*, int>)Find("MPI_Comm_size"))(World, &size));
        (Rank, Size) = (rank, size);
        if (size == launch.Size && provided >= ThreadSerialized)
            return;
        Leave();
        throw new BadInputException(size == launch.Size
            ? "This MPI library was built without MPI_THREAD_SERIALIZED. Use a build that supports threads."
            : $"The launcher started {launch.Size} ranks, but the MPI library sees {size}. " +
                $"Use the library's own mpirun or 'srun --mpi=pmi2', or set {MpichLibrary.Variable} to the launcher's library.");
    }

    public int Rank { get; }

    public int Size { get; }

    public void Send(int to, ReadOnlySpan<byte> message)
    {
        var send = (delegate* unmanaged<void*, int, int, int, int, int, int>)Find("MPI_Send");
        fixed (byte* bytes = message)
            Check(send(bytes, message.Length, Byte, to, MessageTag, World));
    }

    public byte[] Receive(int from) => Receive(from, MessageTag);

    public int? Waiting()
    {
        int found;
        Status status;
        var probe = (delegate* unmanaged<int, int, int, int*, Status*, int>)Find("MPI_Iprobe");
        Check(probe(AnySource, MessageTag, World, &found, &status));
        return found == 0 ? null : status.Source;
    }

    public byte[] Exchange(int? to, ReadOnlySpan<byte> message, int? from)
    {
        int request;
        Status status;
        var start = (delegate* unmanaged<void*, int, int, int, int, int, int*, int>)Find("MPI_Isend");
        fixed (byte* bytes = message)
        {
            Check(start(bytes, message.Length, Byte, to ?? Nobody, ExchangeTag, World, &request));
            byte[] received = from is { } source ? Receive(source, ExchangeTag) : [];
            Check(((delegate* unmanaged<int*, Status*, int>)Find("MPI_Wait"))(&request, &status));
            return received;
        }
    }

    public byte[][] AllGather(ReadOnlySpan<byte> message)
    {
        int length = message.Length;
        int[] lengths = new int[Size], starts = new int[Size];
        var gather = (delegate* unmanaged<void*, int, int, void*, int, int, int, int>)Find("MPI_Allgather");
        fixed (int* each = lengths)
            Check(gather(&length, sizeof(int), Byte, each, sizeof(int), Byte, World));
        for (int rank = 1; rank < Size; rank++)
            starts[rank] = starts[rank - 1] + lengths[rank - 1];

        byte[] all = new byte[lengths.Sum()];
        var gatherVaried = (delegate* unmanaged<void*, int, int, void*, int*, int*, int, int, int>)Find("MPI_Allgatherv");
        fixed (byte* mine = message, target = all)
        fixed (int* each = lengths, at = starts)
            Check(all.Length == 0 ? 0 : gatherVaried(mine, length, Byte, target, each, at, Byte, World));
        return [.. starts.Zip(lengths, (start, count) => all[start..(start + count)])];
    }

    /// <summary>Leaves in good order, which waits for the others to do the same.</summary>
    public void Leave() => Check(((delegate* unmanaged<int>)Find("MPI_Finalize"))());

    /// <summary>Ends every rank at once, wherever it waits.</summary>
    public void Abort(int exitCode) => Check(((delegate* unmanaged<int, int, int>)Find("MPI_Abort"))(World, exitCode));

    private static void Check(int code)
    {
        if (code != 0)
            throw new IOException($"An MPI call failed with code {code}.");
    }

    private byte[] Receive(int from, int tag)
    {
        int length;
        Status status;
        Check(((delegate* unmanaged<int, int, int, Status*, int>)Find("MPI_Probe"))(from, tag, World, &status));
        Check(((delegate* unmanaged<Status*, int, int*, int>)Find("MPI_Get_count"))(&status, Byte, &length));
        byte[] message = GC.AllocateUninitializedArray<byte>(length);
        var receive = (delegate* unmanaged<void*, int, int, int, int, int, Status*, int>)Find("MPI_Recv");
        fixed (byte* bytes = message)
            Check(receive(bytes, length, Byte, from, tag, World, &status));
        return message;
    }

    private nint Find(string function) => NativeLibrary.GetExport(library, function);

    [StructLayout(LayoutKind.Explicit, Size = 5 * sizeof(int))]
    private readonly struct Status
    {
        [FieldOffset(2 * sizeof(int))]
        public readonly int Source;
    }
}
