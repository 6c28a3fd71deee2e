using Boids.Gpu.Validation;

namespace Boids.Gpu.Tests.Engine;

public class MetricsTests
{
    public static TheoryData<string> All => [.. Devices.All];

    public static TheoryData<string> Fast => [.. Devices.Fast];

    [Theory]
    [MemberData(nameof(All))]
    public void A_small_flock_has_the_metrics_worked_out_by_hand(string device)
    {
        using var flock = new Simulation(
            new Scenario(), Devices.Get(device), ValidationCases.FrameOf([10, 10, 3, 0], [12, 10, 0, 1], [14, 10, 0, 0], [60, 60, 4, 0]));
        FlockMetrics found = flock.Measure();

        Assert.Equal(2, found.MeanSpeed, 1e-6);
        Assert.Equal(Math.Sqrt(2.5), found.SpeedSpread, 1e-6);
        Assert.Equal(1.5, found.MeanNeighbors);
        Assert.Equal(Math.Sqrt(0.75), found.NeighborsSpread, 1e-12);
        Assert.Equal(Math.Sqrt(5) / 4, found.Order, 1e-6);
        Assert.Equal(Math.Sqrt(7) / 4, found.HeadingSpread, 1e-6);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_ring_that_circles_its_centre_is_a_perfect_mill_even_on_the_seam(string device)
    {
        foreach (var (boundary, centre) in (ReadOnlySpan<(Boundary, float)>)[(Boundary.Periodic, 2), (Boundary.Clamp, 70),
            (Boundary.Open, -900)])
        {
            float[][] ring = [.. Enumerable.Range(0, 37).Select(boid => float.SinCosPi(boid * 2f / 37))
                .Select(at => (float[])[centre + (20 * at.CosPi), centre + (20 * at.SinPi), -at.SinPi, at.CosPi])];
            using var flock = new Simulation(
                new Scenario { World = new() { Boundary = boundary } }, Devices.Get(device), ValidationCases.FrameOf(ring));

            Assert.Equal(1, flock.Measure().Milling, 1e-5);
            Assert.Equal(0, flock.Measure().Order, 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Fast))]
    public void Spreads_and_milling_follow_the_reference(string device)
    {
        foreach (string preset in Scenario.PresetNames)
        {
            using var flock = new Simulation(Scenario.Preset(preset), Devices.Get(device));
            flock.Step(30, Devices.Token);
            using var reference = new Simulation(flock.Scenario, Devices.Get("reference"), flock.Capture());
            FlockMetrics expected = reference.Measure(), found = flock.Measure();

            Assert.Equal(expected.SpeedSpread, found.SpeedSpread, 1e-5 * flock.Scenario.Speed.Max);
            Assert.Equal(expected.HeadingSpread, found.HeadingSpread, 1e-5);
            Assert.Equal(expected.Milling, found.Milling, 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Fast))]
    public void More_steps_than_the_device_holds_totals_for_are_all_reported(string device)
    {
        using var together = new Simulation(new Scenario(), Devices.Get(device));
        using var apart = new Simulation(new Scenario(), Devices.Get(device));
        FlockMetrics[] all = new FlockMetrics[300], halves = new FlockMetrics[300];
        together.StepAndMeasure(all);
        apart.StepAndMeasure(halves.AsSpan(0, 150));
        apart.StepAndMeasure(halves.AsSpan(150));

        Assert.Equal(halves, all);
    }
}
