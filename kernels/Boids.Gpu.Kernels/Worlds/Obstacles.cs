namespace Boids.Gpu.Kernels;

/// <summary>
/// Steering round obstacles, and staying out of them. All are convex, so a move of any length is safe if it stays on its
/// own side of the plane that touches each obstacle at the nearest point.
/// </summary>
internal static class Obstacles<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>Steers away from each surface by how far the gap, a look ahead from now, falls short of the margin.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Avoid(
        ref TMemory memory, in Model model, in Habitat habitat, in Party<T, T3D> party, int lanes, ref Vec<T, T3D> force)
    {
        Dodge dodge =
            new() { Velocity = party.Velocity, TopSpeed = model.MaxSpeed, LookAhead = habitat.LookAhead, Margin = habitat.AvoidMargin };
        ObstacleSearch<T, T3D, TMemory>.Run(ref memory, habitat, party.Position, lanes, ref dodge);
        Urges<T, T3D, TMemory>.Add(model, habitat.AvoidWeight * T.Min(dodge.Away.Length(), 1f), dodge.Away, party.Velocity, ref force);
    }

    /// <summary>Slides a move along the nearest obstacle, then shortens it to clear them all.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Restrain(
        ref TMemory memory, in Model model, in Habitat habitat, in Vec<T, T3D> position, int lanes,
        ref Vec<T, T3D> move, ref Vec<T, T3D> velocity)
    {
        Closest closest = new() { Gap = ObstacleSearch<T, T3D, TMemory>.FarAway };
        ObstacleSearch<T, T3D, TMemory>.Run(ref memory, habitat, position, lanes, ref closest);

        // The slide keeps two skins, so that its rounding never trips the brake, which keeps one.
        T excess = -move.Dot(closest.Normal) - (closest.Gap - (2 * habitat.Skin));
        T lost = LaneMath.Clamp<T>(-velocity.Dot(closest.Normal), 0f, excess / model.Dt);
        move.Set(Vec<T, T3D>.Select(excess > 0f, move + (excess * closest.Normal), move));
        velocity.Set(Vec<T, T3D>.Select(excess > 0f, velocity + (lost * closest.Normal), velocity));

        Brake brake = new() { Move = move, Share = 1f, Skin = habitat.Skin };
        ObstacleSearch<T, T3D, TMemory>.Run(ref memory, habitat, position, lanes, ref brake);
        move.Set(brake.Share * move);
    }

    /// <summary>Those of a mask's lanes that are in an obstacle or its skin.</summary>
    [MethodImpl(Jit.Stage)]
    public static T Touching(ref TMemory memory, in Habitat habitat, in Vec<T, T3D> position, in T mask)
    {
        Closest closest = new() { Gap = ObstacleSearch<T, T3D, TMemory>.FarAway };
        ObstacleSearch<T, T3D, TMemory>.Run(ref memory, habitat, position, -1, ref closest);
        return mask & (closest.Gap < habitat.Skin);
    }

    private struct Dodge : IObstacleVisitor<T, T3D>
    {
        public Vec<T, T3D> Velocity, Away;
        public float TopSpeed, LookAhead, Margin;

        [MethodImpl(Jit.Stage)]
        public void Meet(in T gap, in Vec<T, T3D> normal)
        {
            T ahead = gap - (LookAhead * LaneMath.Clamp<T>(-Velocity.Dot(normal), 0f, TopSpeed));
            Away.AddWithin(ahead, Margin, T.Min((Margin - ahead) / Margin, 1f) * normal);
        }
    }

    private struct Closest : IObstacleVisitor<T, T3D>
    {
        public Vec<T, T3D> Normal;
        public T Gap;

        [MethodImpl(Jit.Stage)]
        public void Meet(in T gap, in Vec<T, T3D> normal)
        {
            Normal.Set(Vec<T, T3D>.Select(gap < Gap, normal, Normal));
            Gap = T.Min(gap, Gap);
        }
    }

    private struct Brake : IObstacleVisitor<T, T3D>
    {
        public Vec<T, T3D> Move;
        public T Share;
        public float Skin;

        [MethodImpl(Jit.Stage)]
        public void Meet(in T gap, in Vec<T, T3D> normal)
        {
            T approach = -Move.Dot(normal), room = T.Max(gap - Skin, 0f);
            Share = T.Select(approach > room, T.Min(Share, LaneMath.Ratio(room, approach)), Share);
        }
    }
}
