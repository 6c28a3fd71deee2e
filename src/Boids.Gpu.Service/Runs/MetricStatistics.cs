using Boids.Gpu.IO;

namespace Boids.Gpu.Service.Runs;

/// <summary>The mean and standard deviation of each metric over a series of steps.</summary>
internal sealed class MetricStatistics(IReadOnlyDictionary<string, RunningStatistic>? earlier = null)
{
    private readonly RunningStatistic[] statistics =
        [.. MetricColumn.All.Select(column => earlier?.GetValueOrDefault(column.Name) ?? default)];

    public void Add(ReadOnlySpan<FlockMetrics> metrics)
    {
        foreach (FlockMetrics step in metrics)
        {
            for (int column = 0; column < statistics.Length; column++)
            {
                MetricColumn metric = MetricColumn.All[column];
                if (metric.Of(step) is var value && !(metric.IsOptional && double.IsNaN(value)))
                    statistics[column] = statistics[column].With(value);
            }
        }
    }

    /// <summary>A copy, by the metric's name. It is empty if nothing was added.</summary>
    public Dictionary<string, RunningStatistic> ByName() =>
        MetricColumn.All.Zip(statistics).Where(pair => pair.Second.Count > 0)
            .ToDictionary(pair => pair.First.Name, pair => pair.Second);
}
