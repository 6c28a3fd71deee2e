namespace Boids.Gpu.Kernels;

/// <summary>A group of boids and one candidate neighbour.</summary>
internal struct Pair<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>From the candidate to each boid: the minimum image in a periodic world.</summary>
    public Vec<T, T3D> Away;

    /// <summary>Never zero, so it is safe to divide by, and infinite for a boid and itself.</summary>
    public T DistanceSquared;

    /// <summary>The radius that the loop counts within. Rules that compare with this one share the comparison.</summary>
    public T RadiusSquared;

    /// <summary>a·|a|, where a is how far ahead the candidate is. It needs <see cref="BoidGroup{T, T3D}.Backwards"/>.</summary>
    public T AheadSquared;

    /// <summary>The candidate's slot.</summary>
    public int Slot;

    /// <summary>Whether it is known to be beyond <see cref="StepParameters.CloseColumns"/>. It is a constant in the code.</summary>
    public bool IsFar;

    /// <summary>Adds the offset's square to a floor: infinity in the candidate's own lane, and the coincident value in the rest.</summary>
    [MethodImpl(Jit.Inline)]
    public void Measure(T floor)
    {
        DistanceSquared = floor;
        T.AddProduct(ref DistanceSquared, Away.X, Away.X);
        T.AddProduct(ref DistanceSquared, Away.Y, Away.Y);
        if (T3D.On)
            T.AddProduct(ref DistanceSquared, Away.Z, Away.Z);
    }

    /// <summary>Adds a measured pair to a sum and a count. Each argument must be a local of the caller, to stay in registers.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddTo<TMemory, TSum>(ref TSum sum, ref T countBits, ref TMemory memory, in Vec<T, T3D> backwards, in T radiusSquared)
        where TMemory : struct, IFlockMemory
        where TSum : struct, IPairSum<T, T3D>
    {
        T ahead = backwards.Dot(Away);
        AheadSquared = ahead * T.Abs(ahead);
        RadiusSquared = radiusSquared;

        // Counting first frees a register in the far loop, which would spill on AVX2.
        if (IsFar)
            countBits = T.CountWithin(DistanceSquared, radiusSquared, countBits);
        sum.Add(ref memory, this);
        if (!IsFar)
            countBits = T.CountWithin(DistanceSquared, radiusSquared, countBits);
    }
}

/// <summary>Something that is added up over pairs. It must ignore candidates beyond its own radius.</summary>
internal interface IPairSum<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>Must be inlined whole, or the sums leave the registers.</summary>
    void Add<TMemory>(ref TMemory memory, in Pair<T, T3D> pair)
        where TMemory : struct, IFlockMemory;
}
