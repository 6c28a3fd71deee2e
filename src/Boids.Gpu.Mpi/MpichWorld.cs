using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Boids.Gpu.Mpi;

/// <summary>MPI_COMM_WORLD. MPI's default error handler stays, so a failed call ends the whole job.</summary>
internal sealed unsafe class MpichWorld : ICommunicator
{
    // The MPICH ABI fixes these values.
    private const int World = 0x44000000, Byte = 0x4c00010d, Int32 = 0x4c000439, Int64 = 0x4c00083a, Max = 0x58000001, Add = 0x58000003;
    private const int AnySource = -2, InPlace = -1, ThreadSerialized = 2, Tag = 0;

    /// <summary>After waiting this long for a message, a rank sleeps between looks.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(20);

    private readonly nint library;
    private readonly Dictionary<string, nint> functions = [];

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
        int request;
        var send = (delegate* unmanaged<void*, int, int, int, int, int, int*, int>)Find("MPI_Isend");
        fixed (byte* bytes = message)
            Await(send(bytes, message.Length, Byte, to, Tag, World, &request), &request);
    }

    public byte[] Receive(int from)
    {
        int length;
        Status status;
        for (long began = Stopwatch.GetTimestamp(); !Probe(from, &status);)
            Thread.Sleep(Stopwatch.GetElapsedTime(began) < Patience ? 0 : 1);
        Check(((delegate* unmanaged<Status*, int, int*, int>)Find("MPI_Get_count"))(&status, Byte, &length));
        byte[] message = GC.AllocateUninitializedArray<byte>(length);
        Receive(from, message);
        return message;
    }

    public void Receive(int from, Span<byte> target)
    {
        int request;
        var receive = (delegate* unmanaged<void*, int, int, int, int, int, int*, int>)Find("MPI_Irecv");
        fixed (byte* bytes = target)
            Await(receive(bytes, target.Length, Byte, from, Tag, World, &request), &request);
    }

    public int? Waiting()
    {
        Status status;
        return Probe(AnySource, &status) ? status.Source : null;
    }

    public byte[][] AllGather(ReadOnlySpan<byte> message)
    {
        int length = message.Length, request;
        int[] lengths = new int[Size], starts = new int[Size];
        var gather = (delegate* unmanaged<void*, int, int, void*, int, int, int, int*, int>)Find("MPI_Iallgather");
        fixed (int* each = lengths)
            Await(gather(&length, 1, Int32, each, 1, Int32, World, &request), &request);

        byte[] all = new byte[Lay(lengths, starts)];
        if (all.Length > 0)
        {
            var gatherVaried = (delegate* unmanaged<void*, int, int, void*, int*, int*, int, int, int*, int>)Find("MPI_Iallgatherv");
            fixed (byte* mine = message, target = all)
            fixed (int* each = lengths, at = starts)
                Await(gatherVaried(mine, length, Byte, target, each, at, Byte, World, &request), &request);
        }

        return [.. starts.Zip(lengths, (start, count) => all[start..(start + count)])];
    }

    public void Sum(Span<long> values) => Reduce(values, Add);

    public void Largest(Span<long> values) => Reduce(values, Max);

    public void AllToAll(ReadOnlySpan<int> words, ReadOnlySpan<int> counts, Func<int, Span<int>> room)
    {
        int request, spare;
        Span<int> starts = stackalloc int[Size], arriving = stackalloc int[Size], places = stackalloc int[Size];
        var one = (delegate* unmanaged<void*, int, int, void*, int, int, int, int*, int>)Find("MPI_Ialltoall");
        var many = (delegate* unmanaged<void*, int*, int*, int, void*, int*, int*, int, int, int*, int>)Find("MPI_Ialltoallv");
        fixed (int* sent = counts, sentAt = starts, received = arriving, receivedAt = places)
        {
            Await(one(sent, 1, Int32, received, 1, Int32, World, &request), &request);
            Lay(counts, starts);

            // Two empty spans would both be null, which MPI takes for one buffer given twice.
            fixed (int* source = words, target = room(Lay(arriving, places)))
            {
                int* from = source is null ? &spare : source;
                Await(many(from, sent, sentAt, Int32, target, received, receivedAt, Int32, World, &request), &request);
            }
        }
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

    /// <summary>Lays lengths end to end, and gives their sum.</summary>
    private static int Lay(ReadOnlySpan<int> lengths, Span<int> starts)
    {
        int total = 0;
        for (int rank = 0; rank < lengths.Length; rank++)
            (starts[rank], total) = (total, checked(total + lengths[rank]));
        return total;
    }

    private void Reduce(Span<long> values, int operation)
    {
        int request;
        var reduce = (delegate* unmanaged<nint, void*, int, int, int, int, int*, int>)Find("MPI_Iallreduce");
        fixed (long* target = values)
            Await(reduce(InPlace, target, values.Length, Int64, operation, World, &request), &request);
    }

    private bool Probe(int from, Status* status)
    {
        int found;
        Check(((delegate* unmanaged<int, int, int, int*, Status*, int>)Find("MPI_Iprobe"))(from, Tag, World, &found, status));
        return found != 0;
    }

    /// <summary>MPI's own waits spin, and so starve the rank that they wait for whenever ranks outnumber cores.</summary>
    private void Await(int started, int* request)
    {
        Check(started);
        int done;
        Status status;
        var test = (delegate* unmanaged<int*, int*, Status*, int>)Find("MPI_Test");
        for (Check(test(request, &done, &status)); done == 0; Check(test(request, &done, &status)))
            Thread.Yield();
    }

    private nint Find(string function) =>
        functions.TryGetValue(function, out nint address) ? address : functions[function] = NativeLibrary.GetExport(library, function);

    [StructLayout(LayoutKind.Explicit, Size = 5 * sizeof(int))]
    private readonly struct Status
    {
        [FieldOffset(2 * sizeof(int))]
        public readonly int Source;
    }
}
