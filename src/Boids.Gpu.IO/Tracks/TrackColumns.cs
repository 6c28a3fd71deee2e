using System.Text.RegularExpressions;

namespace Boids.Gpu.IO;

/// <summary>The columns of one animal of a wide table, or of every animal of a long one.</summary>
internal sealed record MotionColumns(string Label, int[] Position, int[] Velocity);

/// <summary>What the columns of a tracking table mean. A column that is absent is -1.</summary>
internal sealed partial class TrackColumns
{
    public static readonly string[] Roles = ["frame", "time", "id", "x", "y", "z", "vx", "vy", "vz"];

    /// <summary>Names without units and separators. Of several in one table, the earliest here wins.</summary>
    private static readonly Dictionary<string, string[]> Known = new()
    {
        ["frame"] = Words("frame step frames frameid frameidx frameindex framenumber framenum frameno framenr timestep slice"),
        ["time"] = Words("time t seconds times timesec timeseconds timems sec secs timestamp datetime positiont"),
        ["id"] = Words("trackid track trajectory trajectoryid individual individualid animal animalid particle particleid " +
            "fish fishid bird birdid agent agentid boid boidid identity tag tagid id ids"),
        ["x"] = Position('x'),
        ["y"] = Position('y'),
        ["z"] = Position('z'),
        ["vx"] = Velocity('x'),
        ["vy"] = Velocity('y'),
        ["vz"] = Velocity('z'),
    };

    private readonly IReadOnlyList<string> header;
    private readonly IReadOnlyDictionary<string, string> named;
    private readonly string[] names, bare;
    private readonly string path;

    /// <exception cref="BadInputException">The positions cannot be found, or could be in several places.</exception>
    public TrackColumns(IReadOnlyList<string> header, IReadOnlyDictionary<string, string> named, string path)
    {
        (this.header, this.named, this.path) = (header, named, path);
        names = [.. header.Select(ColumnNames.Normalize)];
        bare = [.. names.Select(Bare)];
        (Frame, Time, Id) = (Find("frame"), Find("time"), Find("id"));
        MotionColumns? plain = Motion("", Find);
        List<MotionColumns> labelled = Labelled();
        if (Id < 0 && labelled.Count > 0 && (plain is null || (!named.ContainsKey("x") && labelled.TrueForAll(IsNumbered))))
        {
            (Animals, IsWide) = ([.. plain is null ? labelled : labelled.Prepend(plain)], true);
        }
        else if (plain is not null || labelled.Count == 1)
        {
            Animals = [plain ?? labelled[0]];
        }
        else
        {
            throw new BadInputException(labelled.Count > 1
                ? $"{path} has several positions for each {header[Id]}. Choose one, as in " +
                    $"--column x={header[labelled[0].Position[0]]} --column y={header[labelled[0].Position[1]]}."
                : $"{path} has no columns that are known as x and y. It has {Listed()}. " +
                    "Name them: --column x=NAME --column y=NAME.");
        }
    }

    public int Frame { get; }

    public int Time { get; }

    public int Id { get; }

    public IReadOnlyList<MotionColumns> Animals { get; }

    public bool IsWide { get; }

    public int Dimensions => Animals.Max(animal => animal.Position.Length);

    /// <summary>Whether a line, in lower case, names something for x and something for y.</summary>
    public static bool IsHeader(IReadOnlyList<string> names, IReadOnlyDictionary<string, string> named) =>
        Array.TrueForAll(["x", "y"], role => names.Any(name => LabelOf(name, role, named) is not null ||
            name == named.GetValueOrDefault(role) || Known[role].Contains(Bare(name))));

    private static string[] Words(string words) => words.Split(' ');

    private static string[] Position(char a) =>
        Words($"{a} pos{a} {a}pos position{a} {a}position {a}coord coord{a} centroid{a} {a}centroid center{a} centre{a} " +
            $"c{a} p{a} r{a} {a}px {a}mm {a}cm {a}m {a}wcentroid" + (a == 'x' ? " easting" : a == 'y' ? " northing" : ""));

