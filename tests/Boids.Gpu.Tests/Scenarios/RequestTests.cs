namespace Boids.Gpu.Tests.Scenarios;

/// <summary>What --set, --boids, --steps and --seed mean.</summary>
public class RequestTests
{
    [Fact]
    public void Boids_keeps_the_density()
    {
        Scenario scenario = ScenarioRequest.Resolve("priante", [], boids: 1200, steps: 0, seed: -3);
        Assert.Equal((1200, 0, -3), (scenario.Boids, scenario.Steps, scenario.Seed));
        Assert.Equal((new Axes(1800, 1800), new Axes(-900)), (scenario.World.Size, scenario.World.Origin));
    }

    [Theory]
    [InlineData("world.size=[100,100]", 100, -450)]
    [InlineData("World.Size = [900, 900]", 900, -450)]
    [InlineData("world={size=[50,50]}", 50, -450)]
    [InlineData("world.origin=5", 1800, 5)]
    [InlineData("boids=1200", 900, -450)]
    public void What_is_set_is_not_rescaled(string set, double side, double origin)
    {
        World world = ScenarioRequest.Resolve("priante", [set], boids: 1200, null, null).World;
        Assert.Equal((new Axes(side, side), new Axes(origin)), (world.Size, world.Origin));
    }

    [Fact]
    public void Only_the_outcome_of_the_sets_must_be_valid()
    {
        Assert.Equal(new Speed { Min = 5, Max = 9 },
            ScenarioRequest.Resolve("reynolds", ["speed.min=5", "speed.max=9"], null, null, null).Speed);
        Assert.Equal(9, new Scenario().Set("speed.min", "5").Set("speed.max", "9").Speed.Max);
    }

    [Fact]
    public void All_problems_come_at_once_each_with_its_option()
    {
        var refusal = Assert.Throws<BadInputException>(() =>
            ScenarioRequest.Resolve("reynolds", ["noise", "cohesion.raduis=3", "dt=nan"], boids: 0, steps: -1, seed: null));
        Assert.Equal(
            [
                "--set: 'noise' is not KEY=VALUE, as in separation.radius=8.",
                "--set: There is no key 'cohesion.raduis'. The nearest is 'cohesion.radius'.",
                "--set: dt is nan, but must be a number from 1e-12 to 1e6.",
                "--boids: boids is 0, but must be a whole number from 1 to 2e9.",
                "--steps: steps is -1, but must be a whole number from 0 up.",
            ],
            refusal.Problems);
    }

    [Theory]
    [InlineData("name", "my flock = 2 # best", "\"my flock = 2 # best\"")]
    [InlineData("name", "2024", "\"2024\"")]
    [InlineData("name", "'quoted'", "\"quoted\"")]
    [InlineData("start.velocity", "Box_Direction", "\"box-direction\"")]
    [InlineData("world.boundary", "\"clamp\"", "\"clamp\"")]
    [InlineData("alignment.relative", "True", "true")]
    [InlineData("boids", "1e6", "1000000")]
    [InlineData("boids", "1_000", "1000")]
    [InlineData("dt", ".5", "0.5")]
    [InlineData("noise", "6.2832", "6.2832")]
    [InlineData("separation.radius", "0", "0")]
    [InlineData("world.size", "[1,2.5,3]", "[1, 2.5, 3]")]
    public void Set_reads_a_value_as_typed(string key, string value, string expected) =>
        Assert.Equal([(key, expected)],
            new Scenario().Set(key, value).DifferencesFrom(new()).Select(change => (change.Key, change.Value)));

    [Theory]
    [InlineData("dt", "0,5", "decimal comma")]
    [InlineData("dt", "", "dt is empty")]
    [InlineData("dt", "0", "dt is 0")]
    [InlineData("dt", "1\nseed = 4", "must be a number")]
    [InlineData("boids", "5.000", "thousands")]
    [InlineData("world", "3", "size, origin, boundary")]
    [InlineData("world.boundary", "1", "periodic, clamp, reflect or open")]
    [InlineData("world.size", "[[[[[[[[[[[[1]]]]]]]]]]]]", "world.size is")]
    [InlineData("base", "parker", "top of a scenario file")]
    public void Set_refuses_with_the_cause(string key, string value, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => new Scenario().Set(key, value)).Message);

    [Fact]
    public void One_number_resizes_a_cube_without_flattening_it() =>
        Assert.Equal(new Axes(80, 80, 80), Scenario.Preset("parker-3d").Set("world.size", "80").World.Size);
}
