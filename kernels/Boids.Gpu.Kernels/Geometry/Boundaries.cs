namespace Boids.Gpu.Kernels;

/// <summary>Distances in the world, and its four boundaries.</summary>
internal static class Boundaries<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>A mask of sides has a bit for the low side of each axis, and above that a bit for its high side.</summary>
    public const int AllSides = 0b11_11_11;

    /// <summary>The offset between two points: the minimum image if the world is periodic.</summary>
    [MethodImpl(Jit.Stage)]
    public static Vec<T, T3D> Offset(in Domain domain, in Vec<T, T3D> from, in Vec<T, T3D> to)
    {
        if (domain.Boundary == BoundaryKind.Periodic)
            return MinimumImage(domain, AllSides, from, to);
        return to - from;
    }

    /// <summary>The shortest offset between two points of a periodic world, where the second may look through some sides.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> MinimumImage(in Domain domain, int sides, in Vec<T, T3D> from, in Vec<T, T3D> to) => new(
        MinimumImage(from.X, to.X, domain.LowX, domain.HighX, domain.HalfX, sides, 0b01),
        MinimumImage(from.Y, to.Y, domain.LowY, domain.HighY, domain.HalfY, sides, 0b01_00),
        T3D.On ? MinimumImage(from.Z, to.Z, domain.LowZ, domain.HighZ, domain.HalfZ, sides, 0b01_00_00) : default);

    /// <summary>The sides of the box that some lane is within a margin of.</summary>
    [MethodImpl(Jit.Inline)]
    public static int SidesNear(in Domain domain, in Vec<T, T3D> p, float margin)
    {
        T gap = T.Min(Gap(p.X, domain.LowX, domain.HighX), Gap(p.Y, domain.LowY, domain.HighY));
        if (T3D.On)
            gap = T.Min(gap, Gap(p.Z, domain.LowZ, domain.HighZ));
        return T.Any(gap <= margin) ? WhichSides(domain, p, margin) : 0;
    }

    /// <summary>Applies the boundary to boids that have just moved.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Confine(in Domain domain, ref Vec<T, T3D> position, ref Vec<T, T3D> velocity)
    {
        if (domain.Boundary == BoundaryKind.Open)
            return;
        T outside = Outside(position.X, domain.LowX, domain.HighX) | Outside(position.Y, domain.LowY, domain.HighY);
        if (T3D.On)
            outside |= Outside(position.Z, domain.LowZ, domain.HighZ);
        if (!T.Any(outside))
            return;

        ConfineAxis(domain.Boundary, domain.LowX, domain.HighX, ref position.X, ref velocity.X);
        ConfineAxis(domain.Boundary, domain.LowY, domain.HighY, ref position.Y, ref velocity.Y);
        if (T3D.On)
            ConfineAxis(domain.Boundary, domain.LowZ, domain.HighZ, ref position.Z, ref velocity.Z);
    }

    [MethodImpl(Jit.Inline)]
    private static T Gap(T p, float low, float high) => T.Min(p - low, high - p);

    [MethodImpl(Jit.Inline)]
    private static T Outside(T p, float low, float high) => (p < low) | (p >= high);

    [MethodImpl(Jit.Inline)]
    private static T MinimumImage(T from, T to, in float low, in float high, in float half, int sides, int lowSide)
    {
        // Measuring each point from its own wall is exact; taking a period off the plain offset is not.
        T plain = to - from, offset = plain;
        if ((sides & (3 * lowSide)) == 0)
            return plain;
        if ((sides & lowSide) != 0)
            offset = T.SelectWithin(from - to, half, offset, (to - low) - (from - high));
        if ((sides & (2 * lowSide)) != 0)
            offset = T.SelectWithin(plain, half, offset, (to - high) - (from - low));
        return offset;
    }

    [MethodImpl(Jit.Stage)]
    private static int WhichSides(in Domain domain, in Vec<T, T3D> p, float margin) =>
        Sides(p.X, domain.LowX, domain.HighX, margin) | (Sides(p.Y, domain.LowY, domain.HighY, margin) << 2)
        | (T3D.On ? Sides(p.Z, domain.LowZ, domain.HighZ, margin) << 4 : 0);

    [MethodImpl(Jit.Inline)]
    private static int Sides(T p, float low, float high, float margin) =>
        (T.Any(p - low <= margin) ? 1 : 0) | (T.Any(high - p <= margin) ? 2 : 0);

    /// <summary>Leaves a lane that is inside as it is, so that it does not matter which lanes share its vector.</summary>
    [MethodImpl(Jit.Stage)]
    private static void ConfineAxis(BoundaryKind boundary, float low, float high, ref T p, ref T v)
    {
        float length = high - low;
        T crossings = LaneMath.Floor((p - low) / length);
        T wrapped = T.MultiplyAdd(crossings, -length, p);
        if (boundary == BoundaryKind.Periodic)
        {
            // Rounding can leave the result on the high wall, which is the low wall.
            p = T.Select(Outside(p, low, high), T.Select(Outside(wrapped, low, high), low, wrapped), p);
            return;
        }

        if (boundary == BoundaryKind.Reflect)
        {
            T past = (p < low) | (p > high);
            T bounced = past & (crossings > 2f * LaneMath.Floor(0.5f * crossings));
            p = T.Select(bounced, high - (wrapped - low), T.Select(past, wrapped, p));
            v = T.Select(bounced, -v, v);
        }

        p = T.Select(p < low, low, T.Select(p > high, high, p));
    }
}
