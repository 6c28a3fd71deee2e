using System.Diagnostics;

namespace Boids.Gpu.Server;

/// <summary>Holds a run to a number of steps a second, so that a small flock can be watched.</summary>
internal sealed class Pacer
{
    private const double BatchesPerSecond = 60;

    /// <summary>Lateness up to this is made up. More, as after a pause, is forgotten.</summary>
    private const double SlackSeconds = 0.02;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double began, steps;

    public static long Batch(double rate) => rate == 0 ? long.MaxValue : (long)Math.Ceiling(rate / BatchesPerSecond);

    /// <summary>How long until the next batch may begin, rounded up to what a wait can do.</summary>
    public TimeSpan Wait(double rate) =>
        TimeSpan.FromMilliseconds(Math.Ceiling(1000 * Math.Max(0, Due(rate) - clock.Elapsed.TotalSeconds)));

    public void Begin(double rate) => (began, steps) = (Math.Max(Due(rate), clock.Elapsed.TotalSeconds - SlackSeconds), 0);

    public void Took(long count) => steps += count;

    private double Due(double rate) => rate == 0 ? 0 : began + (steps / rate);
}
