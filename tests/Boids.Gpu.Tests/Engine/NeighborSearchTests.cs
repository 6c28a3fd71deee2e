using Boids.Gpu.Validation;

namespace Boids.Gpu.Tests.Engine;

/// <summary>The short cuts that <c>simd</c> takes to find neighbours, against <c>cpu</c>, which takes none, and the reference.</summary>
public class NeighborSearchTests
{
    public static MatrixTheoryData<int, int> Counts => new([1, 7, 8, 14, 15, 40], [2, 3]);

    private static Scenario Dense => new() { Boids = 3000, World = new() { Size = new(150, 75) } };

    // Columns are an eighth of the cutoff of 15, so these radii end just inside one, just past it, and past half of them.
    [Theory]
    [InlineData(0.5, 360)]
    [InlineData(1.87, 360)]
    [InlineData(1.95, 360)]
    [InlineData(5.6, 200)]
    [InlineData(7.4, 360)]
    [InlineData(8, 360)]
    public void Skipping_separation_in_far_columns_loses_no_pair(double radius, double view) =>
        AssertRight(Dense with { Separation = Dense.Separation with { Radius = radius, FieldOfView = view } });

    [Fact]
    public void The_species_that_keeps_furthest_apart_decides_which_columns_are_far() => AssertRight(Dense with
    {
        Species = [new() { Name = "close", SeparationRadius = 1 }, new() { Name = "aloof", Count = 1000, SeparationRadius = 7 }],
    });

    [Theory]
    [MemberData(nameof(Counts))]
    public void Any_number_of_nearest_neighbours_is_found(int count, int dimensions) => AssertRight(new()
    {
        Boids = 600,
        World = new() { Size = dimensions == 3 ? new(150, 120, 100) : new(400, 300) },
        Neighbors = new() { By = Neighborhood.Nearest, Count = count },
    });

    private static void AssertRight(Scenario scenario)
    {
        DeterminismTests.AssertSameBits(scenario, steps: 2);
        Assert.True(Comparison.StepByStep(Devices.Get("simd"), scenario, start: null, steps: 1, Devices.Token).Passed);
    }
}
