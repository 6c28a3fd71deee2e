using Boids.Gpu.IO;
using Boids.Gpu.Service.Runs;
using Microsoft.Extensions.Logging.Abstractions;

namespace Boids.Gpu.Service.Sweeps;

/// <summary>How one run of a sweep ended: with its metrics by name, or with an error.</summary>
internal sealed record RunResult(int Run, Dictionary<string, double>? Metrics, string? Error = null);

/// <summary>Takes one run through the run loop, and averages the metrics of the steps past its middle.</summary>
internal sealed class SweepRun(long firstStep) : IRunObserver
{
    private readonly MetricStatistics statistics = new();

    /// <exception cref="OperationCanceledException">It was stopped before its last step.</exception>
    public static Dictionary<string, double> Measure(Scenario scenario, SimulationOptions options, CancellationToken stopping)
    {
        var observer = new SweepRun(Math.Min(scenario.Steps, (scenario.Steps / 2) + 1));
        var request = new RunRequest(scenario) { Options = options, MeasureEveryStep = true };
        if (Run.Execute(request, NullLogger.Instance, observer, stopping).Interrupted)
            throw new OperationCanceledException(stopping);
        Dictionary<string, RunningStatistic> measured = observer.statistics.ByName();
        return measured.ToDictionary(pair => pair.Key, pair => pair.Value.Mean);
    }

    public void Measured(ReadOnlySpan<FlockMetrics> metrics) =>
        statistics.Add(metrics[(int)Math.Clamp(firstStep - metrics[0].Step, 0, metrics.Length)..]);
}
