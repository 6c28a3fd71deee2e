// Lets a flock form, startles part of it, and watches it recover. Takes a preset or a scenario file.
using Boids.Gpu;

using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

try
{
    Scenario scenario = Scenario.Load(args is [var name, ..] ? name : "reynolds").ScaledTo(500);
    using var flock = new Simulation(scenario);
    Console.WriteLine($"{scenario.Name} on {flock.Device.Backend}");

    flock.Step(200, stop.Token);
    Report("formed", flock.Measure());

    // Turn round every boid near the first one. These ids have no gaps, so an id is also a row.
    int dimensions = scenario.World.Dimensions;
    ReadOnlySpan<float> first = flock.Positions[..dimensions];
    Axes point = dimensions == 3 ? new(first[0], first[1], first[2]) : new(first[0], first[1]);
    float[] velocities = flock.Velocities.ToArray();
    foreach (int id in flock.BoidsWithin(scenario.World.Size.X / 4, point))
    {
        for (int axis = 0; axis < dimensions; axis++)
            velocities[(id * dimensions) + axis] *= -1;
    }

    flock.SetState(flock.Positions, velocities);
    Report("startled", flock.Measure());

    flock.Change(scenario with { Alignment = scenario.Alignment with { Weight = 2 * scenario.Alignment.Weight } });
    flock.Step(200, stop.Token);
    Report("realigned", flock.Measure());
    return 0;
}
catch (BadInputException refusal)
{
    Console.Error.WriteLine(refusal.Message);
    return 2;
}
catch (OperationCanceledException)
{
    return 130;
}

static void Report(string stage, FlockMetrics metrics) =>
    Console.WriteLine($"{stage,-9} step {metrics.Step}: order {metrics.Order:F3}, {metrics.MeanNeighbors:F1} neighbours");
