namespace Boids.Gpu.Kernels;

/// <summary>Predators and prey.</summary>
internal static class Hunt<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>How many places a caught boid tries. If none is free, it flies on.</summary>
    public const int Tries = 8;

    /// <summary>Steers prey away from those it flees, the nearer the more, and gives masks of who saw one and who was caught.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Flee(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Breed breed, in Party<T, T3D> party,
        ref Vec<T, T3D> force, ref T threatened, ref T caught)
    {
        var sweep = Sweep<T, T3D, TMemory>.Round(ref memory, grid, model, habitat, party.Window, 1);
        Vec<T, T3D> escape = default;
        T threats = default, catchers = default, radius = breed.FleeRadiusSquared;
        for (int run = 0; run < sweep.Runs; run++)
        {
            for (var (slot, end) = sweep.Run(ref memory, grid, run); slot < end; slot++)
            {
                int species = Urges<T, T3D, TMemory>.SpeciesOf(ref memory, habitat, slot);
                if ((((breed.Flees | breed.CaughtBy) >> species) & 1) == 0)
                    continue;
                T distance = sweep.Measure(ref memory, model, party.Position, slot, out var away);
                if (((breed.CaughtBy >> species) & 1) != 0)
                    catchers = T.CountWithin(distance, memory.Table(habitat.CatchRadiiAt + species), catchers);
                if (((breed.Flees >> species) & 1) != 0)
                {
                    threats = T.CountWithin(distance, radius, threats);
                    escape.AddWithin(distance, radius, (1f / distance) * away);
                }
            }
        }

        threatened = T.BitsToFloat(threats) > 0f;
        caught = party.Members & (T.BitsToFloat(catchers) > 0f);
        Urges<T, T3D, TMemory>.Add(model, breed.FleeWeight, escape, party.Velocity, ref force);
    }

    /// <summary>Steers predators towards the nearest prey in sight, and between any that are equally near.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Chase(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Breed breed, in Party<T, T3D> party, ref Vec<T, T3D> force)
    {
        var sweep = Sweep<T, T3D, TMemory>.Round(ref memory, grid, model, habitat, party.Window, breed.ChaseRings);
        Vec<T, T3D> towards = default;
        T nearest = breed.ChaseRadiusSquared;
        for (int run = 0; run < sweep.Runs; run++)
        {
            for (var (slot, end) = sweep.Run(ref memory, grid, run); slot < end; slot++)
            {
                if (!Urges<T, T3D, TMemory>.IsOneOf(ref memory, habitat, slot, breed.Chases))
                    continue;
                T distance = sweep.Measure(ref memory, model, party.Position, slot, out var away);
                towards.Set(Vec<T, T3D>.Select(distance < nearest, default, towards));
                towards.AddWithin(distance, nearest, (T)(-1f) * away);
                nearest = T.Min(distance, nearest);
            }
        }

        Urges<T, T3D, TMemory>.Add(model, breed.ChaseWeight, towards, party.Velocity, ref force);
    }

    /// <summary>Puts caught boids at a random free place in the box.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Respawn(
        ref TMemory memory, in Model model, in Habitat habitat, in RandomStream random, in T ids, in T caught, ref Vec<T, T3D> position)
    {
        T waiting = caught;
        for (int attempt = 0; attempt < Tries && T.Any(waiting); attempt++)
        {
            Draw first = Draw.Respawn + (3 * attempt);
            Vec<T, T3D> place = new(
                Between(model.LowX, model.HighX, random.Uniform(ids, first)),
                Between(model.LowY, model.HighY, random.Uniform(ids, first + 1)),
                T3D.On ? Between(model.LowZ, model.HighZ, random.Uniform(ids, first + 2)) : default);
            T blocked = default;
            if (habitat.Obstacles != 0)
                blocked = Obstacles<T, T3D, TMemory>.Touching(ref memory, habitat, place, waiting);
            if (habitat.TerrainColumns != 0)
                blocked |= Ground<T, T3D, TMemory>.Clearance(ref memory, model, habitat, place) < habitat.GroundSkin;
            position.Set(Vec<T, T3D>.Select(T.Select(blocked, default, waiting), place, position));
            waiting &= blocked;
        }
    }

    [MethodImpl(Jit.Inline)]
    private static T Between(float low, float high, T share)
    {
        T place = T.MultiplyAdd(share, high - low, low);
        return T.Select(place < high, place, low);
    }
}
