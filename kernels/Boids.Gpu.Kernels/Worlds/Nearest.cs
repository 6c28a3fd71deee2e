namespace Boids.Gpu.Kernels;

/// <summary>Topological neighbours: exactly the nearest k, however far, and any that tie with the last.</summary>
internal static class Nearest<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>Beyond every other boid, and short of a boid's distance from itself.</summary>
    private const float Everyone = Model.OutOfSight / 10;

    /// <summary>How many distances one pass ranks, each in a register.</summary>
    private const int Ranks = 8;

    /// <summary>Replaces the sums of alignment and cohesion.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Look<TVariant>(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Party<T, T3D> party, ref Perception<T, T3D, TVariant> seen)
        where TVariant : struct, IVariant
    {
        // A distance is proven once the rings reach that far, since nobody outside them can be nearer.
        Sweep<T, T3D, TMemory> sweep = default;
        T limit = default;
        for (int rings = 1; rings != 0;)
        {
            sweep = Sweep<T, T3D, TMemory>.Round(ref memory, grid, model, habitat, party.Window, rings);
            limit = default;
            for (int ranked = 0; ranked < habitat.NearestCount; ranked += Ranks)
                Rank(ref memory, grid, model, habitat, party, sweep, ref limit);
            float sure = rings * habitat.RingWidth;
            rings *= rings < habitat.MostRings && T.Any(party.Members & (limit > sure * sure)) ? 2 : 0;
        }

        Sum(ref memory, grid, model, habitat, party, sweep, limit, ref seen);
    }

    /// <summary>Moves the limit out by up to eight more neighbours, and no further than the k-th.</summary>
    [MethodImpl(Jit.Stage)]
    private static void Rank(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Party<T, T3D> party,
        in Sweep<T, T3D, TMemory> sweep, ref T limit)
    {
        T floor = limit, within = default, a = Everyone, b = a, c = a, d = a, e = a, f = a, g = a, h = a;
        for (int run = 0; run < sweep.Runs; run++)
        {
            for (var (slot, end) = sweep.Run(ref memory, grid, run); slot < end; slot++)
            {
                if (!Urges<T, T3D, TMemory>.IsOneOf(ref memory, habitat, slot, model.Kin))
                    continue;
                T distance = sweep.Measure(ref memory, model, party.Position, slot, out _);
                within = T.CountWithin(distance, floor, within);
                distance = T.Select(distance > floor, distance, Everyone);
                h = T.Min(h, T.Max(g, distance));
                g = T.Min(g, T.Max(f, distance));
                f = T.Min(f, T.Max(e, distance));
                e = T.Min(e, T.Max(d, distance));
                d = T.Min(d, T.Max(c, distance));
                c = T.Min(c, T.Max(b, distance));
                b = T.Min(b, T.Max(a, distance));
                a = T.Min(a, distance);
            }
        }

        T wanted = habitat.NearestCount - T.BitsToFloat(within);
        T low = T.Select(wanted > 3f, d, T.Select(wanted > 2f, c, T.Select(wanted > 1f, b, T.Select(wanted > 0f, a, floor))));
        limit = T.Select(wanted > 7f, h, T.Select(wanted > 6f, g, T.Select(wanted > 5f, f, T.Select(wanted > 4f, e, low))));
    }

    [MethodImpl(Jit.Stage)]
    private static void Sum<TVariant>(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Party<T, T3D> party,
        in Sweep<T, T3D, TMemory> sweep, in T limit, ref Perception<T, T3D, TVariant> seen)
        where TVariant : struct, IVariant
    {
        Sight<T, T3D> sight = TVariant.SeparateViews ? new(model, party.Velocity.Unit()) : default;
        Vec<T, T3D> velocities = default, lead = default;
        T aligning = default, cohering = default;
        for (int run = 0; run < sweep.Runs; run++)
        {
            for (var (slot, end) = sweep.Run(ref memory, grid, run); slot < end; slot++)
            {
                if (!Urges<T, T3D, TMemory>.IsOneOf(ref memory, habitat, slot, model.Kin))
                    continue;
                T distance = sweep.Measure(ref memory, model, party.Position, slot, out var away), toAlign = distance, toCohere = distance;
                if (TVariant.SeparateViews)
                    sight.HideOutOfView(away, ref distance, ref toAlign, ref toCohere);
                aligning = T.CountWithin(toAlign, limit, aligning);
                cohering = T.CountWithin(toCohere, limit, cohering);
                velocities.AddWithin(toAlign, limit, Planes<T, T3D, TMemory>.VelocityOf(ref memory, slot));
                lead.AddWithin(toCohere, limit, away);
            }
        }

        seen.Replace(velocities, aligning, lead, cohering);
    }
}
