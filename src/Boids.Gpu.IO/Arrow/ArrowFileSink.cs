namespace Boids.Gpu.IO;

/// <summary>Writes an Arrow stream to a file. A stream needs no footer, so it can be cut back and continued.</summary>
internal sealed class ArrowFileSink : AppendingSink
{
    private readonly ArrowFrameWriter writer;

    public ArrowFileSink(Stream file, SinkContext context)
        : base(file)
    {
        CutTo(context.Resume?.Length ?? 0);
        writer = new ArrowFrameWriter(file, context, continues: context.Resume is not null);
        writer.Begin();
        EndRecord();
    }

    public override void Write(IFrameRows frame)
    {
        writer.Write(frame);
        EndRecord();
    }

    public override void Complete()
    {
        writer.End();
        EndRecord();
    }

    public override void Dispose()
    {
        writer.Dispose();
        base.Dispose();
    }
}
