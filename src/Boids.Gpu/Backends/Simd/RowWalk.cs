using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>
/// The shared neighbour loop for a vector of boids in 2D, straight along three rows of cells. Nearly every candidate there is
/// a neighbour of some lane, so a list would not repay its making.
/// </summary>
internal static unsafe class RowWalk<T, T3D, TSum>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TSum : struct, IPairSum<T, T3D>
{
    /// <summary>Fewer far candidates than this in the middle row do not repay two more loops in each row.</summary>
    private const int FewestToSplit = 30;

    /// <summary>False if the stencil meets the table's edge, or its middle row is longer than the floors.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool TryRun(
        ref StepContext<HostMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, ref TSum sum, ref T countBits)
    {
        int across = step.Grid.ColumnsPerCutoff, columns = step.Grid.Columns, row = boids.Run.Row;
        int low = boids.Run.FirstColumn - across, high = boids.Run.LastColumn + across + 1, close = step.Parameters.CloseColumns;
        int* middle = step.Memory.CellStarts + (uint)(row * columns);
        if ((low | (columns - high) | (row - 1) | (step.Grid.Rows - 2 - row)) < 0 || middle[high] - middle[low] > ListSpace.Capacity)
            return false;
        int far = across - close;
        far = middle[low + far] - middle[low] + middle[high] - middle[high - far] >= FewestToSplit ? far : 0;
        if (close != 0)
            Run<Yes>(ref step, boids, search, middle - columns + low, high - low, far, ref sum, ref countBits);
        else
            Run<No>(ref step, boids, search, middle - columns + low, high - low, 0, ref sum, ref countBits);
        return true;
    }

    /// <summary>Rules of short range skip the <paramref name="far"/> columns at each end of a row.</summary>
    [MethodImpl(Jit.Entry)]
    private static void Run<TSplits>(
        ref StepContext<HostMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, int* starts, nint width, nint far,
        ref TSum total, ref T countBits)
    {
        HostMemory memory = step.Memory;
        T.Copy(ref total, out TSum sum);
        Vec<T, T3D> position = boids.Position.Copy(), backwards = boids.Backwards.Copy();
        T count = countBits, radius = search.RadiusSquared;
        for (int row = 0; row < 3; row++, starts += step.Grid.Columns)
        {
            // The JIT can inline only so much, so both ends share one loop, and typeof drops it before it is inlined.
            int slot = *starts, end = starts[far];
            for (bool isLast = false; ; isLast = true, end = starts[width])
            {
                if (typeof(TSplits) == typeof(Yes) && slot < end)
                {
                    do
                    {
                        Pair<T, T3D> pair = new() { IsFar = true };
                        PlainOffset.Take(ref pair, ref memory, slot, position, step.Domain, sides: 0);
                        pair.Measure(SquaredDistance.Coincident);
                        pair.AddTo(ref sum, ref count, ref memory, backwards, radius);
                    }
                    while (++slot < end);
                }

                if (isLast)
                    break;

                // Only the middle row has the group's own boids.
                nint stride = -(row & 1);
                float* floors = memory.Lists->Floors + (stride & (ListSpace.InfiniteAt + boids.Run.Slot - slot));
                for (end = starts[width - far]; slot < end; slot++, floors += stride)
                {
                    Pair<T, T3D> pair = default;
                    PlainOffset.Take(ref pair, ref memory, slot, position, step.Domain, sides: 0);
                    pair.Measure(Unsafe.ReadUnaligned<T>(floors));
                    pair.AddTo(ref sum, ref count, ref memory, backwards, radius);
                }
            }
        }

        T.Copy(ref sum, out total);
        countBits = count;
    }
}
