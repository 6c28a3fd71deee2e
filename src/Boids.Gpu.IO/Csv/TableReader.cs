using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using CsvHelper;

namespace Boids.Gpu.IO;

/// <summary>
/// Reads a table of numbers as people save it: in any Unicode encoding, with any common delimiter, decimal points or
/// commas, lines above the header, comments and blank rows. What is ambiguous is refused with its row and column.
/// </summary>
internal sealed partial class TableReader : IDisposable
{
    private const int MostRowsOfUnits = 3;

    private static readonly HashSet<string> Gaps =
        new(["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "inf", "-inf", "-"], StringComparer.OrdinalIgnoreCase);

    private readonly string path;
    private readonly TableHeader header;
    private readonly CsvParser parser;
    private string[] cells = [];
    private (char Mark, long Row)? decimals;
    private bool readAhead;

    /// <param name="file">The text.</param>
    /// <param name="path">Its name in errors.</param>
    /// <param name="isHeader">Whether a line's cells, trimmed and in lower case, are the header.</param>
    /// <param name="expected">The columns that the header should have, in words.</param>
    public TableReader(Stream file, string path, Func<IReadOnlyList<string>, bool> isHeader, string expected)
    {
        this.path = path;
        TextReader text = TextDecoding.Open(file, path);
        header = TableHeader.Find(text, isHeader) ?? throw new BadInputException(
            $"{path} has no header in its first {TableHeader.MostLinesAbove} lines. " +
            $"It must be a table whose columns include {expected}.");
        parser = TableHeader.Parser(header.Rows(text), header.Delimiter);
    }

    /// <summary>The columns' names as the file spells them. <see cref="ColumnNames"/> finds them.</summary>
    public IReadOnlyList<string> Header => header.Names;

    /// <summary>The present row's line in the file, which is its row number in a spreadsheet.</summary>
    public long Row => header.Line + parser.RawRow;

    /// <summary>Passes over long names, units and rules of dashes right under the header.</summary>
    /// <param name="measured">A column in which a word such as nan marks a row of data.</param>
    public void SkipUnits(int measured)
    {
        for (int skipped = 0; skipped < MostRowsOfUnits && !readAhead && NextRow(); skipped++)
            readAhead = Array.Exists(cells, NumberStart().IsMatch) || (IsGap(measured) && Text(measured) is not ("" or "-"));
    }

    /// <summary>Moves to the next row that has anything in it.</summary>
    public bool NextRow()
    {
        if (readAhead)
        {
            readAhead = false;
            return true;
        }

        try
        {
            do
            {
                if (!parser.Read())
                    return false;
                cells = TableHeader.Cells(parser);
                if (cells is [.., var last] && last.Contains('\n') && parser.RawRecord.AsSpan().Count('"') % 2 == 1)
                {
                    throw new BadInputException(
                        $"{path}: a quote is left open, so the rest of the file is one cell. Close or remove it.");
                }
            }
            while (Array.TrueForAll(cells, string.IsNullOrWhiteSpace) || IsComment());
        }
        catch (CsvHelperException error)
        {
            throw new BadInputException(
                $"{path}, row {Row}: a cell runs on past {TableHeader.LongestLine} characters. Is a quote left open?", error);
        }

        if (cells.Length > Header.Count && !cells.Skip(Header.Count).All(string.IsNullOrWhiteSpace))
        {
            throw new BadInputException($"{path}, row {Row}: {cells.Length} cells under {Header.Count} column names." +
                (header.Delimiter == "," ? " If the numbers have decimal commas, save the file with semicolons between cells." : ""));
        }

        return true;
    }

    /// <summary>A cell of the present row, trimmed, and empty if the row stops short of it.</summary>
    public string Text(int column) => column < cells.Length ? cells[column].Trim() : "";

    /// <summary>Whether a cell is empty, or says in a usual way that its value is missing.</summary>
    public bool IsGap(int column) => Gaps.Contains(Text(column));

    public bool HasNumber(int column) => TryParse(Text(column), out float value) && float.IsFinite(value);

    /// <summary>A cell's number, which is NaN or infinite if the cell says so.</summary>
    public T Number<T>(int column)
        where T : struct, IFloatingPoint<T>
    {
        string text = Text(column);
        if (text == "")
            throw BadCell(column, "the cell is empty.");
        bool comma = text.Contains(','), point = text.Contains('.');
        if (!TryParse(text, out T value))
            throw BadCell(column, $"{Quote(text)} is not a number.{Scenarios.NumberTable.ThousandsHint(text)}");
        if (!comma && !point)
            return value;

        // 1,234 and 1.234 are each a thousand to some, so a file must keep to one mark.
        char mark = comma ? ',' : '.';
        decimals ??= (mark, Row);
        return decimals.Value.Mark == mark ? value : throw BadCell(column,
            $"{Quote(text)} has '{mark}', but row {decimals.Value.Row} has '{decimals.Value.Mark}' in a number. " +
            "Use one decimal mark, and no thousands separators.");
    }

    public BadInputException BadCell(int column, string problem) => new($"{path}, row {Row}, column {Header[column]}: {problem}");

    public void Dispose() => parser.Dispose();

    // A spreadsheet's #N/A or #DIV/0! in the first column is a bad cell, and must not pass as a comment.
    private bool IsComment() => Text(0) is ['#', .. var rest] &&
        !(cells.Length == Header.Count && rest is [>= 'A' and <= 'Z', ..] &&
            !rest.Any(letter => char.IsLower(letter) || letter == ' '));

    private static bool TryParse<T>(string text, out T value)
        where T : struct, IFloatingPoint<T> =>
        T.TryParse(text.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    // 1/s is a unit.
    [GeneratedRegex(@"^\s*[-+−]?[.,]?\d(?!/\D)")]
    private static partial Regex NumberStart();

    private static string Quote(string text) =>
        $"'{string.Concat(text.Take(40).Select(letter => char.IsControl(letter) ? ' ' : letter))}{(text.Length > 40 ? "…" : "")}'";
}
