namespace Boids.Gpu.IO;

/// <summary>What a file says of its origin: the release, the layout and the scenario.</summary>
internal static class Provenance
{
    /// <summary>The version of our layout within GSD, Arrow and Parquet. It rises only if old readers would misread.</summary>
    public const uint Format = 1;

    private const string ScenarioKey = "boids.scenario", VersionKey = "boids.version", FormatKey = "boids.format";

    public static string Version { get; } = typeof(Provenance).Assembly.GetName().Version!.ToString(3);

    /// <summary>The key-value metadata of a table.</summary>
    public static Dictionary<string, string> Of(Scenario scenario) =>
        new() { [ScenarioKey] = scenario.ToToml(), [VersionKey] = Version, [FormatKey] = $"{Format}" };

    /// <summary>The scenario in a table's metadata, if we wrote the table.</summary>
    public static Scenario? ScenarioIn(IReadOnlyDictionary<string, string>? metadata, string path)
    {
        if (metadata?.GetValueOrDefault(ScenarioKey) is not { } toml)
            return null;
        if (uint.TryParse(metadata.GetValueOrDefault(FormatKey), out uint format))
            RequireKnown(format, Format, path);
        return ParseScenario(toml, path);
    }

    public static Scenario ParseScenario(string toml, string path)
    {
        try
        {
            return Scenario.Parse(toml);
        }
        catch (BadInputException problem)
        {
            throw new BadInputException($"The scenario in {path} cannot be read by boids {Version}: {problem.Problems[0]}", problem);
        }
    }

    public static void RequireKnown(uint format, uint newest, string path)
    {
        if (format > newest)
        {
            throw new BadInputException(
                $"{path} has format {format}, but boids {Version} reads up to format {newest}. Update boids.");
        }
    }
}
