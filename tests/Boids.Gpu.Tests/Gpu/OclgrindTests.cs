using System.Diagnostics;
using Boids.Gpu.Backends;
using Boids.Gpu.Backends.Ilgpu;
using Boids.Gpu.Tests.Engine;
using Boids.Gpu.Validation;

namespace Boids.Gpu.Tests.Gpu;

/// <summary>
/// Runs the generated code under Oclgrind, which reports races, stray addresses and divergent barriers. The OpenCL loader
/// picks its driver once in a process, so <see cref="Workload"/> is run again in a child.
/// </summary>
public class OclgrindTests
{
    private const string Driver = "/usr/lib/oclgrind/liboclgrind-rt-icd.so", RaceSwitch = "BOIDS_TEST_RACE";

    [Fact]
    public void Oclgrind_finds_nothing() => Assert.Equal("", Report(race: ""));

    [Theory]
    [InlineData("atomic", "data race at global memory")]
    [InlineData("barrier", "data race at local memory")]
    public void Oclgrind_finds_a_deliberate_race(string race, string expected) =>
        Assert.Contains(expected, Report(race), StringComparison.Ordinal);

    /// <summary>Every plain variant and every feature, over several groups and scan tiles with a ragged last one; then slabs.</summary>
    [Fact]
    public void Workload()
    {
        IlgpuDevice racy = Environment.GetEnvironmentVariable(RaceSwitch) switch
        {
            "atomic" => BrokenKernelTests.Damaged("Bin", @"atomic_add\(\(volatile __global int\*\)\s*(\w+),\s*\(int\)1\s*\)", "(*$1)++"),
            "barrier" => BrokenKernelTests.Damaged("SumTiles", @"\w*barrier\s*\([^;]*\);", ";"),
            _ => null,
        };
        if (racy is not null)
        {
            using var flock = new Simulation(new Scenario(), racy);
            flock.Measure();
            return;
        }

        IEnumerable<ValidationCase> richest = WorldCases.All().Where(@case => @case.Scenario.Traits.Length == 5);
        foreach (ValidationCase @case in ValidationCases.Models().DistinctBy(KernelsOf).Concat(richest))
        {
            // Small, since Oclgrind interprets every instruction.
            Scenario scenario = @case.Scenario with { Boids = Math.Min(@case.Scenario.Boids, 40) };
            Agreement found = Comparison.StepByStep(
                Devices.Get("pocl"), @case.Name.Equals("reynolds", StringComparison.Ordinal) ? scenario.ScaledTo(301) : scenario,
                start: null, steps: 1, Devices.Token);
            Assert.True(found.Passed, $"{@case.Name}: {found}");
        }

        SlabTests.AssertSplits(new Scenario(), Devices.Get("pocl"), ranks: 2, steps: 1);
    }

    private static object KernelsOf(ValidationCase @case) => (ModelPlan.KernelsOf(@case.Scenario), @case.Scenario.Neighbors.By);

    private static string Report(string race)
    {
        Assert.SkipUnless(File.Exists(Driver), "Oclgrind is not installed (Debian: oclgrind).");
        string log = Path.GetTempFileName();
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(OclgrindTests).Assembly.Location, "-failSkips", "-method", $"{typeof(OclgrindTests).FullName}.{nameof(Workload)}"])
        {
            RedirectStandardOutput = true,
            Environment =
            {
                ["OCL_ICD_VENDORS"] = Driver,
                // Optimised, the rotations become an LLVM intrinsic that Oclgrind does not know.
                ["OCLGRIND_BUILD_OPTIONS"] = "-cl-opt-disable",
                ["OCLGRIND_DATA_RACES"] = "1",
                ["OCLGRIND_UNIFORM_WRITES"] = "1",
                ["OCLGRIND_MAX_ERRORS"] = "5",
                ["OCLGRIND_LOG"] = log,
                [RaceSwitch] = race,
            },
        };
        using var child = Process.Start(start);
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        string report = File.ReadAllText(log);
        File.Delete(log);

        Assert.True(child.ExitCode == 0 && output.Contains("Total: 1,", StringComparison.Ordinal), output + report);
        return report;
    }
}
