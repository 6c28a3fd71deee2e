using System.Numerics;
using Parquet;
using Parquet.Schema;

namespace Boids.Gpu.IO;

/// <summary>Reads boids from Parquet, a row group at a time.</summary>
internal sealed class ParquetTrajectory : ColumnarTrajectory
{
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private int group = -1;

    public ParquetTrajectory(Stream file, string path)
        : base(file, path, "Parquet")
    {
        reader = Guard(() => ParquetReader.CreateAsync(file).GetAwaiter().GetResult());
        fields = Guard(() => reader.Schema.GetDataFields());
        Scenario = Provenance.ScenarioIn(reader.CustomMetadata, path);
        UseHeader(fields.Select(field => field.Name));
    }

    public override void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose();
    }

    protected override int? NextBatch() => ++group < reader.RowGroupCount ? checked((int)reader.RowGroups[group].RowCount) : null;

    protected override bool ReadColumn(int column, Span<double> target) =>
        Copy<float>(fields[column], target) || Copy<double>(fields[column], target) || Copy<int>(fields[column], target) ||
        Copy<long>(fields[column], target) || Copy<uint>(fields[column], target) || Copy<ulong>(fields[column], target);

    private bool Copy<T>(DataField field, Span<double> target)
        where T : struct, INumber<T>
    {
        if (field.ClrType != typeof(T) || field.IsArray)
            return false;
        using ParquetRowGroupReader rows = reader.OpenRowGroupReader(group);
        if (field.IsNullable)
        {
            var values = new T?[target.Length];
            rows.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
            for (int row = 0; row < target.Length; row++)
                target[row] = values[row] is { } value ? double.CreateTruncating(value) : double.NaN;
        }
        else
        {
            var values = new T[target.Length];
            rows.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
            for (int row = 0; row < target.Length; row++)
                target[row] = double.CreateTruncating(values[row]);
        }

        return true;
    }
}
