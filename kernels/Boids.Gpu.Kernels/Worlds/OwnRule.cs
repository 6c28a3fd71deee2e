namespace Boids.Gpu.Kernels;

/// <summary>One boid, as a user's rule is told of it.</summary>
internal struct Subject
{
    public Vec<Lane, Yes> Position, Velocity;
    public int Species;
}

/// <summary>A user's rule, behind an adapter that turns these types into public ones.</summary>
internal interface IOwnRule
{
    bool Exists { get; }

    /// <summary>The other's position is its offset from the boid.</summary>
    Vec<Lane, Yes> Term(in Subject boid, in Subject other, float distance);

    Vec<Lane, Yes> Finish(in Subject boid, in Vec<Lane, Yes> sum, int neighbors);
}

internal readonly struct NoOwnRule(int filler) : IOwnRule
{
    /// <summary>A kernel parameter cannot be empty.</summary>
    public readonly int Filler = filler;

    public bool Exists => false;

    public Vec<Lane, Yes> Term(in Subject boid, in Subject other, float distance) => default;

    public Vec<Lane, Yes> Finish(in Subject boid, in Vec<Lane, Yes> sum, int neighbors) => default;
}

/// <summary>Runs a user's rule. It is written in plain floats, so a vector takes its lanes one by one.</summary>
internal static class OwnRule<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    [MethodImpl(Jit.Stage)]
    public static void Steer<TRule>(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Party<T, T3D> party, TRule rule, ref Vec<T, T3D> force)
        where TRule : struct, IOwnRule
    {
        for (int lane = 0; lane < party.Window.Boids; lane++)
        {
            if (Urges<T, T3D, TMemory>.SpeciesOf(ref memory, habitat, party.Window.Slot + lane) != party.Species)
                continue;
            Vec<Lane, Yes> own = Of(ref memory, grid, model, habitat, party.Window.Slot + lane, rule);
            T mine = T.Abs(T.BitsToFloat(T.IndexBits) - lane) < 0.5f;
            force.Set(Vec<T, T3D>.Select(mine, force + new Vec<T, T3D>(own.X.Value, own.Y.Value, own.Z.Value), force));
        }
    }

    [MethodImpl(Jit.Stage)]
    private static Vec<Lane, Yes> Of<TRule>(ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, int own, TRule rule)
        where TRule : struct, IOwnRule
    {
        var sweep = Sweep<Lane, T3D, TMemory>.Round(
            ref memory, grid, model, habitat, Window.From<T3D, TMemory>(ref memory, grid, own, 1), 1);
        Vec<Lane, T3D> position = Planes<Lane, T3D, TMemory>.PositionOf(ref memory, own);
        Subject boid = Describe(ref memory, habitat, own, position);
        Vec<Lane, Yes> sum = default;
        int neighbors = 0;
        for (int run = 0; run < sweep.Runs; run++)
        {
            for (var (slot, end) = sweep.Run(ref memory, grid, run); slot < end; slot++)
            {
                if (sweep.Measure(ref memory, model, position, slot, out var away).Value > habitat.CustomRadiusSquared)
                    continue;
                sum += rule.Term(boid, Describe(ref memory, habitat, slot, (Lane)(-1f) * away), away.Length().Value);
                neighbors++;
            }
        }

        return rule.Finish(boid, sum, neighbors);
    }

    [MethodImpl(Jit.Inline)]
    private static Subject Describe(ref TMemory memory, in Habitat habitat, int slot, in Vec<Lane, T3D> place)
    {
        Vec<Lane, T3D> velocity = Planes<Lane, T3D, TMemory>.VelocityOf(ref memory, slot);
        return new()
        {
            Position = new(place.X, place.Y, place.Z),
            Velocity = new(velocity.X, velocity.Y, velocity.Z),
            Species = Urges<T, T3D, TMemory>.SpeciesOf(ref memory, habitat, slot),
        };
    }
}
