namespace Boids.Gpu.Kernels;

/// <summary>Keeping away from the sides of the box.</summary>
internal static class Walls<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>Below this sine of the angle to the wall's normal, "towards the inside" is lost in rounding.</summary>
    private const float HeadOn = 1e-3f;

    /// <summary>Adds +push on each axis where the low wall is near, and −push where the high wall is.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Push(in Model model, float push, in Vec<T, T3D> position, ref Vec<T, T3D> target)
    {
        float margin = model.WallMargin;
        target.AddScaled(push, new(
            Inward(position.X, model.LowX, model.HighX, margin),
            Inward(position.Y, model.LowY, model.HighY, margin),
            T3D.On ? Inward(position.Z, model.LowZ, model.HighZ, margin) : default));
    }

    /// <summary>Turns a boid that heads for a near wall: anticlockwise in 2D, towards the inside in 3D.</summary>
    [MethodImpl(Jit.Stage)]
    public static void TurnAway(in Model model, in RandomStream random, in T ids, in Vec<T, T3D> position, ref Vec<T, T3D> velocity)
    {
        float margin = model.WallMargin;
        Vec<T, T3D> inward = new(
            Facing(position.X, velocity.X, model.LowX, model.HighX, margin),
            Facing(position.Y, velocity.Y, model.LowY, model.HighY, margin),
            T3D.On ? Facing(position.Z, velocity.Z, model.LowZ, model.HighZ, margin) : default);
        if (!T.Any(inward.Dot(inward) > 0f))
            return;
        T sine = model.WallTurnSine;
        if (model.WallTurnIsRandom != 0)
            sine = T.Select(random.Uniform(ids, Draw.TurnSide) < 0.5f, -sine, sine);
        Turn(inward, model.WallTurnCosine, sine, ref velocity);
    }

    [MethodImpl(Jit.Stage)]
    private static void Turn(in Vec<T, T3D> inward, float cosine, in T sine, ref Vec<T, T3D> velocity)
    {
        Vec<T, T3D> towards = Turning<T, T3D>.Side(velocity);
        if (T3D.On)
        {
            Vec<T, T3D> heading = velocity.Unit(), across = inward;
            across.AddScaled(-inward.Dot(heading), heading);
            T length = across.Length();
            towards = Vec<T, T3D>.Select(length < HeadOn, towards, LaneMath.Ratio<T>(1f, length) * across);
        }

        velocity = Vec<T, T3D>.Select(inward.Dot(inward) > 0f, Turning<T, T3D>.Turn(velocity, towards, cosine, sine), velocity);
    }

    [MethodImpl(Jit.Inline)]
    private static T Inward(T p, float low, float high, float margin) =>
        T.Select(p - low < margin, 1f, default) - T.Select(high - p < margin, 1f, default);

    [MethodImpl(Jit.Inline)]
    private static T Facing(T p, T v, float low, float high, float margin) =>
        T.Select((p - low < margin) & (v < 0f), 1f, T.Select((high - p < margin) & (v > 0f), -1f, default));
}
