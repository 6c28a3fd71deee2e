namespace Boids.Gpu.Backends.Reference;

/// <summary>Obstacles, terrain and wind as docs/worlds.md states them. Every obstacle is looked at for every boid.</summary>
internal sealed class ReferenceSolids(Scenario scenario)
{
    private readonly Solid[] solids = Solid.In(scenario);
    private readonly World world = scenario.World;
    private readonly Avoidance avoidance = scenario.Avoidance;
    private readonly double skin = Clearances.Skin(scenario), groundSkin = Clearances.GroundSkin(scenario);
    private readonly int up = scenario.World.Dimensions - 1;

    public Double3 Up => Double3.PerAxis(world.Dimensions, k => k == up ? 1 : 0);

    public static float Ceiling(World world) =>
        world.Boundary == Boundary.Open ? float.MaxValue : MathF.BitDecrement(world.High(world.Dimensions - 1));

    /// <summary>The distance to an obstacle's surface, which is not positive inside it, and the way out.</summary>
    public (double Gap, Double3 Normal) Surface(int obstacle, Double3 p)
    {
        var (a, b, radius) = solids[obstacle];
        Double3 closest = radius == 0 ? new(Math.Clamp(p.X, a.X, b.X), Math.Clamp(p.Y, a.Y, b.Y), Math.Clamp(p.Z, a.Z, b.Z))
            : a == b ? a
            : a + (Math.Clamp((p - a).Dot(b - a) / (b - a).Dot(b - a), 0, 1) * (b - a));
        return ((p - closest).Length - radius, (p - closest).Unit);
    }

    /// <summary>The height above the ground; infinite if there is none.</summary>
    public double Clearance(Double3 p)
    {
        var (columns, rows) = Clearances.TerrainSize(scenario.Terrain);
        return columns == 0 ? double.PositiveInfinity : p[up] - Sample(scenario.Terrain.Heights, [columns, rows], p, 0, 1);
    }

    public bool Touches(Double3 p) => Surfaces(p).Any(surface => surface.Gap < skin);

    public bool IsFree(Double3 p) => Clearance(p) >= groundSkin && !Touches(p);

    public Double3 Wind(Double3 p)
    {
        Wind wind = scenario.Wind;
        return Double3.PerAxis(world.Dimensions, k => wind.Velocity[k]
            + (wind.Values.Count == 0 ? 0 : Sample(wind.Values, [wind.Columns, wind.Rows, wind.Layers], p, k, world.Dimensions)));
    }

    /// <summary>The sum of the obstacles' normals, each by its urgency.</summary>
    public Double3 Dodge(Double3 p, Double3 v, double topSpeed) => Surfaces(p).Aggregate(default(Double3), (sum, surface) =>
        sum + (Urgency(surface.Gap - (avoidance.LookAhead * Math.Clamp(-v.Dot(surface.Normal), 0, topSpeed))) * surface.Normal));

    public double Climb(Double3 p, Double3 v) => Urgency(Math.Min(Clearance(p), Clearance(p + (avoidance.LookAhead * v))));

    public (Double3 Move, Double3 Velocity) Restrain(Double3 p, Double3 move, Double3 v)
    {
        if (solids.Length == 0)
            return (move, v);
        var (gap, normal) = Surfaces(p).MinBy(surface => surface.Gap);
        double excess = -move.Dot(normal) - (gap - (2 * skin));
        if (excess > 0)
            (move, v) = (move + (excess * normal), v + (Math.Clamp(-v.Dot(normal), 0, excess / scenario.Dt) * normal));

        double share = Surfaces(p).Where(surface => move.Dot(surface.Normal) < 0)
            .Select(surface => Math.Max(surface.Gap - skin, 0) / -move.Dot(surface.Normal)).Append(1).Min();
        return (share * move, v);
    }

    public (Double3 Position, Double3 Velocity) Lift(Double3 p, Double3 v)
    {
        double rise = Math.Min(groundSkin - Clearance(p), Ceiling(world) - p[up]);
        return rise > 0 ? (p + (rise * Up), v - (Math.Min(v[up], 0) * Up)) : (p, v);
    }

    private double Urgency(double gap) => Math.Clamp(1 - (gap / avoidance.Margin), 0, 1);

    private IEnumerable<(double Gap, Double3 Normal)> Surfaces(Double3 p) =>
        Enumerable.Range(0, solids.Length).Select(at => Surface(at, p));

    /// <summary>Interpolates along the first of the remaining axes, between two interpolations along the rest.</summary>
    private double Sample(ValueList<double> values, ReadOnlySpan<int> counts, Double3 p, int at, int stride, int axis = 0)
    {
        if (axis == counts.Length)
            return (float)values[at];
        if (counts[axis] == 1)
            return Sample(values, counts, p, at, stride, axis + 1);
        double along = Math.Clamp((p[axis] - world.Low(axis)) / world.Length(axis), 0, 1) * (counts[axis] - 1);
        int before = Math.Min((int)along, counts[axis] - 2), next = stride * counts[axis];
        return double.Lerp(
            Sample(values, counts, p, at + (before * stride), next, axis + 1),
            Sample(values, counts, p, at + ((before + 1) * stride), next, axis + 1),
            along - before);
    }
}
