namespace Boids.Gpu.IO;

/// <summary>Writes a row of metrics for each step.</summary>
internal sealed class MetricsSink(Stream file, SinkContext context)
    : NumberTableSink(file, context, [BoidColumn.Step, .. MetricColumn.For(context.Scenario).Select(column => column.Name)])
{
    private readonly MetricColumn[] columns = MetricColumn.For(context.Scenario);

    public override void Record(ReadOnlySpan<FlockMetrics> metrics)
    {
        foreach (FlockMetrics row in metrics)
        {
            Cell(row.Step);
            foreach (MetricColumn column in columns)
                Cell(column.Of(row));
            EndRow();
        }

        EndRows();
    }
}
