namespace Boids.Gpu.Pictures;

/// <summary>How a picture is to be made. What is left null suits the format and the flock.</summary>
internal sealed record PictureOptions
{
    public (int Width, int Height)? Size { get; init; }

    public int? FramesPerSecond { get; init; }

    /// <summary>Steps between the frames that are shown. Null leaves frames out as needed to keep the file modest.</summary>
    public long? Every { get; init; }

    /// <summary>How many frames will come, if that is known.</summary>
    public long? ExpectedFrames { get; init; }

    /// <summary>Told how many frames of how many are drawn. It may throw to give up the picture.</summary>
    public Action<int, int>? Drawing { get; init; }
}
