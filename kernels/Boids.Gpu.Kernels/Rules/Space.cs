namespace Boids.Gpu.Kernels;

/// <summary>Distances in the world, and its four boundaries.</summary>
internal static class Space<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>The offset between two points of a periodic world, the shortest way round.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> ShortestOffset(in Model model, in Vec<T, T3D> from, in Vec<T, T3D> to) => new(
        Shortest(from.X, to.X, model.LowX, model.HighX),
        Shortest(from.Y, to.Y, model.LowY, model.HighY),
        T3D.On ? Shortest(from.Z, to.Z, model.LowZ, model.HighZ) : default);

    /// <summary>Applies the boundary to boids that have just moved.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Confine(in Model model, ref Vec<T, T3D> position, ref Vec<T, T3D> velocity)
    {
        if (model.Boundary == BoundaryKind.Open)
            return;
        T outside = Outside(position.X, model.LowX, model.HighX) | Outside(position.Y, model.LowY, model.HighY);
        if (T3D.On)
            outside |= Outside(position.Z, model.LowZ, model.HighZ);
        if (!T.Any(outside))
            return;

        ConfineAxis(model.Boundary, model.LowX, model.HighX, ref position.X, ref velocity.X);
        ConfineAxis(model.Boundary, model.LowY, model.HighY, ref position.Y, ref velocity.Y);
        if (T3D.On)
            ConfineAxis(model.Boundary, model.LowZ, model.HighZ, ref position.Z, ref velocity.Z);
    }

    [MethodImpl(Jit.Inline)]
    private static T Outside(T p, float low, float high) => (p < low) | (p >= high);

    [MethodImpl(Jit.Inline)]
    private static T Shortest(T from, T to, float low, float high)
    {
        // Measuring each point from its own wall is exact; taking a period off the plain offset is not.
        T plain = to - from, backwards = plain > 0f;
        T around = (to - T.Select(backwards, high, low)) - (from - T.Select(backwards, low, high));
        return T.Select(T.Abs(plain) > 0.5f * (high - low), around, plain);
    }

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
