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

    /// <summary>Reads past titles, comments and blank lines, up to the end of the first line that passes as a header.</summary>
    public static TableHeader? Find(TextReader text, Func<IReadOnlyList<string>, bool> isHeader)
    {
        // NumPy writes its header as a comment, but a comment that mentions the columns must not hide a real header.
        for (int number = 1; number <= MostLinesAbove + 1 && ReadLine(text) is { } line; number++)
        {
            bool comment = line.StartsWith('#');
            foreach (string delimiter in Delimiters.Where(line.Contains))
            {
                string[] names = Split(comment ? line.TrimStart('#', ' ') : line, delimiter);
                if (isHeader([.. names.Select(ColumnNames.Normalize)]) && ((!comment && delimiter != " ") || NumbersFollow(text)))
                    return new(names, delimiter, number);
            }
        }

        return null;
    }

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

    private static bool NumbersFollow(TextReader text) => text.Peek() is (>= '0' and <= '9') or '-' or '+' or '.' or ' ';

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
}
