using System.CommandLine;
using System.Globalization;
using Boids.Gpu.IO;

namespace Boids.Gpu.Cli;

/// <summary>The options that say how to read a tracking table, for any command that opens one.</summary>
internal sealed class TrackOptions
{
    private readonly Option<string[]> columns = new("--column")
    {
        Description = $"Say which column holds {string.Join(", ", TrackColumns.Roles)}, as in x=head_x. " +
            "In a wide table, * stands for the animal: 'x=fish*_east'. Repeatable",
        HelpName = "ROLE=NAME",
    };

    public TrackOptions(Command command) => command.Add(columns);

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

        return new() { Columns = named };
    }
}
