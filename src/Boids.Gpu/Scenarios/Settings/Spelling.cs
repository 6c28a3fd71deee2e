using System.Globalization;
using System.Text;

namespace Boids.Gpu.Scenarios;

/// <summary>How names are spelled, compared and quoted back to the user.</summary>
internal static class Spelling
{
    private const int LongestQuote = 80;

    /// <summary>A C# name in lower case, with a mark between its words.</summary>
    public static string Words(string pascalCase, char between)
    {
        var words = new StringBuilder();
        foreach (char letter in pascalCase)
        {
            if (char.IsUpper(letter) && words.Length > 0)
                words.Append(between);
            words.Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }

    /// <summary>What is left of a name without its letter case and the marks between its words.</summary>
    public static string Fold(string name) => name.Trim().Replace("_", "").Replace("-", "").Replace(" ", "").ToLowerInvariant();

    /// <summary>The fewest insertions, deletions and substitutions that turn what was typed into a name.</summary>
    public static int Distance(string typed, string name)
    {
        int[] row = [.. Enumerable.Range(0, name.Length + 1)];
        foreach (char letter in typed.AsSpan(0, Math.Min(typed.Length, LongestQuote)))
        {
            int diagonal = row[0]++;
            for (int at = 1; at < row.Length; at++)
            {
                int substituted = diagonal + (letter == name[at - 1] ? 0 : 1);
                (diagonal, row[at]) = (row[at], Math.Min(substituted, Math.Min(row[at], row[at - 1]) + 1));
            }
        }

        return row[^1];
    }

    /// <summary>The user's text made fit for a one-line message: short, and with no control characters.</summary>
    public static string Excerpt(string text, int longest = LongestQuote) =>
        string.Concat(text.Take(longest).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > longest ? "..." : "");

    /// <summary>The shortest digits that read back as the same number, as TOML spells them.</summary>
    public static string Number(double value) => value switch
    {
        double.NaN => "nan",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        _ => value.ToString(CultureInfo.InvariantCulture).Replace("E+", "e").Replace("E-0", "e-").Replace('E', 'e'),
    };
}
