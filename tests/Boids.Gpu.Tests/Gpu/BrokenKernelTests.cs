using System.Text.RegularExpressions;
using Boids.Gpu.Backends;
using Boids.Gpu.Backends.Ilgpu;
using Boids.Gpu.Tests.Engine;
using Boids.Gpu.Validation;

namespace Boids.Gpu.Tests.Gpu;

/// <summary>The checks must be able to fail. These damage the generated source, and expect to be caught.</summary>
public class BrokenKernelTests
{
    private static readonly Lazy<IlgpuDevice> Inexact = new(() => Damaged("Steer", @"\bsqrt\b", "1.001f * sqrt"));

    [Fact]
    public void A_square_root_off_by_a_thousandth_fails_validation()
    {
        Agreement found = ValidationCases.Models().First().Run(Inexact.Value, Devices.Token);

        Assert.False(found.Passed);
        Assert.True(found.VelocityError > Agreement.VelocityTolerance, found.ToString());
    }

    [Fact]
    public void A_search_that_misses_neighbours_fails_validation()
    {
        // The window's first column, which is max(own − reach, 0), moves two to the right.
        Agreement found = ValidationCases.Models().First().Run(Damaged("Steer", @"\(int\) max \(", "2 + (int) max ("), Devices.Token);

        Assert.False(found.Passed);
        Assert.True(found.WrongCounts > 0, found.ToString());
    }

    [Fact]
    public void Auto_warns_and_falls_back_from_a_device_that_fails_its_self_check()
    {
        EngineChoice choice = Auto(Inexact.Value);

        Assert.Equal(Backend.Simd, choice.Device.Backend);
        Assert.Contains("self-check failed", Assert.Single(choice.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_kernel_that_does_not_build_is_reported_with_the_drivers_log()
    {
        EngineChoice choice = Auto(Damaged("Import", "get_local_id", "no_such_function"));

        Assert.Equal(Backend.Simd, choice.Device.Backend);
        Assert.Matches("Import kernel.*no_such_function", Assert.Single(choice.Warnings));
    }

    [Fact]
    public void Auto_takes_a_device_that_passes()
    {
        EngineChoice choice = Auto(Devices.Get("pocl"));

        Assert.Equal(Backend.OpenCL, choice.Device.Backend);
        Assert.Empty(choice.Warnings);
        Assert.StartsWith("cuda: no driver;", choice.Reason, StringComparison.Ordinal);
    }

    internal static IlgpuDevice Damaged(string kernel, string pattern, string replacement) => OpenCLShim.Open(source =>
    {
        if (!source.Contains($"Kernel_{kernel}(", StringComparison.Ordinal))
            return source;
        Assert.Matches(pattern, source);
        return Regex.Replace(source, pattern, replacement);
    });

    private static EngineChoice Auto(IDevice openCL) =>
        EngineChoice.For(new(), new(), backend => backend == Backend.OpenCL ? new([openCL], []) : Discovered.None("no driver"));
}
