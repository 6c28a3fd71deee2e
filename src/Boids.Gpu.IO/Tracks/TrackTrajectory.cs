using System.Runtime.InteropServices;
using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Scenarios;

namespace Boids.Gpu.IO;

/// <summary>A tracking table as frames. A frame holds the animals that were seen in it and have a velocity.</summary>
internal sealed class TrackTrajectory : Trajectory
{
    /// <summary>Positions this many times farther from zero than from each other would lose too much in float32.</summary>
    private const double FarOff = 100;

    private readonly TrackReading reading;
    private readonly TrackColumns columns;
    private readonly TrackTraits traits;
    private readonly List<Sighting> sightings;
    private readonly double[] moments;
    private readonly List<(int Start, int End)> frames = [];
    private readonly Double3 origin;

    public TrackTrajectory(Stream file, string path, TrackReading reading)
        : base(file, path)
    {
        var rows = new TrackRows(file, path, reading);
        (this.reading, columns, traits) = (reading, rows.Columns, rows.Traits);
        (sightings, moments) = (rows.Sightings, [.. rows.Moments.Order()]);
        if (sightings.Count == 0)
            throw NoBoids();
        if (reading.FramesPerSecond is not null && columns.Time >= 0)
            throw new BadInputException($"{path} has its own times, in column {rows.Header[columns.Time]}. Leave out --fps.");
        if (!columns.IsWide && columns.Id < 0 && columns.Animals[0].Velocity.Length == 0 && sightings.Count > moments.Length)
        {
            throw new BadInputException(
                $"{path} has neither velocities nor a known id column to find them by. Add --column id=NAME.");
        }

        Sort();
        static bool IsLone(Sighting sighting) => double.IsNaN(sighting.Velocity.X);
        int differenced = Differentiate(), firstLone = sightings.Find(IsLone).Row, dropped = sightings.RemoveAll(IsLone);
        if (sightings.Count == 0)
        {
            throw new BadInputException($"{path} has no velocities, and no animal is in two frames in a row. " +
                "If a column was not recognised, add --column frame=NAME or --column id=NAME.");
        }

        if (dropped > 0)
        {
            Warnings.Add($"{(dropped == 1 ? "1 position is" : $"{dropped:N0} positions are")} left out, the first in row {firstLone}: " +
                "the animal is in neither frame beside it, so it has no velocity.");
        }

        if (rows.LookAlikes is [var one, var other])
            Warnings.Add($"The ids '{Spelling.Excerpt(one)}' and '{Spelling.Excerpt(other)}' are taken for two animals.");
        if (columns.Time >= 0 && LooksLikeDays(rows.Header[columns.Time]))
            Warnings.Add($"Column {rows.Header[columns.Time]} looks like a spreadsheet's dates, as days. If so, speeds are per day.");
        frames.AddRange(Groups());
        origin = reading.Scenario is null ? FindOrigin() : default;
        Description = Describe(rows, differenced);
    }

    /// <summary>How the table was understood, for the user to check.</summary>
    public string Description { get; }

    /// <summary>The time of the frame last read.</summary>
    public double Time { get; private set; }

    public override int? FrameCount => frames.Count;

    public override IEnumerable<Frame> Frames() => frames.Select(Read);

    /// <summary>A spreadsheet counts days from 1900, which puts 1970 to 2100 in this range.</summary>
    private bool LooksLikeDays(string name) => sightings[0].Time is > 25_569 and < 73_051 &&
        (name.Contains("date", StringComparison.OrdinalIgnoreCase) || name.Contains("stamp", StringComparison.OrdinalIgnoreCase));

    private IEnumerable<(int Start, int End)> Groups()
    {
        for (int start = 0, end = 1; end <= sightings.Count; end++)
        {
            if (end < sightings.Count && sightings[end].Moment == sightings[start].Moment)
                continue;
            yield return (start, end);
            start = end;
        }
    }

    private void Sort()
    {
        Span<Sighting> all = CollectionsMarshal.AsSpan(sightings);
        all.Sort((a, b) => (a.Moment, a.Id, a.Row).CompareTo((b.Moment, b.Id, b.Row)));
        double perFrame = 1 / reading.FramesPerSecond ?? reading.Scenario?.Dt ?? 1;
        foreach (var (start, end) in Groups())
        {
            for (int at = start; at < end; at++)
            {
                all[at].Id = all[at].Id < 0 ? at - start : all[at].Id;
                all[at].Time = columns.Time < 0 ? all[at].Moment * perFrame : all[at].Time;
                if (at > start && all[at].Id == all[at - 1].Id)
                {
                    throw new BadInputException(
                        $"{Path}: rows {all[at - 1].Row} and {all[at].Row} are the same animal in the same frame. " +
                        "Keep one, or name the right columns with --column id=NAME and --column frame=NAME.");
                }
            }
        }
    }

