namespace Boids.Gpu.Kernels;

internal enum BoundaryKind
{
    Periodic,
    Clamp,
    Reflect,
    Open,
}

internal enum ResponseKind
{
    Steer,
    Direct,
    Unit,
}

/// <summary>A scenario as the kernels read it. Switches are 0 or 1.</summary>
/// <remarks>Flat and of 4-byte fields, as a kernel parameter must be.</remarks>
internal struct Model
{
    /// <summary>Added to every squared distance, so that none is zero. It is lost in rounding beyond 1e-8 apart.</summary>
    public const float SameSpot = 1e-24f;

    /// <summary>A squared distance beyond any radius.</summary>
    public const float OutOfSight = 1e36f;

    /// <summary>The view threshold that every direction passes.</summary>
    public const float AllRound = -2;

    public BoundaryKind Boundary;
    public float LowX, LowY, LowZ;
    public float HighX, HighY, HighZ;

    /// <summary>A boid further than this from every seam sees nobody across one.</summary>
    public float SeamMargin;

    public float ReachSquared;
    public float SeparationRadiusSquared, AlignmentRadiusSquared, CohesionRadiusSquared;

    /// <summary>c·|c|, where c is the cosine of half the field of view.</summary>
    public float SeparationView, AlignmentView, CohesionView;

    public float SeparationWeight, AlignmentWeight, CohesionWeight;
    public float AlignmentIncludesSelf, CohesionIncludesSelf, AlignmentIsRelative;

    public ResponseKind Response;
    public float MaxForce, Inertia, Dt, MinSpeed, MaxSpeed;

    /// <summary>The noise's full width, in turns.</summary>
    public float NoiseTurns;

    public float WanderProbability, WanderNudge;
    public float WallMargin, WallPushBeforeLimit, WallPushAfterLimit;
    public float WallTurnCosine, WallTurnSine;
    public int WallTurns, WallTurnIsRandom;

    /// <summary>A bit for each species that the three rules see; −1 where there are no species.</summary>
    public int Kin;
}

/// <summary>The choices that shape the neighbour loop, fixed when a kernel is compiled.</summary>
internal interface IVariant
{
    /// <summary>Separation falls off as 1/distance.</summary>
    static abstract bool Inverse { get; }

    /// <summary>A rule has a field of view, or alignment and cohesion do not both use the largest radius.</summary>
    static abstract bool SeparateViews { get; }

    /// <summary>The plane after the velocities may hold species.</summary>
    static abstract bool Species { get; }
}

internal readonly struct Variant<TInverse, TSeparateViews> : IVariant
    where TInverse : struct, IFlag
    where TSeparateViews : struct, IFlag
{
    public static bool Inverse => TInverse.On;

    public static bool SeparateViews => TSeparateViews.On;

    public static bool Species => false;
}

internal readonly struct WithSpecies<TVariant> : IVariant
    where TVariant : struct, IVariant
{
    public static bool Inverse => TVariant.Inverse;

    public static bool SeparateViews => TVariant.SeparateViews;

    public static bool Species => true;
}
