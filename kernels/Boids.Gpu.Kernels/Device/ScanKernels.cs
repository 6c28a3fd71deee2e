using ILGPU;

namespace Boids.Gpu.Kernels;

/// <summary>
/// A parallel exclusive prefix sum in three launches: sum each tile, scan the tiles' sums in one group, scan each tile
/// from its offset. A group has a tile, and each of its threads a short run of it. Nothing is allocated or waited for.
/// </summary>
internal static class ScanKernels
{
    public const int LargestGroup = 256;

    [MethodImpl(Jit.Stage)]
    public static void SumTiles(Share share, ArrayView<int> values, ArrayView<int> tileSums)
    {
        int upToMine = SumOfThreadsUpToMine(SumOfMine(share, values));
        if (Group.IdxX == Group.DimX - 1)
            tileSums[ILGPU.Grid.IdxX] = upToMine;
    }

    /// <summary>Replaces each value by its tile's offset plus the values before it in the tile.</summary>
    [MethodImpl(Jit.Stage)]
    public static void ScanTiles(Share share, ArrayView<int> values, ArrayView<int> tileOffsets)
    {
        int mine = SumOfMine(share, values);
        int total = tileOffsets[ILGPU.Grid.IdxX] + SumOfThreadsUpToMine(mine) - mine;
        for (var (at, end) = share.Mine(); at < end; at++)
        {
            int value = values[at];
            values[at] = total;
            total += value;
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int SumOfMine(in Share share, ArrayView<int> values)
    {
        int sum = 0;
        for (var (at, end) = share.Mine(); at < end; at++)
            sum += values[at];
        return sum;
    }

    /// <summary>Hillis and Steele's inclusive scan. It uses no warp shuffles, which OpenCL devices need not have.</summary>
    [MethodImpl(Jit.Inline)]
    private static int SumOfThreadsUpToMine(int sum)
    {
        ArrayView<int> shared = SharedMemory.Allocate<int>(LargestGroup);
        int thread = Group.IdxX;
        for (int apart = 1; apart < Group.DimX; apart *= 2)
        {
            shared[thread] = sum;
            Group.Barrier();
            if (thread >= apart)
                sum += shared[thread - apart];
            Group.Barrier();
        }

        return sum;
    }
}
