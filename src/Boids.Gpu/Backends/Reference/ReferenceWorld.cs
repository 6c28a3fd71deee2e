using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Reference;

/// <summary>One boid's state after a step. Its traits are indexed by <see cref="Trait"/>, and empty in a plain world.</summary>
internal readonly record struct Outcome(Double3 Position, Double3 Velocity, double[] Traits);

/// <summary>Another boid, as seen from the one that is moving.</summary>
internal readonly record struct Other(int Row, int Species, Double3 Offset, Double3 Velocity)
{
    public double Distance { get; } = Offset.Length;
}

/// <summary>A step in a richer world, as docs/worlds.md states it: float64, all pairs.</summary>
internal sealed class ReferenceWorld(Scenario scenario)
{
    private const int RespawnTries = 8;

    private readonly bool isRich = scenario.IsRich;
    private readonly ReferenceModel[] models = [.. scenario.Kinds.Select(kind => new ReferenceModel(kind))];
    private readonly ReferenceSolids solids = new(scenario);
    private readonly Trait[] used = scenario.Traits;

    public Outcome Step(Frame flock, int i, long step, Double3 displacement = default)
    {
        if (!isRich)
        {
            var plain = models[0].Step(flock, i, step, displacement);
            return new(plain.Position, plain.Velocity, []);
        }

        double Random(Draw draw) => RandomStream.Uniform(scenario.Seed, i, step, draw);
        double[] traits = new double[(int)Trait.Energy + 1];
        foreach (Trait trait in used)
            traits[(int)trait] = flock.Values(trait)[i];
        int species = (int)traits[(int)Trait.Species];
        ReferenceModel model = models[species];
        Double3 p = model.Position(flock, i) + displacement, v = model.Velocity(flock, i);
        Other[] others = Others(flock, i, p);

        var drives = new ReferenceDrives(scenario, model, p, v, traits);
        var (force, alone) = ReferenceNeighbors.Force(model, v, Kin(others, species));
        var (hunting, threatened, caught) = drives.Hunt(others);
        var (foraging, feeding) = drives.Forage();
        Double3 dodge = solids.Dodge(p, v, model.Scenario.Speed.Max);
        force += hunting + drives.Listen(flock, others, threatened, step) + drives.Lead() + foraging + drives.Custom(others)
            + drives.Urge(scenario.Avoidance.Weight * Math.Min(1, dodge.Length), dodge)
            + drives.Urge(scenario.Avoidance.Weight * solids.Climb(p, v), solids.Up);

        Double3 w = model.Accelerate(p, v, force, alone, Random);
        w = model.AddNoise(w == default && scenario.Neighbors.By == Neighborhood.Zones ? v : w, Random);
        w = model.PushAfterLimit(p, drives.Spend(LimitTurn(v, w, model.Scenario.Steering.MaxTurn * scenario.Dt), feeding));
        (p, w) = Move(model, p, w);
        w = model.TurnFromWalls(p, w, Random);
        traits[(int)Trait.Caught] += caught ? 1 : 0;
        return new(caught ? Respawn(Random) ?? p : p, w, traits);
    }

    public Other[] Others(Frame flock, int i, Double3 p) => [.. Enumerable.Range(0, flock.Count).Where(j => j != i).Select(j => new Other(
        j, scenario.Species.Count == 0 ? 0 : (int)flock.Values(Trait.Species)[j],
        models[0].Offset(p, models[0].Position(flock, j)), models[0].Velocity(flock, j)))];

    private static Double3 LimitTurn(Double3 v, Double3 w, double degrees)
    {
        if (degrees is 0 or >= 180 || v == default || Math.Atan2(v.Cross(w).Length, v.Dot(w)) <= double.DegreesToRadians(degrees))
            return w;
        Double3 across = w.Unit - (w.Unit.Dot(v.Unit) * v.Unit);
        Double3 side = across.Length < 1e-3 && v.Dot(w) < 0 ? ReferenceModel.Side(v) : across.Unit;
        return ReferenceModel.Turn(w.Length * v.Unit, side, double.DegreesToRadians(degrees));
    }

    private Other[] Kin(Other[] others, int species)
    {
        int kin = scenario.KinOf(species);
        return [.. others.Where(other => ((kin >> other.Species) & 1) != 0)];
    }

    private (Double3 Position, Double3 Velocity) Move(ReferenceModel model, Double3 from, Double3 w)
    {
        (Double3 move, w) = solids.Restrain(from, scenario.Dt * (w + solids.Wind(from)), w);
        Double3 planned = from + move;
        (Double3 p, w) = solids.Lift(planned, w);
        bool Outside(int k) => p[k] < scenario.World.Low(k) || p[k] >= scenario.World.High(k);
        bool shifted = p != planned
            || (scenario.World.Boundary != Boundary.Open && Enumerable.Range(0, scenario.World.Dimensions).Any(Outside));
        (p, w) = model.Confine(p, w);
        (p, w) = solids.Lift(p, w);
        return shifted && solids.Touches(p) ? (from, -1 * w) : (p, w);
    }

    private Double3? Respawn(Func<Draw, double> random)
    {
        World world = scenario.World;
        return Enumerable.Range(0, RespawnTries)
            .Select(attempt => Double3.PerAxis(
                world.Dimensions, k => double.Lerp(world.Low(k), world.High(k), random(Draw.Respawn + (3 * attempt) + k))))
            .Where(solids.IsFree).Cast<Double3?>().FirstOrDefault();
    }
}
