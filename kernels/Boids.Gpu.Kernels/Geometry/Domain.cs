namespace Boids.Gpu.Kernels;

internal enum BoundaryKind
{
    Periodic,
    Clamp,
    Reflect,
    Open,
}

/// <summary>The simulation box.</summary>
/// <remarks>Flat and of 4-byte fields, as a kernel parameter must be.</remarks>
internal struct Domain
{
    public BoundaryKind Boundary;
    public float LowX, LowY, LowZ;
    public float HighX, HighY, HighZ;

    /// <summary>Half of each length, as float32 works it out from the walls.</summary>
    public float HalfX, HalfY, HalfZ;
}

/// <summary>The two ends of the range of squared distances.</summary>
internal static class SquaredDistance
{
    /// <summary>Added to every squared distance, so that none is zero. It is lost in rounding beyond 1e-8 apart.</summary>
    public const float Coincident = 1e-24f;

    /// <summary>Beyond any radius.</summary>
    public const float Infinite = 1e36f;

    /// <summary>What a pair's squared distance is compared with.</summary>
    public static float Of(double radius) => (float)((radius * radius) + Coincident);
}
