using System.Numerics;
using Apache.Arrow;
using Apache.Arrow.Ipc;

namespace Boids.Gpu.IO;

/// <summary>Reads boids from a file that holds an Arrow stream.</summary>
internal sealed class ArrowTrajectory : ColumnarTrajectory
{
    private readonly ArrowStreamReader reader;
    private RecordBatch? batch;

    public ArrowTrajectory(Stream file, string path)
        : base(file, path, "an Arrow stream")
    {
        reader = new ArrowStreamReader(file, leaveOpen: true);
        Schema schema =
            Guard(() => StartsAsStream(file) ? reader.Schema : throw new InvalidDataException("it does not start as one."));
        Scenario = Provenance.ScenarioIn(schema.Metadata, path);
        UseHeader(schema.FieldsList.Select(field => field.Name));
    }

    public override void Dispose()
    {
        batch?.Dispose();
        reader.Dispose();
        base.Dispose();
    }

    protected override int? NextBatch()
    {
        batch?.Dispose();
        batch = reader.ReadNextRecordBatch();
        return batch?.Length;
    }

    protected override bool ReadColumn(int column, Span<double> target) =>
        Copy<float>(column, target) || Copy<double>(column, target) || Copy<int>(column, target) ||
        Copy<long>(column, target) || Copy<uint>(column, target) || Copy<ulong>(column, target);

    /// <summary>The library would take any other four bytes for a length, and allocate that much.</summary>
    private static bool StartsAsStream(Stream file)
    {
        Span<byte> start = stackalloc byte[4];
        file.ReadExactly(start);
        file.Position = 0;
        return !start.ContainsAnyExcept(byte.MaxValue);
    }

    private bool Copy<T>(int column, Span<double> target)
        where T : struct, INumber<T>
    {
        if (batch!.Column(column) is not PrimitiveArray<T> array)
            return false;
        ReadOnlySpan<T> values = array.Values;
        for (int row = 0; row < target.Length; row++)
            target[row] = array.IsNull(row) ? double.NaN : double.CreateTruncating(values[row]);
        return true;
    }
}
