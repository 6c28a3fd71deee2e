using Boids.Gpu.Scenarios;

namespace Boids.Gpu;

/// <summary>Metrics that cost too much to take unasked. They have no effect on the flock.</summary>
public sealed record OptionalMetrics
{
    /// <summary>Whether to measure <see cref="FlockMetrics.FlockCount"/> and <see cref="FlockMetrics.LargestFlockShare"/>.</summary>
    [Setting("Whether to measure flock_count and largest_flock_share.")]
    public bool Flocks { get; init; }
}
