using Boids.Gpu.Backends;
using Boids.Gpu.Kernels;
using Boids.Gpu.Validation;
using CsCheck;

namespace Boids.Gpu.Tests.Engine;

public class GridTests
{
    [Theory]
    [InlineData(Boundary.Periodic, 1e5, 0)]
    [InlineData(Boundary.Periodic, 1e9, 0)]
    [InlineData(Boundary.Clamp, 1e12, 0)]
    [InlineData(Boundary.Reflect, 1e9, -5e8)]
    [InlineData(Boundary.Open, 100, -1e5)]
    public void Time_and_memory_follow_a_flock_that_fills_a_corner(Boundary boundary, double size, double origin)
    {
        Scenario compact = new Scenario().ScaledTo(100_000);
        Frame flock = StartState.FromSeed(compact, 1);
        Grid grid = GridPlan.For(compact with { World = new() { Size = new(size, size), Origin = new(origin), Boundary = boundary } });

        int[] counts = new int[grid.Cells];
        for (int boid = 0; boid < flock.Count; boid++)
            counts[grid.Cell(new Vec<Lane, No>(flock.Positions[2 * boid], flock.Positions[(2 * boid) + 1], 0f)).Integer]++;

        Assert.InRange(grid.Cells, 1, 4 * flock.Count);
        Assert.InRange(counts.Max(), 1, 120);
    }

    [Fact]
    public void No_neighbour_is_missed_where_float32_is_coarse()
    {
        var worlds =
            from exponent in Gen.Int[20, 90]
            from origin in Pick.From(0, -0.5, -1, -0.9)
            from place in Pick.From(0, 1, 0.37)
            from boundary in Gen.Enum<Boundary>()
            from seed in Gen.Long
            select (Size: 7.3 * Math.Pow(10, exponent / 10.0), origin, place, boundary, seed);
        foreach (var (size, origin, place, boundary, seed) in worlds.Fixed(200))
        {
            var world = new World { Size = new(size, size), Origin = new(origin * size), Boundary = boundary };
            Scenario scenario = ValidationCases.In(world.Size, radius: 14.9) with { World = world, Boids = 150, Seed = seed };
            Frame start = StartState.FromSeed(scenario with { World = new() { Size = new(160, 160), Origin = new(-80) } }, 1);
            foreach (ref float coordinate in start.Positions)
            {
                double placed = world.Low(0) + (place * world.Length(0)) + coordinate;
                coordinate = boundary == Boundary.Periodic ? world.Wrap(placed, 0) : (float)Math.Clamp(placed, world.Low(0), world.High(0));
            }

            using var fast = new Simulation(scenario, Devices.Get("simd"), start);
            using var reference = new Simulation(scenario, Devices.Get("reference"), start);
            Assert.True(reference.CountNeighbors().SequenceEqual(fast.CountNeighbors()), $"{world}, at {place}");
        }
    }
}