    /// <summary>Fills in velocities from the frames on either side, or from one where a track starts, ends or has a gap.</summary>
    private int Differentiate()
    {
        Span<Sighting> all = CollectionsMarshal.AsSpan(sightings);
        (int Start, int End)[] groups = [.. Groups()];
        ReferenceModel? space = reading.Scenario is { } scenario ? new(scenario) : null;
        int filled = 0;
        for (int group = 0; group < groups.Length; group++)
        {
            int place = Array.BinarySearch(moments, all[groups[group].Start].Moment);
            var (before, after) = (Beside(group - 1, place - 1), Beside(group + 1, place + 1));
            for (int at = groups[group].Start; at < groups[group].End; at++)
            {
                if (!double.IsNaN(all[at].Velocity.X))
                    continue;
                int from = Seek(ref before, at), to = Seek(ref after, at);
                if (from == to)
                    continue;
                if ((from != at && all[from].Time >= all[at].Time) || (to != at && all[to].Time <= all[at].Time))
                {
                    throw new BadInputException(
                        $"{Path}, row {all[at].Row}: the time does not rise with the frames. Mend it, or remove that column.");
                }
                all[at].Velocity = (Offset(from, at) + Offset(at, to)) / (all[to].Time - all[from].Time);
                filled++;
            }
        }

        return filled;

        (int Start, int End) Beside(int group, int place) =>
            group >= 0 && group < groups.Length && sightings[groups[group].Start].Moment == moments[place] ? groups[group] : default;

        // Ids ascend in both frames, so the search never goes back.
        int Seek(ref (int Start, int End) frame, int at)
        {
            while (frame.Start < frame.End && sightings[frame.Start].Id < sightings[at].Id)
                frame.Start++;
            return frame.Start < frame.End && sightings[frame.Start].Id == sightings[at].Id ? frame.Start : at;
        }

        Double3 Offset(int from, int to) =>
            space?.Offset(sightings[from].Position, sightings[to].Position) ?? sightings[to].Position - sightings[from].Position;
    }

    private Double3 FindOrigin()
    {
        var low = Double3.PerAxis(3, axis => sightings.Min(sighting => sighting.Position[axis]));
        double extent = (Double3.PerAxis(3, axis => sightings.Max(sighting => sighting.Position[axis])) - low).Length;
        if (extent == 0 || low.Length < FarOff * extent)
            return default;
        var corner = Double3.PerAxis(3, axis => Math.Floor(low[axis]));
        Warnings.Add(
            $"The positions are far from zero, so they are measured from x = {corner.X}, y = {corner.Y} to keep their precision.");
        return corner;
    }

    private Frame Read((int Start, int End) group)
    {
        ReadOnlySpan<Sighting> seen = CollectionsMarshal.AsSpan(sightings)[group.Start..group.End];
        int dimensions = columns.Dimensions;
        var frame = new Frame([.. sightings[group.Start..group.End].Select(sighting => sighting.Id)], dimensions)
        {
            Step = columns.Frame >= 0 ? (long)seen[0].Moment : Array.BinarySearch(moments, seen[0].Moment),
        };
        for (int at = 0; at < frame.Positions.Length; at++)
        {
            var (row, axis) = Math.DivRem(at, dimensions);
            (frame.Positions[at], frame.Velocities[at]) =
                ((float)(seen[row].Position[axis] - origin[axis]), (float)seen[row].Velocity[axis]);
        }

        traits.CopyTo(frame, seen);
        Time = seen[0].Time;
        return frame;
    }

    private string Describe(TrackRows rows, int differenced)
    {
        string Named(string role, int column) => column < 0 ? "" : $"; {role} in '{rows.Header[column]}'";
        string per = columns.Time >= 0 ? "unit of time" : reading.FramesPerSecond is null ? "frame" : "second";
        return $"a {(columns.IsWide ? "wide" : "long")} {columns.Dimensions}D " +
            $"table{(rows.Animals > 0 ? $" of {rows.Animals:N0} animals" : "")}" +
            Named("frames", columns.Frame) + Named("times", columns.Time) + Named("ids", columns.Id) +
            Named(columns.IsWide ? "the first x" : "x", columns.Animals[0].Position[0]) +
            (differenced > 0 ? $"; velocities from differences, per {per}" : "") +
                (rows.Missing > 0 ? $"; {rows.Missing:N0} gaps" : "");
    }
}
