using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Boids.Gpu.Cli;

/// <summary>Standard output for results, and standard error for logs with a status line kept below them.</summary>
/// <param name="output">Standard output.</param>
/// <param name="errors">Standard error.</param>
/// <param name="width">The terminal's present width, or null if standard error is not a terminal.</param>
internal sealed class Terminal(TextWriter output, TextWriter errors, Func<int>? width = null)
{
    private readonly Lock gate = new();
    private string status = "";

    public TextWriter Out => output;

    public bool Verbose { get; set; }

    /// <summary>How many characters fit the status line, or null if there can be none.</summary>
    public int? StatusWidth => width is null ? null : (width() is > 1 and var columns ? columns : 80) - 1;

    public static Terminal OfProcess() => new(
        Console.Out, Console.Error,
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null : WindowWidth);

    public void Log(string line)
    {
        lock (gate)
            errors.Write($"{Erasure()}{line}{Environment.NewLine}{status}");
    }

    /// <summary>Replaces the status line. An empty one removes it.</summary>
    public void ShowStatus(string line)
    {
        lock (gate)
        {
            errors.Write(line == "" ? Erasure() : $"\r{line.PadRight(status.Length)}");
            status = line;
        }
    }

    /// <summary>Prints JSON on one line.</summary>
    public void WriteJson(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            write(json);
        output.WriteLine(Encoding.UTF8.GetString(bytes.WrittenSpan));
    }

    /// <summary>Prints rows with their columns lined up. A row's last cell may be of any length.</summary>
    public void WriteTable(IReadOnlyList<string[]> rows)
    {
        int Width(int column) => rows.Max(row => column < row.Length - 1 ? row[column].Length + 2 : 0);
        foreach (string[] row in rows)
            output.WriteLine(string.Concat(row.Select((cell, column) => cell.PadRight(Width(column)))).TrimEnd());
    }

    // Windows asks standard output for the width, which fails when only that is redirected.
    private static int WindowWidth() => OperatingSystem.IsWindows() && Console.IsOutputRedirected ? 0 : Console.WindowWidth;

    private string Erasure() => status == "" ? "" : $"\r{new string(' ', status.Length)}\r";
}
