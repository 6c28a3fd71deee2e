namespace Boids.Gpu.Mpi;

/// <summary>What a launcher's environment says of this process. Reading it loads no MPI library.</summary>
internal sealed record MpiLaunch(int Rank, int Size, bool IsOpenMpi)
{
    public const string Switch = "BOIDS_MPI";

    /// <summary>Null unless this process is one of several ranks.</summary>
    public static MpiLaunch? Detect(Func<string, string?> variable)
    {
        if (variable(Switch) == "off")
            return null;
        MpiLaunch? launch = Read("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true) ?? Read("PMI_RANK", "PMI_SIZE", false) ??
            Read("PMIX_RANK", "SLURM_STEP_NUM_TASKS", false);
        return launch is { Size: > 1 } ? launch : null;

        MpiLaunch? Read(string rankName, string sizeName, bool isOpenMpi) =>
            int.TryParse(variable(rankName), out int rank) && int.TryParse(variable(sizeName), out int size)
                ? new(rank, size, isOpenMpi)
                : null;
    }

    public static MpiLaunch? Detect() => Detect(Environment.GetEnvironmentVariable);
}
