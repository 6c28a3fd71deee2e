using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Reference;

/// <summary>
/// The model as docs/models.md states it: float64, all pairs. It shares no arithmetic with the kernels, only the
/// stream of random numbers.
/// </summary>
internal sealed class ReferenceModel(Scenario scenario)
{
    private readonly World world = scenario.World;
    private readonly double reach = scenario.Reach;
    private readonly int dimensions = scenario.World.Dimensions;
    private readonly Double3 periods = scenario.World.Boundary == Boundary.Periodic
        ? Double3.PerAxis(scenario.World.Dimensions, scenario.World.Length)
        : default;

    public Scenario Scenario => scenario;

    /// <summary>Where boid <paramref name="i"/> is after a step, and its velocity. Checks of rounding displace it first.</summary>
    public (Double3 Position, Double3 Velocity) Step(Frame flock, int i, long step, Double3 displacement = default)
    {
        double Random(Draw draw) => RandomStream.Uniform(scenario.Seed, i, step, draw);
        Double3 p = Position(flock, i) + displacement, v = Velocity(flock, i);
        var (force, alone) = Flock(v, InReach(flock, i, p), scenario.Alignment.Radius, scenario.Cohesion.Radius);
        Double3 w = PushAfterLimit(p, AddNoise(Accelerate(p, v, force, alone, Random), Random));
        (p, w) = Confine(p + (scenario.Dt * w), w);
        return (p, TurnFromWalls(p, w, Random));
    }

    public Double3 Accelerate(Double3 p, Double3 v, Double3 force, bool alone, Func<Draw, double> random)
    {
        if (!scenario.Walls.PushAfterLimit)
            force += Push(p);
        if (alone && random(Draw.WanderChance) < scenario.Wander.Probability)
            force += scenario.Wander.Nudge * Double3.PerAxis(dimensions, k => (2 * random(Draw.WanderX + k)) - 1);
        return ((scenario.Steering.Inertia * v) + (scenario.Dt * force)).WithLengthIn(scenario.Speed.Min, scenario.Speed.Max);
    }

    public Double3 AddNoise(Double3 w, Func<Draw, double> random)
    {
        if (scenario.Noise == 0)
            return w;
        Double3 side = Side(w);
        if (dimensions == 3)
            side = Turn(side, w.Unit.Cross(side), 2 * Math.PI * random(Draw.NoiseAxis));
        return Turn(w, side, scenario.Noise * (random(Draw.NoiseAngle) - 0.5));
    }

    public Double3 PushAfterLimit(Double3 p, Double3 w) => scenario.Walls.PushAfterLimit ? w + (scenario.Dt * Push(p)) : w;

