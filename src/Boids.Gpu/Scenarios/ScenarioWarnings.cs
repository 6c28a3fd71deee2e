using static System.FormattableString;

namespace Boids.Gpu.Scenarios;

/// <summary>What is valid, but unlikely to give what the user wants.</summary>
internal static class ScenarioWarnings
{
    /// <summary>A length is well resolved if it spans this many gaps between neighbouring float32 values.</summary>
    private const double Gaps = 100;

    public static List<string> Of(Scenario scenario)
    {
        List<string> warnings = [];
        World world = scenario.World;
        float farthest = Enumerable.Range(0, world.Dimensions)
            .Max(axis => Math.Max(Math.Abs(world.Low(axis)), Math.Abs(world.High(axis))));
        double gap = farthest - float.BitDecrement(farthest);
        string coarse = Invariant($"The world reaches {farthest:G6}, where float32 positions are {gap:G3} apart: too coarse for");
        const string Remedy = "Shrink world.size, or centre the world on 0 with world.origin.";

        double move = scenario.Speed.Max * scenario.Dt;
        double radius = new NeighborRule[] { scenario.Separation, scenario.Alignment, scenario.Cohesion }
            .Min(rule => rule.Weight != 0 && rule.Radius > 0 ? rule.Radius : double.PositiveInfinity);
        if (move < Gaps * gap)
            warnings.Add(Invariant($"{coarse} a step's move of at most {move:G3}. {Remedy}"));
        else if (radius < Gaps * gap)
            warnings.Add(Invariant($"{coarse} a rule's radius of {radius:G3}. {Remedy}"));

        Walls walls = scenario.Walls;
        if (walls.Margin == 0 && (walls.Push != 0 || walls.Turn != 0) && world.Boundary != Boundary.Open)
            warnings.Add("walls.push and walls.turn do nothing while walls.margin is 0. Give the walls a margin.");
        return warnings;
    }
}
