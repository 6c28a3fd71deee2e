using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>The neighbour loop for a vector of boids and any stencil, over one <see cref="CandidateList"/> after another.</summary>
internal static unsafe class ListWalk<T, T3D, TSum, TOffset>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TSum : struct, IPairSum<T, T3D>
    where TOffset : struct, IOffset
{
    [MethodImpl(Jit.Entry)]
    public static void Run(ref StepContext<HostMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, ref TSum sum, ref T countBits)
    {
        CellStencil rest = default;
        for (int ranges = StencilRanges.First<T3D>(ref step.Memory, step.Grid, boids.Run, search.Rings, ref rest); ;
            ranges = StencilRanges.Next<T3D>(ref step.Memory, step.Grid, boids.Run, ref rest))
        {
            nint length = CandidateList.Make<T3D, TOffset>(ref step, ranges, boids.Run, search.CutoffSquared, out nint ownAt);
            Add(ref step, boids, search, length, ownAt, ref sum, ref countBits);
            if (!rest.Remains<T3D>())
                return;
        }
    }

    [MethodImpl(Jit.Entry)]
    private static void Add(
        ref StepContext<HostMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, nint length, nint ownAt, ref TSum total,
        ref T countBits)
    {
        HostMemory memory = step.Memory;
        T.Copy(ref total, out TSum sum);
        Vec<T, T3D> position = boids.Position.Copy(), backwards = boids.Backwards.Copy();
        T count = countBits, radius = search.RadiusSquared;
        float* floors = step.Memory.Lists->Floors + ListSpace.InfiniteAt + ownAt;
        int sides = search.Sides;
        for (int* entry = step.Memory.Lists->Slots, end = entry + length; entry < end; entry++, floors--)
        {
            Pair<T, T3D> pair = default;
            TOffset.Take(ref pair, ref memory, *entry, position, step.Domain, sides);
            pair.Measure(Unsafe.ReadUnaligned<T>(floors));
            pair.AddTo(ref sum, ref count, ref memory, backwards, radius);
        }

        T.Copy(ref sum, out total);
        countBits = count;
    }
}
