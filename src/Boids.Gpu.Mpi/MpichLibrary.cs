using System.Runtime.InteropServices;

namespace Boids.Gpu.Mpi;

/// <summary>Finds a library with the MPICH ABI. Another ABI's handles differ, so calling it would crash.</summary>
internal static class MpichLibrary
{
    public const string Variable = "BOIDS_MPI_LIBRARY";

    private const string WayOut =
        "boids needs an MPI with the MPICH ABI: MPICH (on Debian, mpich and its mpirun.mpich), Intel MPI, MVAPICH or Cray MPICH.";

    private static readonly string[] Names = ["libmpi.so.12", "libmpich.so.12", "libmpi.12.dylib"];

    /// <exception cref="BadInputException">There is none, or the launcher or the library is of another kind.</exception>
    public static nint Load(MpiLaunch launch, string? chosen)
    {
        if (launch.IsOpenMpi)
            throw new BadInputException($"This job was started by Open MPI, which has another ABI. {WayOut}");
        string[] names = string.IsNullOrEmpty(chosen) ? Names : [chosen];
        foreach (string name in names)
        {
            if (!NativeLibrary.TryLoad(name, out nint library))
                continue;

            // Open MPI is known by the symbol behind its MPI_COMM_WORLD, and the standard ABI of MPI 5 by its name.
            bool Has(string symbol) => NativeLibrary.TryGetExport(library, symbol, out _);
            bool other = Has("ompi_mpi_comm_world") || Path.GetFileName(name).Contains("mpi_abi", StringComparison.Ordinal);
            return Has("MPI_Init_thread") && !other ? library : throw new BadInputException($"{name} has another ABI. {WayOut}");
        }

        throw new BadInputException($"Cannot load {string.Join(" or ", names)}. {WayOut} Set {Variable} to its library's path.");
    }
}
