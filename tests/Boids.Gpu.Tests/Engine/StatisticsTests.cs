namespace Boids.Gpu.Tests.Engine;

/// <summary>Long runs are chaotic, so they are held to the statistics of an independent float64 program (docs/models.md).</summary>
public class StatisticsTests
{
    [Theory]
    [InlineData("reynolds", UpdateOrder.Synchronous, 2.97, 0.06, 31.0, 3.3, 0.989, 0.005)]
    [InlineData("reynolds", UpdateOrder.Sequential, 3.04, 0.04, 41.5, 6.5, 0.987, 0.004)]
    [InlineData("forces", UpdateOrder.Synchronous, 1.41, 0.17, 19.9, 4.2, 0.38, 0.19)]
    [InlineData("priante", UpdateOrder.Synchronous, 19.98, 0.03, 17.9, 1.7, 0.47, 0.17)]
    [InlineData("parker", UpdateOrder.Synchronous, 1, 1e-6, 63.0, 4.4, 0.76, 0.12)]
    public void The_mean_over_seeds_is_within_the_known_spread(
        string preset, UpdateOrder update, double speed, double speedSpread, double neighbors, double neighborsSpread, double order,
            double orderSpread)
    {
        FlockMetrics[] late = [.. Enumerable.Range(1, 24)
            .SelectMany(seed => History(Scenario.Preset(preset) with { Seed = seed, Update = update }, 200))
            .Where(metrics => metrics.Step > 100 && metrics.Step % 5 == 0)];

        Assert.Equal(speed, late.Average(metrics => metrics.MeanSpeed), speedSpread);
        Assert.Equal(neighbors, late.Average(metrics => metrics.MeanNeighbors), neighborsSpread);
        Assert.Equal(order, late.Average(metrics => metrics.Order), orderSpread);
    }

    [Theory]
    [InlineData(0.5, 0.9863, 0.0006)]
    [InlineData(1, 0.9444, 0.0017)]
    [InlineData(2, 0.781, 0.005)]
    [InlineData(3, 0.54, 0.02)]
    [InlineData(4, 0.21, 0.02)]
    [InlineData(5, 0.063, 0.002)]
    public void Vicsek_order_falls_with_noise_as_known(double noise, double order, double spread)
    {
        double mean = Enumerable.Range(1, 12)
            .SelectMany(seed => History(Scenario.Preset("vicsek") with { Seed = seed, Noise = noise }, 2000)[1001..])
            .Average(metrics => metrics.Order);

        Assert.Equal(order, mean, spread);
    }

    private static FlockMetrics[] History(Scenario scenario, int lastStep)
    {
        using var flock = new Simulation(scenario, Devices.Get(scenario.Update == UpdateOrder.Sequential ? "reference" : "simd"));
        var history = new FlockMetrics[lastStep + 1];
        flock.StepAndMeasure(history);
        return history;
    }
}
