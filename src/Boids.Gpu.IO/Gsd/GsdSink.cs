using System.Runtime.InteropServices;
using System.Text;

namespace Boids.Gpu.IO;

/// <summary>Writes frames in GSD's hoomd schema. What never changes is in frame 0 alone, where readers fall back to.</summary>
internal sealed class GsdSink : AppendingSink
{
    /// <summary>A block is filled and handed to the kernel while it is still in the core's own cache.</summary>
    private const int BlockRows = 16384;

    /// <summary>A name's place is its number in files that a resumed run continues, so new names go last.</summary>
    private static readonly string[] Names =
    [
        GsdChunks.Step, GsdChunks.Dimensions, GsdChunks.Box, GsdChunks.Count, GsdChunks.Position, GsdChunks.Velocity,
        GsdChunks.Format, GsdChunks.Scenario,
    ];

    private readonly GsdWriter writer;
    private readonly float[] block;
    private Scenario scenario;
    private bool changedSinceFirstFrame;

    public GsdSink(Stream file, SinkContext context)
        : base(file)
    {
        scenario = context.Scenario;
        block = new float[3 * Math.Min(BlockRows, scenario.Boids)];

        // Python's reader fails on a log/ name that frame 0 lacks, so the ids are named only if they are written.
        writer = new GsdWriter(file, [.. context.HasSparseIds ? Names.Append(GsdChunks.Ids) : Names, .. GsdTraits.NamesFor(scenario)]);
        if (context.Resume is { } mark)
        {
            writer.Rewind(mark.State);
            changedSinceFirstFrame = mark.State[^1] != 0;
        }
        else
        {
            writer.Start();
        }

        CutTo(context.Resume?.Length ?? GsdWriter.EmptyLength);
    }

    public static Sink Open(SinkContext context)
    {
        // A file of no bytes is not GSD, so a new one gets its name only once it has a header.
        if (!System.IO.File.Exists(OutputPaths.Resolve(context.Target)))
            OutputFile.Replace(context.Target, file => new GsdWriter(file, Names).Start());
        return OutputFile.OpenFor(context.Target, file => new GsdSink(file, context));
    }

    public override void Write(IFrameRows frame)
    {
        writer.BeginFrame();
        if (writer.Frames == 0)
            WriteConstants(frame);
        if (writer.Frames == 0 || changedSinceFirstFrame)
            WriteScenario();
        writer.Chunk(GsdChunks.Step, GsdType.UInt64, [frame.Step]);
        WriteVectors(GsdChunks.Position, frame, FrameArray.Positions, GsdTriples.Centred(scenario.World));
        WriteVectors(GsdChunks.Velocity, frame, FrameArray.Velocities, GsdTriples.Unchanged);
        GsdTraits.Write(writer, File, frame, scenario);
        writer.EndFrame();
        EndRecord();
    }

    public override void Change(Scenario scenario) => (this.scenario, changedSinceFirstFrame) = (scenario, writer.Frames > 0);

    public override OutputMark Commit() => base.Commit() with { State = [.. writer.State, changedSinceFirstFrame ? 1 : 0] };

    private void WriteConstants(IFrameRows frame)
    {
        writer.Chunk(GsdChunks.Count, GsdType.UInt32, [frame.Count]);
        writer.Chunk(GsdChunks.Format, GsdType.UInt32, [Provenance.Format]);
        writer.Chunk(GsdChunks.Dimensions, GsdType.UInt8, [(byte)frame.Dimensions]);
        if (!frame.HasSparseIds)
            return;
        writer.BeginChunk(GsdChunks.Ids, GsdType.Int32, frame.Count, 1);
        frame.EachBlock<byte>(FrameArray.Ids, ids => File.Write(ids));
    }

    private void WriteScenario()
    {
        var sides = GsdTriples.SidesOf(scenario.World);
        writer.Chunk(GsdChunks.Box, GsdType.Float, [sides.X, sides.Y, sides.Z, 0, 0, 0]);
        writer.Chunk(GsdChunks.Scenario, GsdType.UInt8, Encoding.UTF8.GetBytes(scenario.ToToml()));
    }

    private void WriteVectors(string name, IFrameRows frame, FrameArray array, GsdTriples triples)
    {
        writer.BeginChunk(name, GsdType.Float, frame.Count, 3);
        frame.EachBlock<float>(array, values => WriteTriples(values, frame.Dimensions, triples));
    }

    private void WriteTriples(ReadOnlySpan<float> values, int dimensions, GsdTriples triples)
    {
        while (!values.IsEmpty)
        {
            int rows = Math.Min(block.Length / 3, values.Length / dimensions);
            if (dimensions == 2)
                triples.FromPairs(values[..(2 * rows)], block);
            else
                triples.FromTriples(values[..(3 * rows)], block);
            File.Write(MemoryMarshal.AsBytes(block.AsSpan(0, 3 * rows)));
            values = values[(rows * dimensions)..];
        }
    }
}
