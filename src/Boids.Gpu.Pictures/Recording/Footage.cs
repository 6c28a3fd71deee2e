namespace Boids.Gpu.Pictures;

/// <summary>All that a picture is made from, once the last frame is in.</summary>
/// <param name="Subject">What the flock is.</param>
/// <param name="Caption">The line under the title.</param>
/// <param name="View">Holds the world and every boid of every frame.</param>
/// <param name="History">The metrics.</param>
/// <param name="Count">The number of shots.</param>
/// <param name="Shots">Read from disk one by one.</param>
internal sealed record Footage(Subject Subject, string Caption, Box View, History History, int Count, IEnumerable<Shot> Shots)
{
    public required (int Width, int Height) Size { get; init; }

    public required int FramesPerSecond { get; init; }

    /// <summary>Whether any shot may be a density image.</summary>
    public required bool IsDense { get; init; }
}
