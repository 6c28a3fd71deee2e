using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Validation;

namespace Boids.Gpu.Tests.Engine;

public class SolidTests
{
    private static readonly SimulationOptions Simd = new() { Backend = Backend.Simd, Threads = 1 };

    public static MatrixTheoryData<int, Boundary> Worlds => new([2, 3], Enum.GetValues<Boundary>());

    [Theory]
    [MemberData(nameof(Worlds))]
    public void No_boid_is_ever_inside_an_obstacle_or_under_the_terrain(int dimensions, Boundary boundary)
    {
        Scenario all = WorldCases.Everything(dimensions);
        foreach (int seed in (int[])[1, 2, 3])
        {
            Scenario careful = all with { Seed = seed, World = all.World with { Boundary = boundary } };
            Scenario reckless =
                careful with { Avoidance = new() { Weight = 0 }, Energy = new(), Speed = new() { Min = 3, Max = 3 }, Dt = 4 * seed };

            Assert.Equal(0, Trespasses(careful, careful));
            Assert.Equal(0, Trespasses(reckless, careful));
            Assert.True(Trespasses(careful with { Obstacles = [], Terrain = new() }, careful) > 100);
        }
    }

    [Fact]
    public void A_boid_does_not_jump_a_thin_wall()
    {
        Scenario scenario = new()
        {
            Dt = 10,
            Avoidance = new() { Weight = 0 },
            Obstacles = [new() { Shape = Shape.Box, Center = new(50), Size = new(0.01, 200) }],
        };
        using var flock = new Simulation(scenario, ValidationCases.FrameOf([30, 50, 3, 1]), Simd);

        flock.Step(1, Devices.Token);

        Assert.InRange(flock.Positions[0], 49.99, 49.995);
        Assert.Equal(60, flock.Positions[1]);
    }

    [Theory]
    [InlineData(5, false)]
    [InlineData(0, true)]
    public void Looking_ahead_turns_a_boid_before_it_strikes(double weight, bool strikes)
    {
        Scenario scenario = new() { Avoidance = new() { Weight = weight }, Obstacles = [new() { Center = new(50), Radius = 10 }] };
        using var flock = new Simulation(scenario, ValidationCases.FrameOf([5, 52, 4, 0]), Simd);
        double closest = double.MaxValue;

        for (int step = 0; step < 20; step++)
        {
            flock.Step(1, Devices.Token);
            closest = Math.Min(closest, double.Hypot(flock.Positions[0] - 50, flock.Positions[1] - 50) - 10);
        }

        Assert.Equal(strikes, closest < 0.5);
    }

    [Fact]
    public void A_start_with_no_room_or_in_a_solid_is_refused()
    {
        Scenario filled = new() { Obstacles = [new() { Radius = 500 }] }, hilly = new() { Terrain = new() { Heights = [0, 40] } };
        Frame low = ValidationCases.FrameOf([90, 30, 1, 0]);

        Assert.Contains("no room", Assert.Throws<BadInputException>(() => new Simulation(filled, Simd)).Message, StringComparison.Ordinal);
        Assert.Contains(
            "inside obstacle 1", Assert.Throws<BadInputException>(() => new Simulation(filled, low, Simd)).Message,
            StringComparison.Ordinal);
        Assert.Contains(
            "under the terrain", Assert.Throws<BadInputException>(() => new Simulation(hilly, low, Simd)).Message,
            StringComparison.Ordinal);
    }

    /// <summary>How often a boid of one scenario is in the solids of another.</summary>
    private static int Trespasses(Scenario scenario, Scenario judge)
    {
        var solids = new ReferenceSolids(judge);
        using var flock = new Simulation(scenario, Simd);
        int trespasses = 0;
        for (int step = 0; step < 150; step++, flock.Step(1, Devices.Token))
        {
            for (int row = 0; row < scenario.Boids; row++)
            {
                Double3 p = Double3.Row(flock.Positions, row, scenario.World.Dimensions);
                trespasses += solids.Clearance(p) >= 0
                    && Enumerable.Range(0, judge.Obstacles.Count).All(at => solids.Surface(at, p).Gap > 0) ? 0 : 1;
            }
        }

        return trespasses;
    }
}
