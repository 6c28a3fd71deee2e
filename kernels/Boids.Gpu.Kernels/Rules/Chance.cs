namespace Boids.Gpu.Kernels;

/// <summary>The random parts of a move.</summary>
internal static class Chance<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>With the wander probability, gives a boid that is alone a nudge of U(−nudge, nudge) on each axis.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Wander(in Model model, in RandomStream random, in T ids, in T alone, ref Vec<T, T3D> force)
    {
        T nudged = alone & (random.Uniform(ids, Draw.WanderChance) < model.WanderProbability);
        if (!T.Any(nudged))
            return;
        Vec<T, T3D> draw = new(
            random.Uniform(ids, Draw.WanderX), random.Uniform(ids, Draw.WanderY), T3D.On ? random.Uniform(ids, Draw.WanderZ) : default);
        Vec<T, T3D> nudge = (T)(2 * model.WanderNudge) * (draw - new Vec<T, T3D>(0.5f, 0.5f, 0.5f));
        force = Vec<T, T3D>.Select(nudged, force + nudge, force);
    }

    /// <summary>Turns the velocity by U(−noise/2, noise/2): in 3D, towards a side chosen uniformly.</summary>
    [MethodImpl(Jit.Stage)]
    public static void AddNoise(in Model model, in RandomStream random, in T ids, ref Vec<T, T3D> velocity)
    {
        Vec<T, T3D> side = Turning<T, T3D>.Side(velocity);
        if (T3D.On)
            Roll(random.Uniform(ids, Draw.NoiseAxis), velocity, ref side);
        LaneMath.SinCos((random.Uniform(ids, Draw.NoiseAngle) - 0.5f) * model.NoiseTurns, out T sine, out T cosine);
        velocity = Turning<T, T3D>.Turn(velocity, side, cosine, sine);
    }

    [MethodImpl(Jit.Stage)]
    private static void Roll(in T turns, in Vec<T, T3D> velocity, ref Vec<T, T3D> side)
    {
        Vec<T, Yes> up = velocity.Unit().Cross(side);
        LaneMath.SinCos(turns, out T sine, out T cosine);
        side = cosine * side;
        side.AddScaled(sine, new(up.X, up.Y, up.Z));
    }
}
