namespace Boids.Gpu.Kernels;

/// <summary>The limit on how fast a heading turns.</summary>
internal static class TurnLimit<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>Within this sine of a full reversal, the side to turn to is lost in rounding, and the boid turns left.</summary>
    private const float Reversal = 1e-3f;

    /// <summary>Keeps the new velocity's length, and brings its direction to within the largest turn of the old one's.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Apply(in Breed breed, in Vec<T, T3D> before, ref Vec<T, T3D> velocity)
    {
        T speed = velocity.Length();
        Vec<T, T3D> heading = before.Unit(), wanted = LaneMath.Ratio<T>(1f, speed) * velocity, change = wanted - heading;
        T tooFar = (change.Dot(change) > breed.TurnChordSquared) & (speed > 0f) & (heading.Dot(heading) > 0f);
        if (T.Any(tooFar))
            velocity.Set(Vec<T, T3D>.Select(tooFar, speed * Turned(breed, heading, wanted), velocity));
    }

    [MethodImpl(Jit.Stage)]
    private static Vec<T, T3D> Turned(in Breed breed, in Vec<T, T3D> heading, in Vec<T, T3D> wanted)
    {
        T ahead = wanted.Dot(heading);
        Vec<T, T3D> across = wanted;
        across.AddScaled(-ahead, heading);
        T sine = across.Length();
        Vec<T, T3D> side = Vec<T, T3D>.Select(
            (sine < Reversal) & (ahead < 0f), Turning<T, T3D>.Side(heading), LaneMath.Ratio<T>(1f, sine) * across);
        return Turning<T, T3D>.Turn(heading, side, breed.TurnCosine, breed.TurnSine);
    }
}
