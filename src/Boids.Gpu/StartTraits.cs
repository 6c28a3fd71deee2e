namespace Boids.Gpu;

/// <summary>The traits that boids start with: dealt out by row, or given and checked.</summary>
internal static class StartTraits
{
    /// <summary>A float counts exactly up to here.</summary>
    private const float MostCounted = 1 << 24;

    /// <summary>
    /// Gives the flock's rows from one on exactly the scenario's traits. Those they have are checked, and the rest dealt.
    /// </summary>
    public static void Admit(Frame state, Scenario scenario, int firstRow)
    {
        Trait[] given = [.. state.Traits];
        state.Carry(scenario.Traits);
        foreach (Trait trait in state.Traits)
        {
            if (given.Contains(trait))
                Check(state, trait, scenario);
            else
                Deal(state.Values(trait), trait, scenario, firstRow);
        }
    }

    /// <summary>Drops the traits that other settings would deal differently, so that they are dealt afresh.</summary>
    public static void Forget(Frame state, Scenario before, Scenario after) => state.Carry([.. state.Traits.Where(trait => trait switch
    {
        Trait.Species => before.Species.Select(s => (s.Count, s.Share)).SequenceEqual(after.Species.Select(s => (s.Count, s.Share))),
        Trait.Waypoint => (before.Leaders.Share, before.Leaders.Waypoints.Count) == (after.Leaders.Share, after.Leaders.Waypoints.Count),
        _ => true,
    })]);

    private static void Deal(Span<float> values, Trait trait, Scenario scenario, int firstRow)
    {
        int rows = values.Length;
        int Place(double row) => (int)Math.Clamp(row - firstRow, 0, rows);

        values.Fill(trait switch { Trait.Waypoint => -1, Trait.Energy => 1, _ => 0 });
        if (trait == Trait.Waypoint)
            values[..Place(Math.Round(scenario.Leaders.Share * scenario.Boids, MidpointRounding.AwayFromZero))].Clear();
        if (trait != Trait.Species)
            return;

        // Rounding running totals gives every boid a species. Should the exact counts not fit, the later species run short.
        double rest = Math.Max(0, scenario.Boids - scenario.Species.Sum(species => (double)(species.Count ?? 0)));
        double shares = scenario.Species.Sum(species => species.Count is null ? species.Share : 0), dealt = 0;
        foreach (var (index, species) in scenario.Species.Index())
        {
            values[Place(Math.Floor(dealt + 0.5 + 1e-6))..].Fill(index);
            dealt += species.Count ?? (rest * species.Share / shares);
        }
    }

    private static void Check(Frame state, Trait trait, Scenario scenario)
    {
        (float least, float most) = trait switch
        {
            Trait.Species => (0, scenario.Species.Count - 1),
            Trait.Waypoint => (-1, scenario.Leaders.Waypoints.Count - 1),
            Trait.Energy => (0, 1),
            _ => (0f, MostCounted),
        };
        Span<float> values = state.Values(trait);
        for (int row = 0; row < values.Length; row++)
        {
            if (values[row] >= least && values[row] <= most && (trait == Trait.Energy || float.IsInteger(values[row])))
                continue;
            string name = trait.ToString().ToLowerInvariant(), kind = trait == Trait.Energy ? "a number" : "a whole number";
            throw StartState.Refusal(state, row, $"{name} = {values[row]}. In this scenario it must be {kind} from {least} to {most:0}.");
        }
    }
}
