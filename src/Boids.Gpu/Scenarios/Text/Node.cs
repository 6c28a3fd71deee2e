namespace Boids.Gpu.Scenarios;

/// <summary>A value of a TOML or JSON document, before it has a meaning.</summary>
/// <param name="Value">A string, bool, long, double, list of nodes or <see cref="Table"/>; null for anything else.</param>
/// <param name="Source">How the user spelled it.</param>
internal sealed record Node(object? Value, string? Source = null);

/// <summary>A key, which may be dotted, with its value and its line from 1.</summary>
internal sealed record Entry(string Key, Node Node, int Line);

/// <summary>Keys in the order written, with any repeats.</summary>
internal sealed class Table : List<Entry>;

/// <summary>Where something was said: a file or an option, a line of it, both or neither.</summary>
internal sealed record Place(string? Source, int Line = 0)
{
    public static Place None { get; } = new(Source: null);

    public Place At(int line) => this with { Line = line };

    public string Say(string problem) => (Source, Line) switch
    {
        (null, 0) => problem,
        (null, _) => $"Line {Line}: {problem}",
        (_, 0) => $"{Source}: {problem}",
        _ => $"{Source}, line {Line}: {problem}",
    };
}

/// <summary>How much of a document is read, and how much is said about it.</summary>
internal static class DocumentLimits
{
    /// <summary>Room for the largest scenario that can be written out: both grids and every obstacle.</summary>
    public const int Characters = 24 << 20;
    public const int Nesting = 8;
    public const int BaseFiles = 8;
    public const int Problems = 50;

    /// <summary>The text with plain line ends and no byte-order mark.</summary>
    public static string Admit(string text, Place place) => text.Length > Characters
        ? throw new BadInputException(place.Say($"This is too long for a scenario: the limit is {Characters} characters."))
        : text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n');

    public static BadInputException Refusal(List<string> problems) =>
        new(problems.Count <= Problems ? problems : [.. problems.Take(Problems), "There are more problems. Mend these first."]);
}
