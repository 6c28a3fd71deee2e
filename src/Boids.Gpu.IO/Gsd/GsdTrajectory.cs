using System.Numerics;
using System.Text;

namespace Boids.Gpu.IO;

/// <summary>Reads GSD's hoomd schema, in which an array missing from a frame is frame 0's, or else a default.</summary>
internal sealed class GsdTrajectory : StateTrajectory
{
    private const int BlockRows = 4096, MostScenarioBytes = 1 << 25;

    private readonly GsdReader reader;
    private long? scenarioLocation;
    private Frame? frame;

    public GsdTrajectory(Stream file, string path)
        : base(file, path)
    {
        reader = new GsdReader(file, path);
        if (reader.Schema != "hoomd")
            throw new BadInputException($"{path} has the GSD schema '{reader.Schema}', but only 'hoomd' can be read.");
        Provenance.RequireKnown(Scalar<uint>(0, GsdChunks.Format, 0), Provenance.Format, path);
        ReadSetting(0);
    }

    public override int? FrameCount => reader.Frames;

    public override IEnumerable<Frame> Frames() => Enumerable.Range(0, reader.Frames).Select(number => Read(number, Portion.All));

    public override Frame Last(Portion portion) => reader.Frames > 0 ? Read(reader.Frames - 1, portion) : throw NoBoids();

    private Frame Read(int number, Portion portion)
    {
        ReadSetting(number);
        int count = Scalar(number, GsdChunks.Count, 0), dimensions = DimensionsOf(number);
        if (count <= 0)
            throw NoBoids();
        var (first, rows) = portion.Of(count);
        if (rows > Array.MaxLength / 3)
            throw reader.Damaged($"frame {number} claims {count} particles");
        GsdEntry? positions = PerBoid(number, GsdChunks.Position, count, 3);
        GsdEntry? velocities = PerBoid(number, GsdChunks.Velocity, count, 3);
        if (positions is null && velocities is null && count > BlockRows)
            throw new BadInputException($"Frame {number} of {Path} has {count} particles but no {GsdChunks.Position}.");

        if (frame?.Count != rows || frame.Dimensions != dimensions)
            frame = new Frame(rows, dimensions);
        (frame.Step, frame.SparseIds) = (Scalar(number, GsdChunks.Step, 0L), first == 0 ? null : [.. Enumerable.Range(first, rows)]);
        ReadVectors(positions, first, frame.Positions, dimensions);
        ReadVectors(velocities, first, frame.Velocities, dimensions);
        ReadTraits(number, count, first, frame);
        if (Scenario is null)
            return frame;

        Uncentre(frame, Scenario.World);
        if (PerBoid(number, GsdChunks.Ids, count, 1) is { } entry)
        {
            // With the id before the portion, so that the order is checked across portions too.
            int before = Math.Min(first, 1);
            int[] ids = new int[before + rows];
            reader.Read(entry, first - before, ids.AsSpan());
            frame.SparseIds = AreIds(ids) ? ids[before..] : throw reader.Damaged("its ids do not ascend");
        }

        return frame;
    }

    private void ReadTraits(int number, int count, int firstRow, Frame target)
    {
        GsdEntry? EntryOf(Trait trait) => PerBoid(number, GsdTraits.ChunkOf(trait), count, 1);
        target.Carry([.. (TraitsFor?.Traits ?? []).Where(trait => EntryOf(trait) is not null)]);
        foreach (Trait trait in target.Traits)
            reader.Read(EntryOf(trait)!.Value, firstRow, target.Values(trait));
        if (target.Traits.Contains(Trait.Species))
            GsdTraits.MatchNames(reader, target.Values(Trait.Species), TraitsFor!);
    }

    private void ReadSetting(int number)
    {
        if (Find(number, GsdChunks.Scenario) is { Columns: 1, Rows: < MostScenarioBytes } text)
        {
            if (text.Location != scenarioLocation)
                Scenario = Provenance.ParseScenario(Encoding.UTF8.GetString(reader.Read<byte>(text)), Path);
            scenarioLocation = text.Location;
        }
        else if (Find(number, GsdChunks.Box) is { } entry && entry.Rows * entry.Columns == 6)
        {
            float[] box = reader.Read<float>(entry);
            Axes size = DimensionsOf(number) == 2 ? new(box[0], box[1]) : new(box[0], box[1], box[2]);
            Box = new World { Size = size, Origin = size.Map(side => -side / 2) };
        }
    }

    private int DimensionsOf(int number) => Scalar(number, GsdChunks.Dimensions, 3) == 2 ? 2 : 3;

    private GsdEntry? Find(int number, string name) => reader.Find(number, name) ?? reader.Find(0, name);

    private T Scalar<T>(int number, string name, T absent)
        where T : struct, INumberBase<T> =>
        Find(number, name) is not { } entry ? absent
        : entry.Rows * entry.Columns == 1 ? reader.Read<T>(entry)[0]
        : throw reader.Damaged($"{name} is not one number");

    /// <summary>Frame 0's array stands in only for a frame of as many particles.</summary>
    private GsdEntry? PerBoid(int number, string name, int count, int columns)
    {
        GsdEntry? entry = Scalar(0, GsdChunks.Count, 0) == count ? Find(number, name) : reader.Find(number, name);
        return entry is not { } found || (found.Rows == count && found.Columns == columns)
            ? entry
            : throw reader.Damaged($"{name} of frame {number} is {found.Rows}×{found.Columns}, not {count}×{columns}");
    }

    private void ReadVectors(GsdEntry? entry, long firstRow, Span<float> target, int dimensions)
    {
        if (entry is not { } found)
        {
            target.Clear();
            return;
        }

        Span<float> block = stackalloc float[3 * BlockRows];
        for (int first = 0, count = target.Length / dimensions; first < count; first += BlockRows)
        {
            int rows = Math.Min(BlockRows, count - first);
            reader.Read(found, 3 * (firstRow + first), block[..(3 * rows)]);
            for (int row = 0; row < rows; row++)
            {
                for (int axis = 0; axis < dimensions; axis++)
                    target[((first + row) * dimensions) + axis] = block[(3 * row) + axis];
            }
        }
    }
}
