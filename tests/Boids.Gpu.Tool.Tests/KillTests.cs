using System.Diagnostics;
using System.Text.Json;

namespace Boids.Gpu.Tool.Tests;

/// <summary>One run left alone, and the same run killed and resumed twenty times, with its GSD file as each kill left it.</summary>
public sealed class KilledRun : Workspace
{
    public const int Kills = 20;

    private const string Options = "--boids 300 --steps 4000 --set noise=0.1 --every 10 --checkpoint-every 17 --resume";

    public KilledRun()
    {
        Unbroken = Succeed(Command("whole"));
        var random = new Random(5);
        long length = new FileInfo(this["whole.gsd"]).Length;

        // The moments are points of progress, so that a machine of any speed is caught at work. They lie in the first
        // half, so that the kill comes in time even if this thread is held up.
        long[] moments = [.. Enumerable.Range(0, Kills).Select(_ => random.NextInt64(length / 2)).Order()];
        for (int kill = 0; kill < Kills; kill++)
        {
            DateTime touched = File.GetLastWriteTimeUtc(this["killed.gsd"]);
            using Child child = Programs.Boids(Words($"run {Command("killed")}"));

            // Some kills come as soon as the file is made or cut back.
            child.WaitUntil(() => new FileInfo(this["killed.gsd"]) is { Exists: true } file && file.LastWriteTimeUtc != touched &&
                (kill % 5 == 0 || file.Length >= moments[kill]));
            for (var (pause, spun) = (random.NextDouble(), Stopwatch.StartNew()); spun.Elapsed.TotalMilliseconds < pause;)
                Thread.SpinWait(10);
            child.Process.Kill();
            Assert.NotEqual(0, child.Finish().ExitCode);
            File.Copy(this["killed.gsd"], this[$"after-{kill}.gsd"]);
        }

        Resumed = Succeed(Command("killed"));
    }

    public Outcome Unbroken { get; }

    public Outcome Resumed { get; }

    private static string Command(string name) =>
        $"{Options} --out ~/{name}.gsd --out ~/{name}.csv --out ~/{name}.arrows " +
        $"--metrics ~/{name}.metrics.csv --checkpoint ~/{name}.checkpoint";
}

public sealed class KillTests(KilledRun run) : IClassFixture<KilledRun>
{
    [Fact]
    public void The_summary_is_that_of_an_unbroken_run()
    {
        Assert.True(run.Resumed.Json.GetProperty("resumed_from").GetInt32() > 1000);
        Assert.Equal(run.Unbroken.Hash, run.Resumed.Hash);
        Assert.Equal(run.Unbroken.Json.GetProperty("order_sd").GetDouble(), run.Resumed.Json.GetProperty("order_sd").GetDouble());
        Assert.Empty(Directory.GetFiles(run[""], "*.draft"));
    }

    [Theory]
    [InlineData("gsd")]
    [InlineData("csv")]
    [InlineData("arrows")]
    [InlineData("metrics.csv")]
    public void Each_output_has_the_bytes_of_an_unbroken_run(string ending) =>
        Assert.True(run.Bytes($"whole.{ending}").AsSpan().SequenceEqual(run.Bytes($"killed.{ending}")));

    [Fact]
    public void After_every_kill_the_GSD_file_holds_the_runs_first_frames()
    {
        Frame[] whole = run.Frames("whole.gsd");
        for (int kill = 0; kill < KilledRun.Kills; kill++)
        {
            Frame[] left = run.Frames($"after-{kill}.gsd");
            FrameAssert.Same(whole[..left.Length], left);
        }
    }

    [Fact]
    public void After_every_kill_Pythons_gsd_reads_the_file()
    {
        string[] names = [.. Enumerable.Range(0, KilledRun.Kills).Select(kill => $"after-{kill}.gsd")];
        string[] reports = Programs.Python("read_gsd.py", [.. names.Select(name => run[name])]).TrimEnd().Split('\n');
        Assert.Equal(
            names.Select(name => run.Frames(name).Steps()),
            reports.Select(report => JsonDocument.Parse(report).RootElement.GetProperty("steps").Deserialize<long[]>()));
    }
}
