namespace Boids.Gpu.Tool.Tests;

public sealed class ProcessTests : Workspace
{
    private const string Endless = "run --json --boids 500 --steps 1e9 --every 50";

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_ends_the_run_at_a_step_with_its_files_whole(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no kill command.");
        using Child child = Programs.Boids(Words($"{Endless} --out ~/a.gsd --out ~/a.parquet --metrics ~/m.csv"));
        child.WaitUntil(() => HasGrown("m.csv"));
        using (var kill = new Child("/bin/sh", "-c", $"kill -{signal} {child.Process.Id}"))
            kill.Output();
        child.WaitUntil(() => child.Process.HasExited);

        Outcome outcome = child.Finish();
        long step = outcome.Json.GetProperty("steps").GetInt64();
        Assert.Equal((130, true), (outcome.ExitCode, outcome.Json.GetProperty("interrupted").GetBoolean()));
        Assert.Equal((step, outcome.Hash), (Frames("a.gsd")[^1].Step, Frames("a.parquet")[^1].Hash()));
        Assert.Equal(step + 2, File.ReadLines(this["m.csv"]).Count());
    }

    [Fact]
    public void A_second_run_cannot_write_the_file_of_one_that_is_going()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The lock is Linux's.");
        using Child child = Programs.Boids(Words($"{Endless} --out ~/a.gsd"));
        child.WaitUntil(() => HasGrown("a.gsd"));
        Outcome second = Boids("run --out ~/a.gsd --force");
        Assert.Contains("another run is writing it", second.Errors);
        Assert.Equal(2, second.ExitCode);
    }

    [Fact]
    public void A_run_loads_no_library_that_it_does_not_use()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The list of mapped files is Linux's.");
        using Child child = Programs.Boids(Words($"{Endless} --out ~/a.gsd"));
        child.WaitUntil(() => HasGrown("a.gsd"));
        string[] loaded = [.. File.ReadLines($"/proc/{child.Process.Id}/maps")
            .Where(line => line.EndsWith(".dll", StringComparison.Ordinal)).Select(Path.GetFileName)];
        Assert.Contains("Boids.Gpu.IO.dll", loaded);
        Assert.All(loaded, name => Assert.DoesNotMatch("AspNetCore|Arrow|Parquet|CsvHelper|Skia", name));
    }

    private bool HasGrown(string name) => new FileInfo(this[name]) is { Exists: true, Length: > 50_000 };
}
