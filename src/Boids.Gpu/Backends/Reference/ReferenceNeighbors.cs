namespace Boids.Gpu.Backends.Reference;

/// <summary>The force of the three rules under each way of choosing neighbours, and whether the boid sees nobody.</summary>
internal static class ReferenceNeighbors
{
    public static (Double3 Force, bool Alone) Force(ReferenceModel model, Double3 v, Other[] kin)
    {
        Scenario kind = model.Scenario;
        if (kind.Neighbors.By == Neighborhood.Zones)
            return ByZones(model, v, kin);
        if (kind.Neighbors.By == Neighborhood.Radius)
            return model.Flock(v, kin, kind.Alignment.Radius, kind.Cohesion.Radius);
        double last = kin.Select(other => other.Distance).Order().Take(kind.Neighbors.Count).LastOrDefault();
        return model.Flock(v, kin, last, last);
    }

    public static Double3 Sum(this IEnumerable<Other> others, Func<Other, Double3> term) =>
        others.Aggregate(default(Double3), (sum, other) => sum + term(other));

    private static (Double3 Force, bool Alone) ByZones(ReferenceModel model, Double3 v, Other[] kin)
    {
        var (separation, alignment, cohesion) = (model.Scenario.Separation, model.Scenario.Alignment, model.Scenario.Cohesion);
        Other[] Zone(NeighborRule rule, double inner) =>
            [.. kin.Where(other => other.Distance > inner && ReferenceModel.Sees(rule, rule.Radius, v, other.Offset))];

        Other[] repelling = Zone(separation, -1);
        if (repelling.Length > 0)
            return (separation.Weight * model.Respond(-1 * repelling.Sum(other => other.Offset.Unit), v), false);
        Other[] orienting = Zone(alignment, separation.Radius), attracting = Zone(cohesion, Math.Max(separation.Radius, alignment.Radius));
        Double3 headings = orienting.Sum(other => other.Velocity.Unit) + (alignment.IncludeSelf ? v.Unit : default);
        return (
            (alignment.Weight * model.Respond(headings, v))
                + (cohesion.Weight * model.Respond(attracting.Sum(other => other.Offset.Unit), v)),
            orienting.Length + attracting.Length == 0);
    }
}
