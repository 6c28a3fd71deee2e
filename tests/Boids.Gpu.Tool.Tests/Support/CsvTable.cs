using System.Globalization;
using CsvHelper;

namespace Boids.Gpu.Tool.Tests;

/// <summary>A CSV file, by column.</summary>
public sealed class CsvTable
{
    private readonly List<string[]> rows = [];

    public CsvTable(string path)
    {
        using var parser = new CsvParser(File.OpenText(path), CultureInfo.InvariantCulture);
        while (parser.Read())
            rows.Add(parser.Record);
    }

    public string[] Header => rows[0];

    public string[] this[string column] => [.. rows.Skip(1).Select(row => row[Array.IndexOf(Header, column)])];

    public double[] Numbers(string column) =>
        [.. this[column].Select(cell => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture))];
}
