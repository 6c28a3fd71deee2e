using Boids.Gpu.Mpi;

namespace Boids.Gpu.Tool.Tests;

public sealed class MpiTests : Workspace
{
    private const string Sweep = "sweep --steps 20 --vary noise=0:2 --vary world.size=[60,60],[30,30,30] --seeds 20";
    private const string Endless = "sweep --steps 3000 --seeds 100000 --out ~/t.csv";

    [Fact]
    public void Any_number_of_ranks_gives_the_table_of_one_process()
    {
        Assert.Equal(0, Boids($"{Sweep} --out ~/alone.csv").ExitCode);
        for (int ranks = 1; ranks <= 4; ranks++)
        {
            using Child job = Mpirun.Boids(this, ranks, $"{Sweep} --out ~/{ranks}.csv");
            Assert.Single(job.Output().Split('\n'), line => line.StartsWith("table", StringComparison.Ordinal));
            Assert.Equal(Bytes("alone.csv"), Bytes($"{ranks}.csv"));
        }
    }

    [Theory]
    [InlineData("bench", "cannot be shared among 2 MPI ranks")]
    [InlineData("run starlings --out ~/a.gsd", "neighbors.by = \"nearest\" cannot be split")]
    [InlineData("run --out ~/a.txt", "Cannot tell the format")]
    [InlineData("run --boids=-1", "--boids")]
    [InlineData("sweep --out ~/a.txt", "must end in .csv")]
    [InlineData("sweep --out ~/a.csv --vary noise=99", "noise")]
    public void A_refusal_is_printed_once_and_ends_every_rank(string commandLine, string cause)
    {
        using Child job = Mpirun.Boids(this, 2, commandLine);
        Outcome outcome = job.Finish();
        Assert.Contains(cause, Assert.Single(outcome.Errors.Trim().Split('\n')));
        Assert.Equal((2, 0), (outcome.ExitCode, Directory.GetFiles(this[""]).Length));
    }

    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public void A_rank_that_is_ended_ends_the_job_and_the_finished_runs_stay(string signal)
    {
        using Child job = Mpirun.WithSecondNoted(this, Endless);
        job.WaitUntil(() => File.Exists(this["t.csv.state"]) && File.ReadAllText(this["t.csv.state"]).Contains("\"seed\":3"));
        Mpirun.SignalSecond(this, signal);
        job.WaitUntil(() => job.Process.HasExited);
        Assert.NotEqual(0, job.Finish().ExitCode);
        Assert.Equal(signal == "TERM", File.Exists(this["t.csv"]));
        Assert.Contains("\"seed\":3", File.ReadAllText(this["t.csv.state"]));
    }

    [Fact]
    public void A_rank_that_cannot_write_ends_the_job_with_its_error()
    {
        using Child job = Mpirun.Boids(this, 2, Endless);
        job.WaitUntil(() => File.Exists(this["t.csv.state"]) && new FileInfo(this["t.csv.state"]).Length > 0);
        Directory.CreateDirectory(this["t.csv"]);
        using (var kill = new Child("/bin/sh", "-c", $"kill -TERM {job.Process.Id}"))
            kill.Output();
        job.WaitUntil(() => job.Process.HasExited);
        Assert.Contains("error: rank 0:", job.Finish().Errors);
    }

    /// <summary>The test starts itself as three ranks.</summary>
    [Fact]
    public void Ranks_exchange_large_and_empty_messages()
    {
        if (MpiLaunch.Detect() is not { } launch)
        {
            using Child job = Mpirun.Start(3, [Mpirun.Dotnet, typeof(MpiTests).Assembly.Location, "-method", "*.Ranks_exchange_*"]);
            job.Output();
            return;
        }

        static byte[] From(int rank) => [.. Enumerable.Repeat((byte)rank, rank << 20)];
        static int[] Parcel(int from, int to) => [.. Enumerable.Repeat((3 * from) + to, (from * to) << 17)];
        var world = new MpichWorld(launch);
        int rank = world.Rank;
        int[][] parcels = [.. Enumerable.Range(0, 3).Select(to => Parcel(rank, to))];
        int[] received = null;
        long[] sums = [rank, 1L << 40], largest = [rank, -rank];
        world.AllToAll([.. parcels.SelectMany(words => words)], [.. parcels.Select(words => words.Length)], n => received = new int[n]);
        world.Sum(sums);
        world.Largest(largest);
        byte[][] all = world.AllGather(From(rank));
        world.Leave();
        Assert.Equal(Enumerable.Range(0, 3).SelectMany(from => Parcel(from, rank)), received);
        Assert.Equal([3, 3L << 40, 2, 0], [.. sums, .. largest]);
        Assert.All([0, 1, 2], other => Assert.Equal(From(other), all[other]));
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("SLURM_STEP_NUM_TASKS=4", 0)]
    [InlineData("PMI_RANK=0 PMI_SIZE=1", 0)]
    [InlineData("PMI_RANK=1 PMI_SIZE=3", 3)]
    [InlineData("PMI_RANK=1 PMI_SIZE=3 BOIDS_MPI=off", 0)]
    [InlineData("PMIX_RANK=1 SLURM_STEP_NUM_TASKS=4", 4)]
    public void Only_a_launcher_of_several_ranks_brings_in_MPI(string environment, int size) =>
        Assert.Equal(size, Launch(environment)?.Size ?? 0);

    [Fact]
    public void Another_ABI_or_a_missing_library_is_named()
    {
        MpiLaunch open = Launch("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=2"), mpich = Launch("PMI_RANK=0 PMI_SIZE=2");
        Assert.Contains(
            "Open MPI, which has another ABI", Assert.Throws<BadInputException>(() => MpichLibrary.Load(open, null)).Message);
        Assert.Contains("Cannot load", Assert.Throws<BadInputException>(() => MpichLibrary.Load(mpich, this["none.so"])).Message);
    }

    private static MpiLaunch Launch(string environment) => MpiLaunch.Detect(name =>
        environment.Split(' ').Select(pair => pair.Split('=')).FirstOrDefault(pair => pair[0] == name)?[1]);
}
