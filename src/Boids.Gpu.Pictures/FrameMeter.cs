using System.Numerics;
using Boids.Gpu.IO;
using Boids.Gpu.Scenarios;

namespace Boids.Gpu.Pictures;

/// <summary>Measures a trajectory's frames, whose size and scenario may change from one to the next.</summary>
/// <param name="radius">Within which to count neighbours, in place of the scenario's.</param>
internal sealed class FrameMeter(double? radius) : IDisposable
{
    /// <summary>Below this many boids, starting threads for each new flock size costs more than they save.</summary>
    private const int FewBoids = 5000;

    private Simulation? simulation;
    private World? openSpace;

    public FlockMetrics Measure(Frame frame, Scenario? scenario, World? world)
    {
        if (frame.Count == 0)
            return new() { Step = frame.Step };

        // Walls decide no metric, and another program's boids may lie outside them.
        world ??= openSpace ??= Around(frame);
        var ruler = new Scenario
        {
            Boids = frame.Count,
            World = world.Boundary == Boundary.Periodic ? world : world with { Boundary = Boundary.Open },
            Separation = new() { Radius = 0 },
            Alignment = new() { Radius = radius ?? scenario?.Reach ?? 0 },
            Cohesion = new() { Radius = 0 },
        };
        if (simulation?.Scenario == ruler)
        {
            simulation.SetState(frame.Positions, frame.Velocities);
        }
        else
        {
            simulation?.Dispose();
            simulation = new Simulation(ruler, frame, new() { Backend = Backend.Simd, Threads = frame.Count < FewBoids ? 1 : null });
        }

        return MetricColumn.AddOptional(simulation.Measure(), frame, scenario, ruler.Reach) with { Step = frame.Step };
    }

    public void Dispose() => simulation?.Dispose();

    /// <summary>An open world of about the flock's size, which sets how finely its centre is found.</summary>
    private static World Around(Frame frame)
    {
        Box box = Box.Around(frame).Padded();
        Axes Of(Vector3 vector) => box.Is3D ? new(vector.X, vector.Y, vector.Z) : new(vector.X, vector.Y);
        return new()
        {
            Origin = Of(box.Low).Map(low => Math.Clamp(low, -Bounds.Length / 2, Bounds.Length / 2)),
            Size = Of(box.Size).Map(side => Math.Clamp(side, Bounds.SmallestLength, Bounds.Length / 2)),
            Boundary = Boundary.Open,
        };
    }
}
