using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace Boids.Gpu.IO;

/// <summary>The header of delimited text: its names, the delimiter that it shows, and its line.</summary>
internal sealed record TableHeader(string[] Names, string Delimiter, int Line)
{
    public const int MostLinesAbove = 100, LongestLine = 1 << 20;

    private static readonly string[] Delimiters = [",", ";", "\t", "|", " "];

    /// <summary>The first row, if it had to be read to tell that a comment was the header.</summary>
    public string? FirstRow { get; private init; }

    /// <summary>Reads past titles, comments and blank lines, up to the end of the first line that passes as a header.</summary>
    public static TableHeader? Find(TextReader text, Func<IReadOnlyList<string>, bool> isHeader)
    {
        // NumPy writes its header as a comment, but a comment that mentions the columns must not hide a real header.
        TableHeader? doubtful = null;
        for (int number = 1; number <= MostLinesAbove + 1 && ReadLine(text) is { } line; number++)
        {
            bool comment = line.StartsWith('#');
            foreach (string delimiter in Delimiters.Where(line.Contains))
            {
                string[] names = Split(comment ? line.TrimStart('#', ' ') : line, delimiter);
                if (!isHeader([.. names.Select(ColumnNames.Normalize)]))
                    continue;
                if (!comment && delimiter != " ")
                    return new(names, delimiter, number);
                doubtful = doubtful?.Line == number ? doubtful : new(names, delimiter, number);
            }

            if (comment || doubtful is null || doubtful.Line == number)
                continue;

            // A faulty first row right under the header is for the reader to name, not to be passed over as a title.
            string? between = doubtful.DelimiterOfRow(line) ??
                (doubtful.Line == number - 1 && StartsAsNumber(line) ? doubtful.Delimiter : null);
            if (between is not null)
                return new(doubtful.Names, between, number - 1) { FirstRow = line };
        }

        return null;
    }

    /// <summary>The rows: the text that is left, after the first row if that was read.</summary>
    public TextReader Rows(TextReader rest) => FirstRow is null ? rest : new Rejoined(FirstRow + '\n', rest);

    public static CsvParser Parser(TextReader text, string delimiter) => new(text, new CsvConfiguration(CultureInfo.InvariantCulture)
    {
        Delimiter = delimiter,
        BadDataFound = null,
        WhiteSpaceChars = [],
        MaxFieldSize = LongestLine,
        BufferSize = 1 << 14,
    });

    /// <summary>Spaces come in runs, which line columns up, so between them there are no empty cells.</summary>
    public static string[] Cells(CsvParser parser) =>
        parser.Delimiter == " " ? [.. parser.Record!.Where(cell => cell != "")] : parser.Record!;

    /// <summary>
    /// The delimiter with which a line is a row under these names. A commented header may be spaced over tabbed rows.
    /// </summary>
    private string? DelimiterOfRow(string line) => Delimiters.Prepend(Delimiter).FirstOrDefault(delimiter =>
        Split(line, delimiter) is var cells && cells.Length >= Names.Length && cells.Skip(Names.Length).All(cell => cell == "") &&
        cells.Count(cell => double.TryParse(cell.Replace(',', '.'), CultureInfo.InvariantCulture, out _)) >= 2);

    private static bool StartsAsNumber(string line) => line.TrimStart() is [(>= '0' and <= '9') or '-' or '+' or '.', ..];

    private static string[] Split(string line, string delimiter)
    {
        using CsvParser parser = Parser(new StringReader(line), delimiter);
        return parser.Read() ? [.. Cells(parser).Select(name => name.Trim().Trim('"'))] : [];
    }

    /// <summary>A line, or null at the end or at a line too long to be a header.</summary>
    private static string? ReadLine(TextReader text)
    {
        var line = new StringBuilder();
        int next;
        while ((next = text.Read()) is not (-1 or '\n' or '\r'))
        {
            if (line.Append((char)next).Length > LongestLine)
                return null;
        }

        if (next == '\r' && text.Peek() == '\n')
            text.Read();
        return next == -1 && line.Length == 0 ? null : line.ToString();
    }

    private sealed class Rejoined(string first, TextReader rest) : StringReader(first)
    {
        public override int Read(char[] buffer, int index, int count) =>
            base.Read(buffer, index, count) is > 0 and var taken ? taken : rest.Read(buffer, index, count);

        protected override void Dispose(bool disposing)
        {
            rest.Dispose();
            base.Dispose(disposing);
        }
    }
}
