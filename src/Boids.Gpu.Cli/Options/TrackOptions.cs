using System.CommandLine;
using System.Globalization;
using Boids.Gpu.IO;

namespace Boids.Gpu.Cli;

/// <summary>The options that say how to read a table, for any command that opens one.</summary>
internal sealed class TrackOptions
{
    private readonly Option<string[]> columns = new("--column")
    {
        Description = $"Say which column holds {string.Join(", ", TrackColumns.Roles)}, as in x=head_x. " +
            "In a wide table, * stands for the animal: 'x=fish*_east'. Repeatable",
        HelpName = "ROLE=NAME",
    };

    private readonly Option<string> scenario =
        new("--scenario") { Description = "The preset or file that made the trajectory, which a CSV does not say", HelpName = "SCENARIO" };

    private readonly Option<string[]> sets =
        new("--set") { Description = "Change a key of --scenario, as the run did. Repeatable", HelpName = "KEY=VALUE" };

    private readonly WholeNumberOption<int> boids = new("--boids", 1, "Resize the world of --scenario, as the run did");

    public TrackOptions(Command command)
    {
        foreach (Option option in (Option[])[columns, scenario, sets, boids])
            command.Add(option);
    }

    /// <exception cref="BadInputException">The text is not a number above zero.</exception>
    public static double Positive(string option, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is >= 1e-6 and <= 1e12
            ? value
            : throw new BadInputException($"{option} must be a number from 0.000001 to 1e12, with a decimal point, not '{text}'.");

    public TrackReading Resolve(ParseResult parsed)
    {
        Dictionary<string, string> named = [];
        foreach (string text in parsed.GetValue(columns) ?? [])
        {
            if (text.Split('=', 2) is not [var role, [_, ..] name] || !TrackColumns.Roles.Contains(ColumnNames.Normalize(role)))
            {
                throw new BadInputException(
                    $"--column '{text}' is not ROLE=NAME. The roles are {string.Join(", ", TrackColumns.Roles)}.");
            }
            if (!named.TryAdd(ColumnNames.Normalize(role), ColumnNames.Normalize(name)))
                throw new BadInputException($"--column names {role} twice. Leave out one.");
        }

        return new() { Columns = named, Scenario = ScenarioOf(parsed) };
    }

    /// <summary>The file that --scenario names, if it is not a preset.</summary>
    public string[] Inputs(ParseResult parsed) => parsed.GetValue(scenario) is { } named && File.Exists(named) ? [named] : [];

    private Scenario? ScenarioOf(ParseResult parsed) =>
        parsed.GetValue(scenario) is { } name ? ScenarioRequest.Resolve(
            name, parsed.GetValue(sets) ?? [], parsed.GetValue(boids), null, null)
        : parsed.GetValue(sets) is null or [] && parsed.GetValue(boids) is null ? null
        : throw new BadInputException("--set and --boids change the scenario that --scenario names, and there is no --scenario.");
}
