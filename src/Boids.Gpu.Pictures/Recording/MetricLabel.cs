using Boids.Gpu.IO;

namespace Boids.Gpu.Pictures;

/// <summary>A metric as a picture names it.</summary>
internal sealed record MetricLabel(MetricColumn Column)
{
    private static readonly string[] Foremost = ["order", "mean_speed", "mean_neighbors", "milling"];

    /// <summary>Every metric, with those that deserve a chart first.</summary>
    public static IReadOnlyList<MetricLabel> All { get; } =
    [
        .. MetricColumn.All.OrderBy(column => (uint)Array.IndexOf(Foremost, column.Name)).Select(column => new MetricLabel(column)),
    ];

    public string Title => char.ToUpperInvariant(Column.Name[0]) + Column.Name[1..].Replace('_', ' ').Replace("bors", "bours");

    /// <summary>Whether it lies between 0 and 1.</summary>
    public bool IsShare => Column.Name is "order" or "milling" or "alarmed_share" or "mean_energy" or "largest_flock_share";

    /// <summary>This metric's reading: a count is whole.</summary>
    public string Show(double value) => Column.IsCount ? $"{value:N0}" : Reading(value);

    /// <summary>A reading, to three or four figures, whose width changes little from frame to frame.</summary>
    public static string Reading(double value) => Math.Abs(value) switch
    {
        < 1e-7 => "0.000",
        < 1e-4 or >= 1e7 => $"{value:0.00e0}",
        < 0.1 => $"{value:F4}",
        < 10 => $"{value:F3}",
        < 1000 => $"{value:F1}",
        _ => $"{value:N0}",
    };

    /// <summary>A length or a tick, with no trailing zeros.</summary>
    public static string Brief(double value) => Math.Abs(value) is >= 1000 and < 1e7 ? $"{value:N0}" : $"{value:g4}";
}
