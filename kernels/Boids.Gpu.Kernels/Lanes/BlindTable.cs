using System.Runtime.InteropServices;

namespace Boids.Gpu.Kernels;

/// <summary>Hides each boid from itself by a load, where a comparison would take the hot loop's busy vector units.</summary>
internal static class BlindTable
{
    private const int Widest = 16;
    private const float S = Model.SameSpot;

    private static ReadOnlySpan<float> Values =>
    [
        S, S, S, S, S, S, S, S, S, S, S, S, S, S, S, S, Model.OutOfSight,
        S, S, S, S, S, S, S, S, S, S, S, S, S, S, S,
    ];

    /// <summary>Where to load from so that the odd value falls in a lane, or in none if the lane is out of range.</summary>
    [MethodImpl(Jit.Inline)]
    public static ref float For(int lane)
    {
        long offset = (long)(uint)lane - Widest;
        return ref Unsafe.Subtract(ref MemoryMarshal.GetReference(Values), (nint)(offset & (offset >> 63)));
    }
}
