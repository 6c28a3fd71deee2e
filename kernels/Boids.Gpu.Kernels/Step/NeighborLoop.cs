using ILGPU.Util;

namespace Boids.Gpu.Kernels;

/// <summary>What a group looks for: everyone within a cutoff, which some rings of cells cover.</summary>
internal struct Search<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Each boid's radius, within which its neighbours are counted. The cutoff is at least the largest.</summary>
    public T RadiusSquared;

    public float CutoffSquared;
    public int Rings;

    /// <summary>The periodic sides that the group may see through. With none, the plain offset is the minimum image, to the bit.</summary>
    public int Sides;
}

/// <summary>
/// The loop over neighbours. Each backend's memory walks the stencil in its own way, always in one order, and makes a
/// <see cref="Pair{T, T3D}"/> of every candidate.
/// </summary>
internal static class NeighborLoop<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>The loop that a step's rules share. It offers them everyone within the cutoff, and counts the neighbours.</summary>
    [MethodImpl(Jit.Inline)]
    public static T RunShared<TSum>(ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, ref TSum sum)
        where TSum : struct, IPairSum<T, T3D> =>
        Run<TSum, Yes>(ref step, boids, rings: 1, step.Parameters.NeighborRadiusSquared, step.Parameters.CutoffSquared, ref sum);

    /// <summary>Offers a sum everyone within a radius, which some rings of cells must cover, and counts them as integers.</summary>
    [MethodImpl(Jit.Stage)]
    public static T Run<TSum>(ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, int rings, in T radiusSquared, ref TSum sum)
        where TSum : struct, IPairSum<T, T3D>
    {
        // Floats that are not negative are in the order of their bits.
        T inRun = T.Select(LaneMath.FirstLanes<T>(boids.Run.Boids), radiusSquared, default);
        return Run<TSum, No>(ref step, boids, rings, radiusSquared, Lane.Bits(T.LargestBits(inRun)).Value, ref sum);
    }

    /// <summary>The walk of a single boid: range by range.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Walk<TSum, TOffset>(
        ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, ref TSum sum, ref T countBits)
        where TSum : struct, IPairSum<T, T3D>
        where TOffset : struct, IOffset
    {
        CellStencil stencil = default;
        stencil.Begin<T3D, TMemory>(ref step.Memory, step.Grid, boids.Run, search.Rings);
        do
        {
            int first = stencil.NextSlot, end = stencil.NextEnd;
            stencil.Advance<T3D, TMemory>(ref step.Memory, step.Grid);
            WalkRange<TSum, TOffset>(ref step, boids, search, first, end, ref sum, ref countBits);
        }
        while (stencil.Remains<T3D>());
    }

    [MethodImpl(Jit.Stage)]
    private static void WalkRange<TSum, TOffset>(
        ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, int first, int end, ref TSum total,
        ref T countBits)
        where TSum : struct, IPairSum<T, T3D>
        where TOffset : struct, IOffset
    {
        TMemory memory = step.Memory;
        T.Copy(ref total, out TSum sum);
        Vec<T, T3D> position = boids.Position.Copy(), backwards = boids.Backwards.Copy();
        T count = countBits, radius = search.RadiusSquared;
        for (int slot = first, own = boids.Run.Slot; slot < end; slot++)
        {
            Pair<T, T3D> pair = default;
            TOffset.Take(ref pair, ref memory, slot, position, step.Domain, search.Sides);

            // A GPU gains by skipping a far candidate and the boid itself; a CPU would lose more to the unpredictable branch.
            bool skips = Primitives.BranchesAreCheap();
            pair.Measure(Utilities.Select(!skips & (slot == own), SquaredDistance.Infinite, SquaredDistance.Coincident));
            if (!skips || !(T.Any(pair.DistanceSquared > search.CutoffSquared) | (slot == own)))
                pair.AddTo(ref sum, ref count, ref memory, backwards, radius);
        }

        T.Copy(ref sum, out total);
        countBits = count;
    }

    [MethodImpl(Jit.Inline)]
    private static T Run<TSum, TShared>(
        ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, int rings, in T radiusSquared, float cutoffSquared, ref TSum sum)
        where TSum : struct, IPairSum<T, T3D>
        where TShared : struct, IFlag
    {
        T countBits = default;
        Search<T> search = new() { RadiusSquared = radiusSquared, CutoffSquared = cutoffSquared, Rings = rings };
        if (step.Domain.Boundary == BoundaryKind.Periodic)
        {
            float margin = rings < step.Parameters.MaxRings ? 1.001f * rings * step.Parameters.RingWidth : SquaredDistance.Infinite;
            search.Sides = Boundaries<T, T3D>.SidesNear(step.Domain, boids.Position, margin);
        }

        if (search.Sides != 0)
            TMemory.Walk<T, T3D, TMemory, TSum, MinimumImage, TShared>(ref step, boids, search, ref sum, ref countBits);
        else
            TMemory.Walk<T, T3D, TMemory, TSum, PlainOffset, TShared>(ref step, boids, search, ref sum, ref countBits);
        return countBits;
    }
}
