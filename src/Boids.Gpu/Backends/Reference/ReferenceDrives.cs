namespace Boids.Gpu.Backends.Reference;

/// <summary>What moves one boid at p with velocity v, besides flocking. The methods update its traits in place.</summary>
internal sealed class ReferenceDrives(Scenario scenario, ReferenceModel model, Double3 p, Double3 v, double[] traits)
{
    private int Kind => (int)traits[(int)Trait.Species];

    public Double3 Urge(double weight, Double3 u) => weight * model.Respond(u.Unit, v);

    public (Double3 Force, bool Threatened, bool Caught) Hunt(Other[] others)
    {
        if (scenario.Species.Count == 0)
            return default;
        Species own = scenario.Species[Kind];
        Species Of(Other other) => scenario.Species[other.Species];
        Other[] threats = [.. others.Where(other => other.Distance <= own.FleeRadius && own.Flees.Contains(Of(other).Name))];
        Other[] prey = [.. others.Where(other => other.Distance <= own.ChaseRadius && own.Chases.Contains(Of(other).Name))];
        double nearest = prey.Select(other => other.Distance).DefaultIfEmpty().Min();
        return (
            Urge(own.FleeWeight, threats.Sum(Escape))
                + Urge(own.ChaseWeight, prey.Where(other => other.Distance == nearest).Sum(other => other.Offset)),
            threats.Length > 0,
            others.Any(
                other => Of(other).CatchRadius > 0 && other.Distance <= Of(other).CatchRadius && Of(other).Chases.Contains(own.Name)));
    }

    public Double3 Listen(Frame flock, Other[] others, bool threatened, long step)
    {
        if (!scenario.Uses(Trait.Alarm))
            return default;
        Alarm alarm = scenario.Alarm;
        Other[] callers = [.. others.Where(other =>
            other.Distance <= alarm.Radius && flock.Values(Trait.Alarm)[other.Row] is >= 1 and var call && call <= alarm.Duration)];
        ref double age = ref traits[(int)Trait.Alarm];
        if (threatened || (step == alarm.Step && alarm.StartRadius > 0 && Towards(alarm.Center).Length <= alarm.StartRadius))
            age = 1;
        else if (age > 0 || callers.Length > 0)
            age = Math.Min(age, alarm.Duration) + 1;
        return Urge(alarm.Weight, callers.Sum(Escape));
    }

    public Double3 Lead()
    {
        Leaders leaders = scenario.Leaders;
        int waypoint = (int)traits[(int)Trait.Waypoint];
        if (!scenario.Uses(Trait.Waypoint) || waypoint < 0)
            return default;
        Double3 towards = Towards(leaders.Waypoints[waypoint]);
        if (towards.Length <= leaders.ArrivalRadius)
        {
            traits[(int)Trait.Waypoint] = leaders.Loop
                ? (waypoint + 1) % leaders.Waypoints.Count
                : Math.Min(waypoint + 1, leaders.Waypoints.Count - 1);
        }

        return Urge(leaders.Weight, towards);
    }

    public (Double3 Force, bool Feeding) Forage()
    {
        Food food = scenario.Food;
        if (food.Places.Count == 0)
            return default;
        Double3 towards = food.Places.Select(Towards).MinBy(offset => offset.Length);
        double hunger = scenario.Uses(Trait.Energy) ? 1 - traits[(int)Trait.Energy] : 1;
        return (towards.Length <= food.Radius ? Urge(food.Weight * hunger, towards) : default, towards.Length <= food.FeedingRadius);
    }

    /// <summary>Takes the new velocity, and returns it as tiredness allows.</summary>
    public Double3 Spend(Double3 w, bool feeding)
    {
        if (!scenario.Uses(Trait.Energy))
            return w;
        Energy costs = scenario.Energy;
        double top = model.Scenario.Speed.Max, energy = traits[(int)Trait.Energy];
        if (energy < costs.TiredBelow)
            w = w.WithLengthIn(0, top * double.Lerp(costs.TiredSpeed, 1, energy / costs.TiredBelow));
        double s = Math.Min(1, w.Length / top);
        double rate = (costs.RestGain * (1 - s)) + (feeding ? costs.FoodGain : 0) - (costs.SpeedCost * s * s);
        traits[(int)Trait.Energy] = Math.Clamp(energy + (scenario.Dt * rate) - (costs.TurnCost * (w.Unit - v.Unit).Length), 0, 1);
        return w;
    }

    /// <summary>The user's code is float32 here too. Only the search and the sum are the reference's.</summary>
    public Double3 Custom(Other[] others)
    {
        if (scenario.Rule is not { } custom)
            return default;
        static Float3 Narrow(Double3 u) => new((float)u.X, (float)u.Y, (float)u.Z);
        static Double3 Widen(Float3 u) => new(u.X, u.Y, u.Z);
        var boid = new Boid(Narrow(p), Narrow(v), Kind);
        Other[] near = [.. others.Where(other => other.Distance <= custom.Radius)];
        Double3 sum = near.Sum(other =>
            Widen(custom.Rule.Term(boid, new(Narrow(other.Offset), (float)other.Distance, Narrow(other.Velocity), other.Species))));
        Double3 force = Widen(custom.Rule.Finish(boid, Narrow(sum), near.Length));
        return Double3.PerAxis(scenario.World.Dimensions, k => force[k]);
    }

    private static Double3 Escape(Other other) => other.Distance == 0 ? default : other.Offset / -(other.Distance * other.Distance);

    private Double3 Towards(Axes place) => model.Offset(p, Double3.Rounded(place, scenario.World.Dimensions));
}
