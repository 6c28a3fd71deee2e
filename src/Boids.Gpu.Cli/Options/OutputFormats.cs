using Boids.Gpu.IO;
using Boids.Gpu.Pictures;

namespace Boids.Gpu.Cli;

/// <summary>Every kind of file that --out can name.</summary>
internal static class OutputFormats
{
    public static IReadOnlyList<OutputFormat> All { get; } =
    [
        .. OutputFormat.Trajectories,
        Picture(".png"),
        Picture(".gif"),
        Picture(".mp4"),
        Picture(".html"),
    ];

    // The lambdas keep the drawing libraries unloaded until a run names a picture.
    private static OutputFormat Picture(string extension) => new(extension, context => PictureFormat.Open(context))
    {
        NeedsMetrics = true,
        NeedsWholeFrames = true,
        Check = _ => PictureFormat.For(extension),
    };
}