    /// <summary>How many other boids are within a distance of boid <paramref name="i"/>, all round.</summary>
    public int CountNeighbors(Frame flock, int i, double radius)
    {
        Double3 p = Position(flock, i);
        int count = 0;
        for (int j = 0; j < flock.Count; j++)
            count += j != i && Offset(p, Position(flock, j)).Length <= radius ? 1 : 0;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double3 Position(Frame flock, int i) => Double3.Row(flock.Positions, i, dimensions);

    public Double3 Velocity(Frame flock, int i) => Double3.Row(flock.Velocities, i, dimensions);

    /// <summary>From one point to another: the shortest way round in a periodic world.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Double3 Offset(Double3 from, Double3 to) =>
        new(Shortest(to.X - from.X, periods.X), Shortest(to.Y - from.Y, periods.Y), Shortest(to.Z - from.Z, periods.Z));

    private static double Shortest(double offset, double period) => period == 0 ? offset : offset - (period * Math.Round(offset / period));

    private Double3 Push(Double3 p) =>
        scenario.Walls.Push * Double3.PerAxis(dimensions, k => (NearLow(p, k) ? 1 : 0) - (NearHigh(p, k) ? 1 : 0));

    private List<Other> InReach(Frame flock, int i, Double3 p)
    {
        List<Other> near = [];
        for (int j = 0; j < flock.Count; j++)
        {
            Double3 d = Offset(p, Position(flock, j));
            if (j != i && d.Length <= reach)
                near.Add(new(j, 0, d, Velocity(flock, j)));
        }

        return near;
    }

    /// <summary>The force of the three rules, and whether none of them sees anyone.</summary>
    public (Double3 Force, bool Alone) Flock(Double3 v, IEnumerable<Other> others, double alignmentRadius, double cohesionRadius)
    {
        Double3 s = default, a = default, c = default;
        int separating = 0, aligning = 0, cohering = 0;
        foreach (var (_, _, d, velocity) in others)
        {
            if (Sees(scenario.Separation, scenario.Separation.Radius, v, d))
                (s, separating) = (s - (scenario.Separation.Falloff == Falloff.Linear || d.Length == 0 ? d : d / d.Dot(d)), separating + 1);
            if (Sees(scenario.Alignment, alignmentRadius, v, d))
                (a, aligning) = (a + velocity, aligning + 1);
            if (Sees(scenario.Cohesion, cohesionRadius, v, d))
                (c, cohering) = (c + d, cohering + 1);
        }

        bool alone = separating + aligning + cohering == 0;
        if (scenario.Alignment.IncludeSelf)
            (a, aligning) = (a + v, aligning + 1);
        if (scenario.Cohesion.IncludeSelf)
            cohering++;
        if (aligning > 0)
            a = (a / aligning) - (scenario.Alignment.Relative ? v : default);
        return ((scenario.Separation.Weight * Respond(s, v)) + (scenario.Alignment.Weight * Respond(a, v))
            + (scenario.Cohesion.Weight * Respond(cohering > 0 ? c / cohering : default, v)), alone);
    }

    public static bool Sees(NeighborRule rule, double radius, Double3 v, Double3 d) =>
        d.Length <= radius && (rule.FieldOfView >= 360 || v.Dot(d) >= double.CosPi(rule.FieldOfView / 360) * v.Length * d.Length);

    public Double3 Respond(Double3 u, Double3 v) => scenario.Steering.Response switch
    {
        Response.Steer when u.Length > 0 => ((scenario.Speed.Max * u.Unit) - v).WithLengthIn(0, scenario.Steering.MaxForce),
        Response.Unit => u.Unit,
        _ => u,
    };

    public (Double3 Position, Double3 Velocity) Confine(Double3 p, Double3 v)
    {
        double Crossings(int k) => Math.Floor((p[k] - world.Low(k)) / world.Length(k));
        bool Bounced(int k) => (p[k] < world.Low(k) || p[k] > world.High(k)) && Crossings(k) % 2 != 0;
        double Mirrored(int k) => world.Low(k) + Math.Abs(Math.IEEERemainder(p[k] - world.Low(k), 2 * world.Length(k)));
        return world.Boundary switch
        {
            Boundary.Periodic => (Double3.PerAxis(dimensions, k => world.Wrap(p[k], k)), v),
            Boundary.Clamp => (Double3.PerAxis(dimensions, k => Math.Clamp(p[k], world.Low(k), world.High(k))), v),
            Boundary.Reflect => (Double3.PerAxis(dimensions, Mirrored), Double3.PerAxis(dimensions, k => Bounced(k) ? -v[k] : v[k])),
            _ => (p, v),
        };
    }

    public Double3 TurnFromWalls(Double3 p, Double3 w, Func<Draw, double> random)
    {
        Double3 inward = Double3.PerAxis(dimensions, k => NearLow(p, k) && w[k] < 0 ? 1 : NearHigh(p, k) && w[k] > 0 ? -1 : 0);
        if (inward == default || scenario.Walls.Turn == 0)
            return w;
        int sense = scenario.Walls.RandomTurn && random(Draw.TurnSide) < 0.5 ? -1 : 1;
        Double3 across = inward - (inward.Dot(w.Unit) * w.Unit);
        bool headOn = across.Length < 1e-3;
        return Turn(w, dimensions == 2 || headOn ? Side(w) : across.Unit, sense * double.DegreesToRadians(scenario.Walls.Turn));
    }

    private bool NearLow(Double3 p, int axis) => p[axis] - world.Low(axis) < scenario.Walls.Margin;

    private bool NearHigh(Double3 p, int axis) => world.High(axis) - p[axis] < scenario.Walls.Margin;

    /// <summary>The unit vector to the left of a heading, seen from above; the x axis for a vertical heading.</summary>
    public static Double3 Side(Double3 w) => w.X == 0 && w.Y == 0 ? new(1, 0, 0) : new Double3(-w.Y, w.X, 0).Unit;

    /// <summary>Turns a vector towards a unit vector at right angles to it.</summary>
    public static Double3 Turn(Double3 w, Double3 towards, double radians) =>
        (Math.Cos(radians) * w) + (Math.Sin(radians) * w.Length * towards);
}
