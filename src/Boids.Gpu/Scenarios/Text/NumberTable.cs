using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Boids.Gpu.Scenarios;

/// <summary>
/// A rectangle of numbers as people save it: in any Unicode encoding, with any common delimiter, decimal points or commas,
/// titles, a header, comments and blank rows.
/// </summary>
internal sealed partial class NumberTable
{
    private static readonly string[] Known = ["x", "y", "z", "height", "elevation", "h", "vx", "vy", "vz", "u", "v", "w"];

    private static readonly SearchValues<char> Blank = SearchValues.Create(" \t,;|\"\u00A0\u001A");

    private (char Mark, int Line)? decimals;
    private bool[]? wanted;

    public NumberTable(string path, string text)
    {
        Path = path;
        (int Number, string Text)[] lines = [.. text.ReplaceLineEndings("\n").Split('\n').Select((line, at) => (at + 1, line))
            .Where(line => line.line.AsSpan().ContainsAnyExcept(Blank))];
        string last = lines.LastOrDefault(line => !IsComment(line.Text) && line.Text.Any(char.IsAsciiDigit)).Text ?? "";
        char delimiter = DelimiterOf(last, text);
        int width = Cells(last, delimiter).Length;
        foreach (var (number, line) in lines)
        {
            string[] cells = Cells(IsComment(line) ? line.TrimStart('#', ' ') : line, delimiter);
            if (Rows.Count == 0 && (IsComment(line) || IsWords(cells, width)))
            {
                string[] names = [.. cells.Select(NameOf)];
                if ((NamesColumns(names) && (cells.Length == width || (!IsComment(line) && delimiter != ' '))) ||
                    (cells.Length == width && !IsComment(line) && !NamesColumns(Header)))
                {
                    Header = names;
                }

                Titles.Add(line.Trim());
            }
            else if (!IsComment(line))
            {
                Add(cells, number);
            }
        }

        if (Rows.Count == 0)
            throw new BadInputException($"{path} holds no rows of numbers.");
    }

    public string Path { get; }

    /// <summary>The columns' names in lower case and without units, if a line above the numbers has one for each.</summary>
    public string[] Header { get; } = [];

    /// <summary>All the lines above the numbers.</summary>
    public List<string> Titles { get; } = [];

    /// <summary>At least one, and all of one length.</summary>
    public List<double[]> Rows { get; } = [];

    /// <exception cref="BadInputException">Names the line and the cell that cannot be read.</exception>
    public static NumberTable Read(string path)
    {
        string shown = Spelling.Excerpt(path, 500);
        if (!File.Exists(path))
            throw new BadInputException($"There is no file '{shown}'. A path in a scenario file starts from that file's folder.");
        string text = ScenarioFile.ReadAll(path, Place.None);
        return text.Length <= DocumentLimits.Characters
            ? new(shown, text)
            : throw new BadInputException($"{shown} is too long: the limit is {DocumentLimits.Characters} characters.");
    }

    /// <summary>The place of the first of these names that the header has, or -1.</summary>
    public int Column(params string[] names) => names.Select(name => Array.IndexOf(Header, name)).FirstOrDefault(at => at >= 0, -1);

    /// <summary>What to add when a cell that is not a number looks like one with its digits in groups.</summary>
    public static string ThousandsHint(string cell) => Grouped().IsMatch(cell) ? " Save it without thousands separators." : "";

    // A spreadsheet's #N/A or #DIV/0! is a bad cell, and must not pass as a comment.
    private static bool IsComment(string line) => line.TrimStart() is ['#', ..] && !SpreadsheetError().IsMatch(line);

    private static char DelimiterOf(string row, string text) =>
        row.Contains(';') || text.StartsWith("sep=;", StringComparison.OrdinalIgnoreCase) ? ';'
        : row.Trim().Contains('\t') ? '\t'
        : row.Contains('|') ? '|'
        : SpacedNumbers().IsMatch(row) ? ' '
        : ',';

    private static string[] Cells(string line, char delimiter)
    {
        string[] cells = delimiter == ',' && line.Contains('"') ? [.. QuotedOrPlain().Matches(line).Select(cell => cell.Value)]
            : line.Split(delimiter, delimiter == ' ' ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None);
        int filled = 0;
        for (int at = 0; at < cells.Length; at++)
        {
            cells[at] = cells[at].Trim().Trim('"').Trim();
            filled = cells[at] == "" ? filled : at + 1;
        }

        return filled == cells.Length ? cells : cells[..filled];
    }

    /// <summary>Whether a line is a title or a header. One as wide as the table with a number in it is a faulty row instead.</summary>
    private static bool IsWords(string[] cells, int width) =>
        cells.Count(cell => Parse(cell) is not null) is var numbers &&
            (numbers == 0 || (cells.Length != width && 2 * numbers <= cells.Length));

    private static bool NamesColumns(string[] names) => names.Contains("x") && names.Intersect(Known).Count() > 1;

    private static string NameOf(string cell) => Spelling.Fold(cell.Split('(', '[')[0]);

    private static double? Parse(string cell) =>
        double.TryParse(cell.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : null;

    [GeneratedRegex(@"^[-+−]?\d{1,3}([.,'’\s]\d{3})+([.,]\d+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^\s*#(N/A|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"[\d.] +[-+−.\d]")]
    private static partial Regex SpacedNumbers();

    [GeneratedRegex("""(?<=^|,)\s*("[^"]*"\s*|[^,]*)(?=,|$)""")]
    private static partial Regex QuotedOrPlain();

    private void Add(string[] cells, int line)
    {
        // Under names, other columns are ignored, and may hold anything or stop short.
        wanted ??= NamesColumns(Header) ? [.. Header.Select(name => Known.Contains(name))] : [];
        int width = wanted is not [] ? wanted.Length : Rows is [var first, ..] ? first.Length : cells.Length;
        if (cells.Length > width || (cells.Length < width && wanted is []))
        {
            throw new BadInputException($"{Path}, line {line}: {cells.Length} cells, but the rows above have {width}. " +
                "Fill every cell, and put semicolons between numbers that have decimal commas.");
        }

        double[] row = new double[width];
        for (int column = 0; column < width; column++)
            row[column] = wanted is [] || wanted[column] ? Number(column < cells.Length ? cells[column] : "", line, column) : 0;
        Rows.Add(row);
    }

    private double Number(string cell, int line, int column)
    {
        BadInputException Bad(string problem) => new($"{Path}, line {line}, column {column + 1}: {problem}");
        if (Parse(cell) is not { } value || !double.IsFinite(value))
        {
            throw Bad(cell == "" ? "the cell is empty. Fill it, or remove the row or column of labels that it heads."
                : $"'{Spelling.Excerpt(cell, 40)}' is not a finite number.{ThousandsHint(cell)}");
        }

        // 1,234 and 1.234 are each a thousand to some, so a file must keep to one mark.
        if (cell.AsSpan().IndexOfAny(',', '.') is >= 0 and var at && (decimals ??= (cell[at], line)).Mark != cell[at])
            throw Bad($"'{cell}' has '{cell[at]}', but line {decimals.Value.Line} has '{decimals.Value.Mark}'. Use one decimal mark.");
        return value;
    }
}
