using System.Globalization;
using System.Text;

namespace Boids.Gpu.Scenarios;

/// <summary>Writes a scenario in full, with each key's line of documentation beside it.</summary>
internal static class TomlOutput
{
    private const int CommentColumn = 28;

    public static string Write(Scenario scenario)
    {
        var toml = new StringBuilder();
        WriteKey(toml, $"{ScenarioDraft.VersionKey} = {ScenarioDraft.Version}", "The version of the scenario format.");
        WriteTable(toml, Setting.Top, scenario);
        return toml.ToString();
    }

    public static string Spell(Node node) => node.Value switch
    {
        string text => Quote(text),
        bool flag => flag ? "true" : "false",
        long whole => whole.ToString(CultureInfo.InvariantCulture),
        double number => Spelling.Number(number),
        List<Node> items => $"[{string.Join(", ", items.Select(Spell))}]",
        _ => "null",
    };

    private static void WriteTable(StringBuilder toml, IReadOnlyList<Setting> settings, Scenario scenario)
    {
        foreach (Setting key in settings.Where(setting => setting.Kind is not null))
        {
            string choices = key.Kind!.Choices.Count > 0 ? $" Choose {key.Kind.Expected}." : "";
            WriteKey(toml, $"{key.Name} = {key.Spell(scenario)}", key.Doc + choices);
        }

        foreach (Setting table in settings.Where(setting => setting.Kind is null))
        {
            WriteKey(toml.Append('\n'), $"[{table.Path}]", table.Doc);
            WriteTable(toml, table.Children, scenario);
        }
    }

    private static void WriteKey(StringBuilder toml, string line, string comment) =>
        toml.Append(line.PadRight(CommentColumn - 1)).Append(" # ").Append(comment).Append('\n');

    private static string Quote(string text) => '"' + string.Concat(text.Select(letter => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        _ when char.IsControl(letter) || letter >= TextDecoding.Unreadable => $"\\u{(int)letter:X4}",
        _ => letter.ToString(),
    })) + '"';
}
