using System.Collections.Concurrent;
using Boids.Gpu.Backends;
using ILGPU.Runtime.OpenCL;

namespace Boids.Gpu.Validation;

/// <summary>A short comparison with the reference before a GPU is trusted. It uses the very kernels that the run will.</summary>
internal static class SelfCheck
{
    private const int Boids = 700, Steps = 2;

    private static readonly ConcurrentDictionary<(IDevice, (Type, Type, Type?), Neighborhood), string?> Verdicts = new();

    /// <summary>What went wrong, as a sentence; null if nothing did. Each set of kernels is checked once in a process.</summary>
    public static string? Failure(IDevice device, Scenario scenario) =>
        Verdicts.GetOrAdd((device, ModelPlan.KernelsOf(scenario), scenario.Neighbors.By), _ => Run(device, scenario));

    /// <summary>
    /// A well-behaved flock that needs the same kernels. The scenario itself will not do: it may be too sparse to have
    /// neighbours, or too wide for float32, through no fault of the device.
    /// </summary>
    private static Scenario StandIn(Scenario scenario)
    {
        var plain =
            new Scenario { Boids = Boids, World = new() { Size = scenario.World.Dimensions == 3 ? new(90, 80, 70) : new(240, 200) } };
        if (scenario.IsRich)
        {
            Scenario all = WorldCases.Everything(scenario.World.Dimensions);
            plain = all with { Neighbors = scenario.Neighbors, Rule = scenario.Rule };
        }

        Scenario[] variants =
        [
            .. from falloff in Enum.GetValues<Falloff>()
               from view in (double[])[360, 270]
               select plain with { Separation = new() { Falloff = falloff, FieldOfView = view } },
        ];
        return variants.First(variant => ModelPlan.KernelsOf(variant) == ModelPlan.KernelsOf(scenario));
    }

    private static string? Run(IDevice device, Scenario scenario)
    {
        string failed = $"The self-check failed on {device.Info.Description}:";
        try
        {
            Agreement found = Comparison.StepByStep(device, StandIn(scenario), start: null, Steps);
            string gap = FormattableString.Invariant($"{found.VelocityError:0.0e0}");
            return found.Passed
                ? null
                : $"{failed} velocities are off by {gap} of the top speed, and {found.WrongCounts} neighbour counts are wrong.";
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Whatever a driver throws means the same: do not run on it.
            return $"{failed} {(error is CLException openCL ? openCL.Error : error.Message.ReplaceLineEndings(" ").TrimEnd('.'))}.";
        }
    }
}
