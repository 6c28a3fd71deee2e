namespace Boids.Gpu.IO;

/// <summary>Writes a row for each boid of each frame.</summary>
internal sealed class CsvSink(Stream file, SinkContext context)
    : NumberTableSink(
        file, context, [BoidColumn.Step, BoidColumn.Id, .. BoidColumn.Of(context.Scenario).Select(column => column.Name)])
{
    private readonly BoidColumn[] columns = BoidColumn.Of(context.Scenario);

    public override void Write(IFrameRows frame)
    {
        foreach (Frame piece in frame.Pieces())
            WriteRows(piece);
        EndRows();
    }

    private void WriteRows(Frame frame)
    {
        for (int row = 0; row < frame.Count; row++)
        {
            Cell(frame.Step);
            Cell(frame.IdOf(row));
            foreach (BoidColumn column in columns)
                Cell(column.Source(frame)[(row * column.Stride) + column.Offset]);
            EndRow();
        }
    }
}
