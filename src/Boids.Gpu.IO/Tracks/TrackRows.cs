using System.Globalization;
using System.Runtime.InteropServices;
using Boids.Gpu.Backends.Reference;

namespace Boids.Gpu.IO;

/// <summary>One animal at one moment. What the table does not say is NaN.</summary>
internal record struct Sighting(double Moment, double Time, int Id, int Row, Double3 Position, Double3 Velocity);

/// <summary>Reads a whole tracking table, since its rows may come in any order.</summary>
internal sealed class TrackRows
{
    public const int MostSightings = 20_000_000;

    private static readonly Double3 Unknown = new(double.NaN, double.NaN, double.NaN);

    /// <summary>Only those in which day and month cannot be taken for each other.</summary>
    private static readonly string[] DateFormats =
    [
        .. from date in (string[])["yyyy-MM-dd'T'", "yyyy-MM-dd ", "yyyy/M/d ", "d.M.yyyy ", "d MMM yyyy ", "d-MMM-yyyy "]
           select date + "H:mm:ss.FFFFFFFK",
    ];

    private readonly TableReader table;
    private readonly Dictionary<string, int> ids = [];
    private DateTimeOffset? firstDate;

    public TrackRows(Stream file, string path, TrackReading reading)
    {
        using var reader = new TableReader(file, path, names => TrackColumns.IsHeader(names, reading.Columns),
            "x and y, or x1, y1, x2, y2 and so on. For other names, give --column x=NAME --column y=NAME");
        (table, Columns) = (reader, new TrackColumns(reader.Header, reading.Columns, path));
        Traits = new(table, path, reading.Scenario);
        table.SkipUnits(Columns.Animals[0].Position[0]);
        for (int row = 0; table.NextRow(); row++)
        {
            reading.Stopping.ThrowIfCancellationRequested();
            ReadRow(row);
            if (Sightings.Count > MostSightings)
                throw new BadInputException($"{path} has more than {MostSightings:N0} positions. Split it by time.");
        }

        if (Sightings.Count == 0 && Missing > 0)
        {
            int[] needed = [.. Columns.Animals[0].Position, .. Columns.Id < 0 ? (int[])[] : [Columns.Id]];
            throw new BadInputException($"{path} holds no boids: every row has a gap in " +
                $"{string.Join(" or ", needed.Select(column => Header[column]))}. Remove a column that is empty.");
        }

        NumberAnimals();
    }

    public TrackColumns Columns { get; }

    public TrackTraits Traits { get; }

    public IReadOnlyList<string> Header => table.Header;

    public List<Sighting> Sightings { get; } = [];

    /// <summary>Every frame number or time in the table, also those at which nobody was seen.</summary>
    public HashSet<double> Moments { get; } = [];

    /// <summary>How many positions were gaps, or belonged to no animal.</summary>
    public long Missing { get; private set; }

    /// <summary>Two ids that may be one animal's, typed in two ways.</summary>
    public string[]? LookAlikes =>
        ids.Keys.GroupBy(name => name.TrimEnd('.', ',', ' '), StringComparer.OrdinalIgnoreCase)
            .Select(alike => alike.Take(2).ToArray()).FirstOrDefault(alike => alike.Length == 2);

    public int Animals => Columns.IsWide ? Columns.Animals.Count : ids.Count;

    private void ReadRow(int row)
    {
        double time = Columns.Time < 0 ? double.NaN : ReadTime();
        double moment = Columns.Frame >= 0 ? ReadFrame() : Columns.Time >= 0 ? time : Columns.IsWide ? row : 0;
        Moments.Add(moment);
        for (int animal = 0; animal < Columns.Animals.Count; animal++)
        {
            Double3 position = ReadVector(Columns.Animals[animal].Position), velocity = ReadVector(Columns.Animals[animal].Velocity);
            if (double.IsNaN(position.X) || (Columns.Id >= 0 && table.IsGap(Columns.Id) && table.Text(Columns.Id) != "-"))
            {
                Missing++;
            }
            else
            {
                int id = Columns.IsWide ? animal : Columns.Id < 0 ? -1 : ReadId();
                Sightings.Add(new(moment, time, id, (int)table.Row, position, velocity));
                if (!Columns.IsWide)
                    Traits.ReadRow();
            }
        }
    }

    private int ReadId()
    {
        string name = table.Text(Columns.Id);
        return ids.TryGetValue(name, out int id) ? id : ids[name] = ids.Count;
    }

    private double ReadFrame() =>
        table.Number<double>(Columns.Frame) is var frame && double.IsInteger(frame) && Math.Abs(frame) <= 1L << 53
            ? frame
            : throw table.BadCell(Columns.Frame, $"{frame} is not a whole number. If the column holds times, add --column time=NAME.");

    private double ReadTime()
    {
        string text = table.Text(Columns.Time);
        if (!text.Contains(':'))
        {
            return table.Number<double>(Columns.Time) is var time && double.IsFinite(time)
                ? time
                : throw table.BadCell(Columns.Time, "the time is missing or infinite.");
        }

        if (DateTimeOffset.TryParseExact(
            text.Replace(',', '.'), DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date))
        {
            return (date - (firstDate ??= date)).TotalSeconds;
        }
        return TimeSpan.TryParseExact(
            text.Replace(',', '.'), [@"h\:mm\:ss\.FFFFFFF", @"h\:mm\:ss"], CultureInfo.InvariantCulture, out var clock)
            ? clock.TotalSeconds
            : throw table.BadCell(Columns.Time, "a time must be a number, or be written as 13:05:09.25 or 2024-01-31T13:05:09.25.");
    }

    private Double3 ReadVector(int[] columns)
    {
        if (columns.Length == 0)
            return Unknown;
        var vector = new Double3(ReadValue(columns[0]), ReadValue(columns[1]), columns.Length == 3 ? ReadValue(columns[2]) : 0);
        return double.IsNaN(vector.X + vector.Y + vector.Z) ? Unknown : vector;
    }

    private double ReadValue(int column) => table.IsGap(column) ? double.NaN
        : table.Number<double>(column) is var value && Math.Abs(value) <= Scenarios.Bounds.Length ? value
        : throw table.BadCell(column, $"{value} is beyond ±1e12.");

    /// <summary>
    /// Ids that are all whole numbers are kept, however they are spelled. Others are numbered as they first appear.
    /// </summary>
    private void NumberAnimals()
    {
        const NumberStyles Whole = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        int[] numbers = new int[ids.Count];
        if (ids.Count == 0 || !ids.All(id => int.TryParse(id.Key, Whole, CultureInfo.InvariantCulture, out numbers[id.Value])))
            return;
        foreach (ref Sighting sighting in CollectionsMarshal.AsSpan(Sightings))
            sighting.Id = numbers[sighting.Id];
    }
}
