namespace Boids.Gpu.IO;

/// <summary>A metric, by the name it has in every table and summary.</summary>
internal sealed record MetricColumn(string Name, Func<FlockMetrics, double> Of)
{
    /// <summary>The columns that follow step. Scripts depend on the order, so new ones go last.</summary>
    public static IReadOnlyList<MetricColumn> All { get; } =
    [
        new("mean_speed", metrics => metrics.MeanSpeed),
        new("mean_neighbors", metrics => metrics.MeanNeighbors),
        new("order", metrics => metrics.Order),
        new("speed_spread", metrics => metrics.SpeedSpread),
        new("neighbors_spread", metrics => metrics.NeighborsSpread),
        new("heading_spread", metrics => metrics.HeadingSpread),
        new("milling", metrics => metrics.Milling),
    ];
}
