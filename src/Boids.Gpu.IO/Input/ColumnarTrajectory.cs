namespace Boids.Gpu.IO;

/// <summary>A table that is stored in batches of typed columns, as Arrow and Parquet are.</summary>
internal abstract class ColumnarTrajectory(Stream file, string path, string format) : TableTrajectory(file, path)
{
    private string[] header = [];
    private double[][] batch = [];
    private int rowsInBatch, rowInBatch;
    private long row;

    protected override long Row => row;

    /// <summary>Moves to the next batch and gives its number of rows, or null at the end.</summary>
    protected abstract int? NextBatch();

    /// <summary>Copies a column of the batch, with NaN for null. False if it does not hold numbers.</summary>
    protected abstract bool ReadColumn(int column, Span<double> target);

    protected void UseHeader(IEnumerable<string> names)
    {
        header = [.. names];
        batch = [.. header.Select(_ => Array.Empty<double>())];
        FindColumns(header);
    }

    protected override bool NextRow()
    {
        for (rowInBatch++, row++; rowInBatch >= rowsInBatch; rowInBatch = 0)
        {
            if (!Guard(LoadBatch))
                return false;
        }

        return true;
    }

    protected override double ReadDouble(int column) => batch[column][rowInBatch];

    protected override BadInputException BadCell(int column, string problem) =>
        new($"{Path}, row {row}, column {header[column]}: {problem}");

    /// <summary>The libraries meet a damaged file with exceptions of every type.</summary>
    protected T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not BadInputException)
        {
            throw new BadInputException($"{Path} is not {format}, or is damaged or cut short: {error.Message}", error);
        }
    }

    private bool LoadBatch()
    {
        if (NextBatch() is not { } rows)
            return false;
        foreach (int column in UsedColumns)
        {
            if (batch[column].Length < rows)
                batch[column] = new double[rows];
            if (!ReadColumn(column, batch[column].AsSpan(0, rows)))
                throw new BadInputException($"{Path}: column {header[column]} must hold 32-bit or 64-bit numbers.");
        }

        rowsInBatch = rows;
        return true;
    }
}
