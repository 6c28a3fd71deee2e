using System.Text;

namespace Boids.Gpu.IO;

/// <summary>What the user says of a tracking table.</summary>
internal sealed record TrackReading
{
    /// <summary>Column names by role, in lower case, for those that are not recognised.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public double? FramesPerSecond { get; init; }

    /// <summary>The scenario that made the table, whose world may be periodic and whose steps have a length.</summary>
    public Scenario? Scenario { get; init; }

    public CancellationToken Stopping { get; init; }
}

/// <summary>Opens whatever holds moving animals: our own formats, and tracking tables.</summary>
internal static class Tracks
{
    /// <summary>A table of our own that is larger than this is read a frame at a time, so it must be as we wrote it.</summary>
    private const long LargestHeld = 32 << 20;

    public static Trajectory Open(string path, TrackReading reading)
    {
        bool plain = reading.Columns.Count == 0 && reading.FramesPerSecond is null;
        if (Trajectory.IsBinary(path))
        {
            return plain
                ? OpenStates(path, reading.Scenario)
                : throw new BadInputException($"--column and --fps are for text tables, and {path} is not one.");
        }

        using FileStream file = FileProblem.OpenToRead(path);
        return plain && file.CanSeek && file.Length > LargestHeld && IsOurs(file)
            ? OpenStates(path, reading.Scenario ?? TrackTraits.EveryTrait)
            : new TrackTrajectory(file, path, reading);
    }

    private static StateTrajectory OpenStates(string path, Scenario? traitsFor)
    {
        StateTrajectory states = Trajectory.OpenStates(path);
        states.TraitsFor = traitsFor;
        return states;
    }

    private static bool IsOurs(FileStream file)
    {
        Span<byte> start = stackalloc byte[128];
        file.ReadExactly(start);
        file.Position = 0;
        return TrackTraits.IsOurHeader(Encoding.ASCII.GetString(start).Split('\n')[0].Split(','));
    }
}
