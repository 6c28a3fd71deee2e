using System.Reflection;
using Boids.Gpu.Scenarios;
using CsCheck;

namespace Boids.Gpu.Tests.Scenarios;

public class RoundTripTests
{
    public static TheoryData<string> PresetNames => [.. Scenario.PresetNames];

    [Theory]
    [MemberData(nameof(PresetNames))]
    public void A_preset_is_valid_and_survives_both_formats(string name)
    {
        foreach (Scenario scenario in new[] { Scenario.Load(name), Scenario.Load(name).ScaledTo(1_000_000) })
        {
            Assert.Empty(scenario.Warnings());
            Assert.Equal(scenario, Scenario.Parse(scenario.ToToml()));
            Assert.Equal(scenario, ScenarioJson.Parse(ScenarioJson.Write(scenario)));
        }
    }

    [Fact]
    public void Any_name_seed_and_number_survives_exactly()
    {
        string[] pieces = ["a", " ", "\"", "'", "\\", "#", "é", "鳥", "🐦", "\uFFFD", "\uFFFF", "\uFEFF", "\u2028", "“", "="];
        Gen<string> names = Gen.Int[0, pieces.Length - 1].Select(at => pieces[at]).Array[0, 8].Select(parts => string.Concat(parts));
        Gen<double> weights = Gen.Select(Gen.Double[-1, 1], Gen.Int[-320, 6], (digits, power) => digits * Math.Pow(10, power));
        Gen<long> seeds = Gen.Int[0, 2].Select(Gen.Long, (pick, any) => new[] { any, long.MinValue, long.MaxValue }[pick]);
        var cases = Gen.Select(names, seeds, weights, Gen.Double[1e-6, 1e12], Gen.Int[1, 3]);
        foreach (var (name, seed, weight, side, axes) in cases.Fixed(300))
        {
            Axes size = axes switch { 1 => new(side), 2 => new(side, 1), _ => new(1, 1, side) };
            var scenario =
                new Scenario { Name = name, Seed = seed, Cohesion = new() { Weight = weight }, World = new() { Size = size } };
            Assert.Equal(scenario, Scenario.Parse(scenario.ToToml()));
            Assert.Equal(scenario, ScenarioJson.Parse(ScenarioJson.Write(scenario)));
        }
    }

    [Fact]
    public void Every_settable_property_is_a_setting() => AssertCovered(typeof(Scenario), Setting.Top);

    [Fact]
    public void Differences_name_the_keys_and_both_values()
    {
        Scenario other = new Scenario().Set("world.boundary", "open").Set("seed", "7");
        Assert.Equal([new("seed", "1", "7"), new("world.boundary", "\"periodic\"", "\"open\"")], new Scenario().DifferencesFrom(other));
        Assert.Empty(other.DifferencesFrom(other with { }));
    }

    private static void AssertCovered(Type record, IReadOnlyList<Setting> settings)
    {
        // A custom rule is code, which no file can hold.
        Dictionary<string, PropertyInfo> settable = record.GetProperties()
            .Where(property => property.CanWrite && property.PropertyType != typeof(CustomRule))
            .ToDictionary(property => Spelling.Words(property.Name, '_'));
        Assert.Equal(settable.Keys.Order(), settings.Select(setting => setting.Name).Order());
        foreach (Setting table in settings.Where(setting => setting.Kind is null))
            AssertCovered(settable[table.Name].PropertyType, table.Children);
        foreach (Setting list in settings.Where(setting => setting.Kind is TablesKind))
            AssertCovered(settable[list.Name].PropertyType.GenericTypeArguments[0], ((TablesKind)list.Kind).Keys);
    }
}
