using Boids.Gpu.Scenarios;

namespace Boids.Gpu.Server;

/// <summary>The scenarios of examples/, which the build embeds with their grids.</summary>
internal static class Examples
{
    private const string Folder = "examples/";

    /// <summary>Each is summed up by the comment that heads its file.</summary>
    public static IReadOnlyList<Preset> All { get; } =
    [
        .. typeof(Examples).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal) && name.EndsWith(".toml", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal).Select(name => Load(name[Folder.Length..])),
    ];

    private static Preset Load(string file)
    {
        string toml = Text(file);
        var draft = new ScenarioDraft(new()) { ReadGrid = path => new NumberTable(path, Text(Path.GetFileName(path))) };
        draft.Apply(TomlInput.Read(toml, new(file)), new(file));
        IEnumerable<string> comment = toml.Split('\n').TakeWhile(line => line.StartsWith('#')).Select(line => line[1..].Trim());
        return new(draft.Finish() with { Name = Path.GetFileNameWithoutExtension(file) }, string.Join(' ', comment));
    }

    private static string Text(string file)
    {
        using var reader = new StreamReader(typeof(Examples).Assembly.GetManifestResourceStream(Folder + file)!);
        return reader.ReadToEnd();
    }
}
