using Boids.Gpu.IO;

namespace Boids.Gpu.Service.Analysis;

/// <summary>
/// Measures the frames of a trajectory with the simulation's own metrics, and adds those of <see cref="FlockStructure"/>.
/// </summary>
/// <param name="given">The scenario that the user named, which overrides the file's.</param>
/// <param name="radius">The neighbour radius that the user gave.</param>
/// <param name="log">Takes a line about what had to be assumed.</param>
internal sealed class TrajectoryAnalysis(Scenario? given, double? radius, Action<string> log)
{
    private const double SpacingsPerRadius = 3;

    private MetricColumn[] metrics = [];
    private RunningStatistic[] statistics = [];
    private double? guessedRadius;

    public int Frames { get; private set; }

    /// <summary>The radius within which the last frame's neighbours were counted.</summary>
    public double Radius { get; private set; }

    /// <summary>Each column over the frames in which it is defined.</summary>
    public IEnumerable<(string Name, RunningStatistic Over)> Statistics => Names.Zip(statistics);

    private string[] Names => [.. metrics.Select(column => column.Name), "nearest_neighbor_distance", "correlation_length", "boids"];

    /// <summary>Writes a row for each frame. If it is stopped, the rows so far are whole.</summary>
    public void Write(Trajectory trajectory, Stream target, Action measured, CancellationToken stopping)
    {
        (metrics, trajectory.TraitsFor) = (MetricColumn.For(given ?? trajectory.Scenario), given);
        statistics = new RunningStatistic[Names.Length];
        using var table = new StreamWriter(target, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        table.WriteLine(string.Join(',', [BoidColumn.Step, .. Names, "time"]));
        foreach (Frame frame in trajectory.Frames().TakeWhile(_ => !stopping.IsCancellationRequested))
        {
            Scenario? scenario = given ?? trajectory.Scenario;
            double[] values = Measure(frame, scenario, trajectory);
            double time = trajectory is TrackTrajectory tracks ? tracks.Time : frame.Step * (scenario?.Dt ?? 1);
            table.WriteLine(
                $"{frame.Step},{string.Join(',', values.Select(value => double.IsFinite(value) ? $"{value}" : ""))},{time}");
            for (int column = 0; column < values.Length; column++)
                statistics[column] = double.IsFinite(values[column]) ? statistics[column].With(values[column]) : statistics[column];
            Frames++;
            measured();
        }

        if (Frames == 0 && !stopping.IsCancellationRequested)
            throw new BadInputException($"{trajectory.Path} holds no boids.");
    }

    /// <summary>An open world that just holds the frame. Its size affects only how finely the centre is found.</summary>
    private static World Around(Frame frame)
    {
        Axes Each(Func<int, double> of) => frame.Dimensions == 3 ? new(of(0), of(1), of(2)) : new(of(0), of(1));
        IEnumerable<float> Along(int axis) =>
            Enumerable.Range(0, frame.Count).Select(row => frame.PositionArray[(row * frame.Dimensions) + axis]);
        Axes low = Each(axis => Along(axis).Min());
        return new()
        {
            Origin = low,
            Size = Each(axis => Math.Max(Along(axis).Max() - low[axis], 1e-3 * Math.Max(1e-2, Math.Abs(low[axis])))),
            Boundary = Boundary.Open,
        };
    }

    private double[] Measure(Frame frame, Scenario? scenario, Trajectory trajectory)
    {
        try
        {
            World world = scenario?.World ?? (trajectory.Box is { Size: { X: > 0, Y: > 0 } } box ? box : Around(frame));
            StartState.Admit(frame, world);
            var structure = FlockStructure.Of(frame, world);
            Radius = radius ?? scenario?.Reach ?? (guessedRadius ??= Guess(structure.NearestNeighbor, world)) ?? 0;

            // Only the radius decides these metrics, and a stored boid may have been rounded into an obstacle.
            var ruler = new Scenario
            {
                World = world,
                Separation = new() { Radius = 0 },
                Alignment = new() { Radius = Radius },
                Cohesion = new() { Radius = 0 },
            };
            using var simulation = new Simulation(ruler, frame, new() { Backend = Backend.Simd });
            FlockMetrics measured = MetricColumn.AddOptional(simulation.Measure(), frame, scenario, Radius);
            var (nearest, correlation) = structure;
            return [.. metrics.Select(column => column.Of(measured)), nearest, correlation, frame.Count];
        }
        catch (BadInputException problem)
        {
            throw new BadInputException($"{trajectory.Path}, step {frame.Step}: {problem.Problems[0]}", problem);
        }
    }

    private double? Guess(double spacing, World world)
    {
        if (!(spacing > 0))
            return null;
        double guess = Math.Max(Scenarios.Bounds.SmallestLength, double.Parse($"{SpacingsPerRadius * spacing:G2}", null));
        log($"Counting neighbours within {guess}, which is {SpacingsPerRadius} times the first nearest-neighbour distance " +
            "(--radius changes this)." +
            (world.Boundary == Boundary.Open ? " Space is taken to be open (for a run's CSV, add --scenario)." : ""));
        return guess;
    }
}
