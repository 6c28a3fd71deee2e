using Boids.Gpu.Scenarios;

namespace Boids.Gpu.Tests.Scenarios;

/// <summary>Holds the manual and the examples to the code.</summary>
public class DocsTests
{
    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.toml").Select(Path.GetFileNameWithoutExtension)];

    [Fact]
    public void The_table_of_keys_is_as_Approved() => AssertTable(
        "docs/scenarios.md",
        ["key", "default", "allowed", "meaning"],
        Setting.Keys.SelectMany(RowsOf));

    [Fact]
    public void The_table_of_presets_is_as_Approved()
    {
        Scenario[] presets = [.. Scenario.PresetNames.Select(Scenario.Preset)];
        AssertTable(
            "docs/models.md",
            ["key", .. presets.Select(preset => $"`{preset.Name}`")],
            Setting.Keys.Where(key => key.Path != "name" && presets.DistinctBy(key.Get).Count() > 1)
                .Select(key => presets.Select(preset => key.Spell(preset).Trim('"')).Prepend($"`{key.Path}`")));
    }

    [Fact]
    public void The_manuals_scenarios_can_be_read()
    {
        Assert.Equal(5000, Scenario.Parse(Assert.Single(Blocks("docs/scenarios.md", "toml"))).Boids);
        Assert.Equal(5000, ScenarioJson.Parse(Assert.Single(Blocks("docs/scenarios.md", "json"))).Boids);
    }

    [Fact]
    public void The_manual_defines_every_metric() => Assert.All(
        typeof(FlockMetrics).GetProperties(),
        metric => Assert.Contains($"| `{Spelling.Words(metric.Name, '_')}` |", Repository.Read("docs/models.md")));

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_is_listed_and_runs(string name)
    {
        Assert.Contains($"{name}.toml", Repository.Read("docs/scenarios.md"));
        Scenario scenario = Example(name);
        Assert.Equal(name, scenario.Name);
        Assert.Empty(scenario.Warnings());

        using var flock = new Simulation(scenario);
        string start = flock.Capture().Hash();
        flock.Step(2, TestContext.Current.CancellationToken);
        Assert.NotEqual(start, flock.Capture().Hash());
        Assert.All(flock.Positions.ToArray(), position => Assert.True(float.IsFinite(position)));
    }

    [Theory]
    [InlineData("separation-only", "alignment cohesion")]
    [InlineData("alignment-only", "separation cohesion")]
    [InlineData("cohesion-only", "separation alignment")]
    [InlineData("no-separation", "separation")]
    [InlineData("no-alignment", "alignment")]
    [InlineData("no-cohesion", "cohesion")]
    public void A_rule_example_switches_off_what_its_name_says(string name, string off) => Assert.Equal(
        off.Split(' ').Aggregate(new Scenario { Name = name }, (scenario, rule) => scenario.Set($"{rule}.weight", "0")), Example(name));

    private static IEnumerable<string[]> RowsOf(Setting key) =>
    [
        [$"`{key.Path}`", $"`{key.Spell(new())}`", key.Kind.Expected, key.Doc],
        .. from own in (key.Kind as TablesKind)?.Keys ?? []
           let value = own.In(((TablesKind)key.Kind).NewItem())
           let shown = value is null ? "not set" : $"`{TomlOutput.Spell(own.Kind.Write(value))}`"
           select new[] { $"`{own.At("N").Path}`", shown, own.Kind.Expected, own.Doc },
    ];

    private static Scenario Example(string name) => Scenario.Load(Repository.PathOf($"examples/{name}.toml"));

    private static IEnumerable<string> Blocks(string page, string language) =>
        Repository.Read(page).Split($"```{language}\n").Skip(1).Select(block => block.Split("```")[0]);

    private static void AssertTable(string page, string[] header, IEnumerable<IEnumerable<string>> rows)
    {
        const string Begin = "<!-- Generated: see DocsTests. -->\n", End = "<!-- End of generated text. -->";
        string text = Repository.Read(page);
        string table = string.Concat(rows.Prepend(header.Select(_ => "---")).Prepend(header)
            .Select(row => $"| {string.Join(" | ", row)} |\n"));
        Repository.AssertApproved(page, $"{text.Split(Begin)[0]}{Begin}\n{table}\n{End}{text.Split(End)[1]}");
    }
}
