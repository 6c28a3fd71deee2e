using Boids.Gpu.IO;
using SkiaSharp;

namespace Boids.Gpu.Pictures;

/// <summary>What is known of a flock apart from its frames.</summary>
/// <param name="Title">The user's text.</param>
/// <param name="Scenario">What made the frames, if that is known.</param>
/// <param name="World">The box, if there is one.</param>
/// <param name="CountsNeighbors">Whether there is a radius within which neighbours were counted.</param>
internal sealed record Subject(string Title, Scenario? Scenario, World? World, bool CountsNeighbors)
{
    public static Subject Of(Scenario scenario) => new(scenario.Name, scenario, scenario.World, CountsNeighbors: true);

    /// <summary>The metrics that are measured.</summary>
    public MetricColumn[] Columns { get; init; } = MetricColumn.For(Scenario);

    /// <summary>Null where boids are coloured by heading.</summary>
    public Looks? Looks { get; init; } = Looks.Of(Scenario);

    /// <summary>Whether the box says only where the flock starts: nothing keeps it there, and nothing stands in it.</summary>
    public bool Roams { get; } = Scenario is { World.Boundary: Boundary.Open, Walls: { Margin: 0 } or { Push: 0, Turn: 0 } } &&
        Props.Of(Scenario).Length == 0;

    /// <summary>The box to draw, if there is one.</summary>
    public Box? Walls => World is null || Roams ? null : Box.Of(World);

    /// <summary>The metrics that mean something for this flock.</summary>
    public IEnumerable<MetricLabel> Metrics =>
        MetricLabel.All.Where(metric => Columns.Contains(metric.Column))
            .Where(metric => CountsNeighbors || !metric.Column.Name.Contains("neighbors", StringComparison.Ordinal));

    /// <summary>What the scenario adds comes first, since that is what it is about. A speed that cannot vary comes last.</summary>
    public MetricLabel[] Charted =>
        [.. Metrics.OrderBy(metric => !metric.Column.IsOptional)
            .ThenBy(metric => metric.Column.Name == "mean_speed" && HasOneSpeed).Take(3)];

    /// <summary>What the colours mean, apart from headings.</summary>
    public (string Label, SKColor Color)[] Legend => [.. Looks?.Key ?? [], .. Props.Key(Scenario)];

    private bool HasOneSpeed => Scenario?.Kinds.All(kind => kind.Speed.Min == kind.Speed.Max) == true;

    /// <summary>The line under the title.</summary>
    public string Caption(int fewest, int most)
    {
        List<string> parts = [$"{(fewest == most ? "" : $"{fewest:N0} to ")}{most:N0} {(most == 1 ? "boid" : "boids")}"];
        if (World is { } world)
        {
            string size =
                string.Join(" × ", Enumerable.Range(0, world.Dimensions).Select(axis => MetricLabel.Brief(world.Size[axis])));
            parts.Add(Scenario is null ? size : $"{size}, {world.Boundary.ToString().ToLowerInvariant()}");
        }

        if (Scenario is not null)
            parts.Add($"seed {Scenario.Seed}");
        return string.Join("  ·  ", parts);
    }
}
