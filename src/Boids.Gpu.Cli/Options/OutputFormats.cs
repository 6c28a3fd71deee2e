using Boids.Gpu.IO;

namespace Boids.Gpu.Cli;

/// <summary>Every kind of file that --out can name.</summary>
internal static class OutputFormats
{
    public static IReadOnlyList<OutputFormat> All { get; } =
    [
        .. OutputFormat.Trajectories,
    ];
}
