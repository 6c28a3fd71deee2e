using System.Diagnostics;

namespace Boids.Gpu.Backends;

/// <summary>The parts of a step. On <c>simd</c>, a band of cells is counted, scanned and scattered in one go.</summary>
internal enum Stage
{
    Bin,
    Scan,
    Scatter,
    Order,
    Steer,
    Metrics,
}

/// <summary>Adds up the time spent in each stage, on any number of threads. Engines use one only when profiling.</summary>
internal sealed class StageClock
{
    private readonly long[] ticks = new long[Enum.GetValues<Stage>().Length];

    /// <summary>The time in a stage, added over the threads that ran it.</summary>
    public TimeSpan this[Stage stage] => Stopwatch.GetElapsedTime(0, ticks[(int)stage]);

    public static Lap Start(StageClock? clock) => new(clock);

    /// <summary>One thread's running time, charged to a stage whenever that stage ends.</summary>
    public struct Lap(StageClock? clock)
    {
        private long since = clock is null ? 0 : Stopwatch.GetTimestamp();

        public readonly bool IsTiming => clock is not null;

        public void End(Stage stage)
        {
            if (clock is null)
                return;
            long now = Stopwatch.GetTimestamp();
            Interlocked.Add(ref clock.ticks[(int)stage], now - since);
            since = now;
        }
    }
}
