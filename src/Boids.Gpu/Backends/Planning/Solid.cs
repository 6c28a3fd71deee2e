using Boids.Gpu.Backends.Reference;

namespace Boids.Gpu.Backends;

/// <summary>An obstacle as every backend sees it, rounded to float32: a segment with a radius, or with none a box's corners.</summary>
internal readonly record struct Solid(Double3 A, Double3 B, double Radius)
{
    public static Solid[] In(Scenario scenario) => [.. scenario.Obstacles.Select(obstacle => Of(obstacle, scenario.World.Dimensions))];

    public double Low(int axis) => Math.Min(A[axis], B[axis]) - Radius;

    public double High(int axis) => Math.Max(A[axis], B[axis]) + Radius;

    private static Solid Of(Obstacle obstacle, int dimensions)
    {
        Double3 Corner(double side) => Double3.PerAxis(dimensions, k => (float)(obstacle.Center[k] + (side * obstacle.Size[k])));
        return obstacle.Shape switch
        {
            Shape.Box => new(Corner(-0.5), Corner(0.5), 0),
            Shape.Sphere => new(Corner(0), Corner(0), (float)obstacle.Radius),
            _ => new(Double3.Rounded(obstacle.From, dimensions), Double3.Rounded(obstacle.To, dimensions), (float)obstacle.Radius),
        };
    }
}

/// <summary>The distances that keep boids out of solids in spite of rounding.</summary>
internal static class Clearances
{
    /// <summary>At least eight times float32's spacing, as a share of a number.</summary>
    private const double Roundings = 1.0 / (1 << 20);

    public static float Skin(Scenario scenario) => (float)(Roundings * ((8 * LongestMove(scenario)) + Solid.In(scenario)
        .SelectMany(solid => Axes(scenario).Select(axis => Math.Max(-solid.Low(axis), solid.High(axis)))).Append(Extent(scenario)).Max()));

    /// <summary>On a slope, rounding a boid's place also changes the ground's height there.</summary>
    public static float GroundSkin(Scenario scenario)
    {
        ValueList<double> heights = scenario.Terrain.Heights;
        var (columns, rows) = TerrainSize(scenario.Terrain);
        double tallest = 0, steepest = 0;
        for (int at = 0; at < heights.Count; at++)
        {
            double east = at % columns == 0 ? 0 : Math.Abs(heights[at] - heights[at - 1]) * (columns - 1);
            double north = at < columns ? 0 : Math.Abs(heights[at] - heights[at - columns]) * (rows - 1);
            (tallest, steepest) = (Math.Max(tallest, Math.Abs(heights[at])), Math.Max(steepest, east + north));
        }

        return (float)(Roundings * (tallest + steepest + Extent(scenario)));
    }

    /// <summary>Beyond this gap, an obstacle cannot affect a boid's step.</summary>
    public static double Influence(Scenario scenario) => (4 * Skin(scenario)) + (1.001 * Math.Max(
        LongestMove(scenario), scenario.Avoidance.Margin + (scenario.Avoidance.LookAhead * TopSpeed(scenario))));

    public static (int Columns, int Rows) TerrainSize(Terrain terrain) =>
        terrain.Heights.Count == 0 ? (0, 0)
        : terrain.Columns == 0 ? (terrain.Heights.Count, 1)
        : (terrain.Columns, terrain.Heights.Count / terrain.Columns);

    private static double LongestMove(Scenario scenario)
    {
        double push = scenario.Walls.PushAfterLimit ? scenario.Dt * Math.Abs(scenario.Walls.Push) : 0;
        double gust = scenario.Wind.Values.Select(Math.Abs).Append(0).Max();
        double steady = Double3.Rounded(scenario.Wind.Velocity, scenario.World.Dimensions).Length;
        return scenario.Dt * (TopSpeed(scenario) + steady + (Math.Sqrt(3) * (push + gust)));
    }

    private static double TopSpeed(Scenario scenario) => scenario.Kinds.Max(kind => kind.Speed.Max);

    private static double Extent(Scenario scenario) =>
        Axes(scenario).Max(axis => Math.Max(-scenario.World.Low(axis), scenario.World.High(axis)));

    private static IEnumerable<int> Axes(Scenario scenario) => Enumerable.Range(0, scenario.World.Dimensions);
}
