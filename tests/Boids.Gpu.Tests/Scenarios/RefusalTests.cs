using Boids.Gpu.Scenarios;
using CsCheck;

namespace Boids.Gpu.Tests.Scenarios;

/// <summary>What a wrong scenario is told.</summary>
public class RefusalTests
{
    public static TheoryData<string> NumericKeys =>
        [.. Setting.Keys.Where(key => key.Get(new()) is double or Axes or int or long).Select(key => key.Path)];

    [Fact]
    public void All_problems_come_at_once_in_line_order()
    {
        var refusal = Assert.Throws<BadInputException>(() => Scenario.Parse("""
            dt = nan
            [world]
            size = [0, 100]
            boids = 5

            [separation]
            radius = -1
            wieght = 2
            [speed]
            min = 9
            """));
        Assert.Equal(
            [
                "Line 1: dt is nan, but must be a number from 1e-12 to 1e6.",
                "Line 3: world.size is [0, 100], but must be [x, y], [x, y, z] or one number, each from 1e-6 to 1e12.",
                "Line 4: There is no key 'world.boids'. The nearest is 'boids', which goes above the first [table].",
                "Line 7: separation.radius is -1, but must be 0, or a number from 1e-6 to 1e12.",
                "Line 8: There is no key 'separation.wieght'. The nearest is 'separation.weight'.",
                "Line 10: speed.min is 9, but must not be above speed.max, which is 4.",
            ],
            refusal.Problems);
    }

    [Theory]
    [MemberData(nameof(NumericKeys))]
    public void No_number_may_be_infinite_huge_or_nan(string key) => Assert.All(
        ["nan", "inf", "-inf", "1e30", "-1e30"],
        value => Assert.StartsWith($"Line 1: {key} is ", Assert.Single(Problems($"{key} = {value}"))));

    [Theory]
    [InlineData("boids = 2_000_000_001", "boids is 2000000001")]
    [InlineData("boids = 4294967297", "boids is 4294967297")]
    [InlineData("boids = 2.5", "whole number")]
    [InlineData("boids = 5.000", "thousands")]
    [InlineData("boids = \"5\"", "Leave out the quotes")]
    [InlineData("seed = 99999999999999999999", "seed")]
    [InlineData("seed = 9223372036854775808", "seed")]
    [InlineData("seed = 2024-01-01", "seed is 2024-01-01")]
    [InlineData("name = \"a\\", "Line 1")]
    [InlineData("name = \"a\\u12", "Line 1")]
    [InlineData("noise = 30", "0 to 6.3")]
    [InlineData("name = \"a\\nb\"", "one line of text")]
    [InlineData("cohesion.radius = 1e-9", "cohesion.radius")]
    [InlineData("cohesion.field_of_view = 361", "0 to 360")]
    [InlineData("walls.turn = -181", "-180 to 180")]
    [InlineData("speed.max = 0", "speed.max is 0")]
    [InlineData("start.min_speed = 4", "above start.max_speed")]
    [InlineData("world.size = [1, 2, 3, 4]", "world.size is [1, 2, 3, 4]")]
    [InlineData("world.origin = [1, 2, 3]", "world.origin has 3 numbers")]
    [InlineData("world.origin = 1e11", "walls coincide")]
    [InlineData("world.boundary = \"wrap\"", "periodic, clamp, reflect or open")]
    [InlineData("[[world]]\nsize = 3", "list of tables")]
    [InlineData("seed = 1\nSeed = 2", "Line 2: seed is set twice, first on line 1")]
    [InlineData("base = \"parker\"\nbase = \"havill\"", "base is set twice")]
    [InlineData("base = \"scenario.toml\"", "must be a preset")]
    [InlineData("[world]\nbase = \"parker\"", "top of a scenario file")]
    [InlineData("format_version = 2\nnovelty = 1", "newer release")]
    [InlineData("format_version = 0", "must be 1")]
    [InlineData("bsae = \"parker\"", "nearest is 'base'")]
    [InlineData("version = 1", "nearest is 'format_version'")]
    [InlineData("step = 1", "nearest is 'steps'")]
    [InlineData("boundary = \"open\"", "nearest is 'world.boundary'")]
    [InlineData("[seperation]\nradius = 1\nweight = 1", "nearest is 'separation'")]
    [InlineData("steering.max_froce = 1", "nearest is 'steering.max_force'")]
    [InlineData("max_speed = 1", "nearest is 'speed.max'")]
    public void One_mistake_gets_one_line(string toml, string expected) => Assert.Contains(expected, Assert.Single(Problems(toml)));

