using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Boids.Gpu.IO;

/// <summary>Writes an Arrow IPC stream with a record batch for each frame, from one reused set of columns.</summary>
internal sealed class ArrowFrameWriter : ArrowStreamWriter
{
    private readonly BoidColumn[] columns;
    private readonly byte[] steps, ids;
    private readonly byte[][] values;
    private readonly RecordBatch batch;

    /// <summary>Starts a stream, or goes on with one that has its schema already.</summary>
    public ArrowFrameWriter(Stream target, Scenario scenario, bool continues = false)
        : base(new BufferedStream(target, 1 << 16), SchemaOf(scenario), leaveOpen: true)
    {
        int rows = scenario.Boids;
        columns = BoidColumn.Of(scenario);
        (steps, ids) = (new byte[rows * sizeof(long)], new byte[rows * sizeof(int)]);
        values = [.. columns.Select(_ => new byte[rows * sizeof(float)])];
        IArrowArray[] arrays =
        [
            new Int64Array(new ArrowBuffer(steps), ArrowBuffer.Empty, rows, 0, 0),
            new Int32Array(new ArrowBuffer(ids), ArrowBuffer.Empty, rows, 0, 0),
            .. values.Select(bytes => new FloatArray(new ArrowBuffer(bytes), ArrowBuffer.Empty, rows, 0, 0)),
        ];
        batch = new RecordBatch(Schema, arrays, rows);
        HasWrittenSchema = continues;
    }

    public void Begin()
    {
        WriteStart();
        BaseStream.Flush();
    }

    /// <summary>Copies a frame into the columns, after which the frame is free again.</summary>
    public void Load(Frame frame)
    {
        MemoryMarshal.Cast<byte, long>(steps.AsSpan()).Fill(frame.Step);
        BoidColumn.CopyIds(frame, 0, MemoryMarshal.Cast<byte, int>(ids.AsSpan()));
        for (int column = 0; column < columns.Length; column++)
            columns[column].CopyTo(frame, 0, MemoryMarshal.Cast<byte, float>(values[column].AsSpan()));
    }

    /// <summary>Writes the frame last loaded.</summary>
    public void Send()
    {
        WriteRecordBatch(batch);
        BaseStream.Flush();
    }

    public void End()
    {
        WriteEnd();
        BaseStream.Flush();
    }

    private static Schema SchemaOf(Scenario scenario) => new(
        [
            new Field(BoidColumn.Step, Int64Type.Default, nullable: false),
            new Field(BoidColumn.Id, Int32Type.Default, nullable: false),
            .. BoidColumn.Of(scenario).Select(column => new Field(column.Name, FloatType.Default, nullable: false)),
        ],
        Provenance.Of(scenario));
}