    private static string[] Velocity(char a) => Words($"v{a} vel{a} {a}vel velocity{a} {a}velocity");

    private static string Bare(string name) => string.Concat(Unit().Replace(name, "").Where(char.IsLetterOrDigit));

    private static bool IsNumbered(MotionColumns animal) => animal.Label.All(char.IsAsciiDigit);

    /// <summary>The animal that a column holds this role for, as 3 in x3 and fish1 in fish1_x.</summary>
    private static string? LabelOf(string name, string role, IReadOnlyDictionary<string, string> named)
    {
        if (named.TryGetValue(role, out string? pattern))
        {
            return pattern.Split('*', 2) is [var before, var after] && name.Length > before.Length + after.Length &&
                name.StartsWith(before, StringComparison.Ordinal) && name.EndsWith(after, StringComparison.Ordinal)
                ? name[before.Length..^after.Length]
                : null;
        }

        Match match = LabelledName().Match(Unit().Replace(name, ""));
        return match.Groups["role"].Value == role && !Known.Values.Any(known => known.Contains(Bare(name)))
            ? match.Groups["label"].Value
            : null;
    }

    [GeneratedRegex(@"\s*(\([^(]*\)|\[[^\[]*\]|/[a-zµ/]+)$")]
    private static partial Regex Unit();

    [GeneratedRegex(
        @"^(?:(?<role>v?[xyz])(?:(?<label>\d+)|[ _.-](?<label>.+))|(?:(?<label>.+)[ _.-]|(?<label>.*\d))(?<role>v?[xyz]))$")]
    private static partial Regex LabelledName();

    private string Listed() => string.Join(", ", header.Take(12)) + (header.Count > 12 ? ", …" : "");

    private int Find(string role)
    {
        if (named.TryGetValue(role, out string? name))
        {
            return name.Contains('*') ? -1 : new ColumnNames(header, path).Find(name) is >= 0 and var place ? place
                : throw new BadInputException($"{path} has no column {name}, which --column names for {role}. It has {Listed()}.");
        }

        int[] found = Known[role].Select(known => Enumerable.Range(0, bare.Length)
            .Where(at => bare[at] == known && !named.Values.Contains(names[at])).ToArray())
                .FirstOrDefault(places => places.Length > 0) ?? [-1];
        return found is [var only] ? only : throw new BadInputException(
            $"{path} has two columns that could be {role}: {header[found[0]]} and {header[found[1]]}. " +
            $"Rename one, or choose with --column {role}=NAME.");
    }

    private List<MotionColumns> Labelled()
    {
        Dictionary<(string Role, string Label), int> places = [];
        foreach (string role in Roles[3..])
        {
            for (int at = 0; at < names.Length; at++)
            {
                if (LabelOf(names[at], role, named) is { } label && !places.TryAdd((role, label), at))
                    throw new BadInputException($"{path} has two columns for the {role} of {label}. Rename or remove one.");
            }
        }

        List<MotionColumns> animals = [];
        foreach (string label in places.Keys.Where(key => key.Role is "x" or "y").Select(key => key.Label).Distinct())
        {
            if (Motion(label, role => places.GetValueOrDefault((role, label), -1)) is { } animal)
                animals.Add(animal);
            else if (Id < 0 && label.All(char.IsAsciiDigit))
                throw new BadInputException($"{path} has only one of x and y for animal {label}. Add the other, or remove it.");
        }

        return animals;
    }

    private MotionColumns? Motion(string label, Func<string, int> find)
    {
        int[] position = [.. Roles[3..6].Select(find).TakeWhile(place => place >= 0)];
        if (position.Length < 2)
            return null;
        int[] velocity = [.. Roles[6..(6 + position.Length)].Select(find)];
        return velocity.All(place => place >= 0) ? new(label, position, velocity)
            : velocity.All(place => place < 0) ? new(label, position, [])
            : throw new BadInputException($"{path} has {header[velocity.Max()]} but no {Roles[6 + Array.IndexOf(velocity, -1)]}. " +
                "Give a velocity for every axis, or for none.");
    }
}