    [Theory]
    [InlineData("dt = 0,5", "decimal comma")]
    [InlineData("boids = 5 000", "thousands separator")]
    [InlineData("world.size = [12,5; 10]", "semicolon")]
    [InlineData("world.size = [12,5, 10]", "decimal comma")]
    [InlineData("world.size = [12,5, 10,5]", "decimal comma")]
    [InlineData("base = “parker”", "curly quotes")]
    [InlineData("base = parker", "needs quotes")]
    [InlineData("base = \"C:\\flocks\\a.toml\"", "backslash")]
    [InlineData("My flock, second try", "title")]
    [InlineData("2024 flock", "title")]
    [InlineData("Flock", "title")]
    [InlineData("// a comment", "put # before it")]
    [InlineData("walls.turn = −30", "plain minus")]
    [InlineData("dt\u00A0= 1", "no-break")]
    [InlineData("alignment.relative = TRUE", "lower case")]
    [InlineData("dt = .5", "digit on each side")]
    [InlineData("dt =", "no value")]
    [InlineData("[world", "not valid TOML")]
    public void A_typing_habit_is_named_with_its_line(string line, string cause)
    {
        string problem = Assert.Single(Problems($"seed = 2\n{line}\nsteps = 3\n[speed]\nmax = 5\n"));
        Assert.StartsWith("Line 2: ", problem);
        Assert.Contains(cause, problem);
    }

    [Theory]
    [InlineData("{\n\"boids\": 1,\n\"world\": {\n\"szie\": 1}}", "Line 4: There is no key 'world.szie'")]
    [InlineData("{\"dt\": \"n/a\"}", "dt is \"n/a\"")]
    [InlineData("{\"dt\": null}", "dt is null")]
    [InlineData("{\"dt\": 1e999}", "dt is ")]
    [InlineData("{\"base\": \"scenario.toml\"}", "must be a preset")]
    [InlineData("{\"name\": \"\\ud800\"}", "not valid JSON")]
    [InlineData("{\n\"dt\": 0,5}", "Line 2: This is not valid JSON")]
    [InlineData("{} {}", "not valid JSON")]
    [InlineData("", "not valid JSON")]
    [InlineData("[1]", "is an object")]
    public void Wrong_json_is_refused_alike(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => ScenarioJson.Parse(json)).Message);

    [Fact]
    public void Size_nesting_and_the_list_of_problems_are_limited()
    {
        Assert.Contains("too long", Assert.Single(Problems(new string('#', DocumentLimits.Characters + 1))));
        Assert.Contains("nested", Assert.Single(Problems("dt = " + new string('[', 100_000))));
        Assert.Contains("depth",
            Assert.Throws<BadInputException>(() => ScenarioJson.Parse("{\"dt\":" + new string('[', 100_000))).Message);
        Assert.InRange(Assert.Single(Problems(string.Concat(Enumerable.Repeat("a.", 100_000)) + "a = 1")).Length, 1, 200);
        Assert.Equal(DocumentLimits.Problems + 1, Problems(string.Concat(Enumerable.Repeat("a = 1\n", 20_000))).Count);
    }

    [Fact]
    public void A_damaged_document_is_read_or_refused_but_never_crashes()
    {
        const string Marks = "[]{}=,.\"'#\\\n -+_e0:\0\uFFFD\uD800";
        const string Toml = "base = \"parker\"\ndt = 1.5e-1\nspeed = { min = 1, max = 2 }\n[world]\nsize = [80, 60] # m\n";
        const string Json = """{"base": "parker", "dt": 1.5e-1, "world": {"size": [80, 60]}}""";
        var edit = Gen.Select(Gen.Int[0, 999], Gen.Int[0, 3], Gen.Int[0, Marks.Length - 1]);
        foreach (var (json, edits) in Gen.Select(Gen.Bool, edit.Array[1, 4]).Fixed(3000))
        {
            string text = json ? Json : Toml;
            foreach (var (place, cut, mark) in edits)
                text = text.Remove(place % (text.Length - cut + 1), cut).Insert(place % (text.Length - cut + 1), Marks[mark].ToString());
            Exception error = Record.Exception(() => json ? ScenarioJson.Parse(text) : Scenario.Parse(text));
            Assert.True(error is null or BadInputException { Problems.Count: > 0 }, $"{text}\n{error}");
        }
    }

    [Fact]
    public void A_scenario_made_in_code_is_checked_by_the_same_names()
    {
        var scenario = new Scenario { Update = (UpdateOrder)7, World = new() { Size = default }, Wander = new() { Probability = 2 } };
        Assert.Equal(
            ["update", "world.size", "wander.probability"],
            Assert.Throws<BadInputException>(scenario.Validate).Problems.Select(problem => problem.Split(' ')[0]));
        Assert.Contains("speed.max is null", Assert.Throws<BadInputException>(new Scenario { Speed = null }.Validate).Message);
    }

    [Theory]
    [InlineData("world.size", "[1e8, 100]", "a step's move of at most 4")]
    [InlineData("world.origin", "-1e7", "a step's move")]
    [InlineData("separation.radius", "1e-5", "a rule's radius")]
    [InlineData("walls.push", "1", "walls.margin is 0")]
    public void What_is_valid_but_futile_gets_a_warning(string key, string value, string expected)
    {
        Scenario scenario = new Scenario().Set(key, value);
        scenario.Validate();
        Assert.Contains(expected, Assert.Single(scenario.Warnings()));
    }

    private static IReadOnlyList<string> Problems(string toml) => Assert.Throws<BadInputException>(() => Scenario.Parse(toml)).Problems;
}
