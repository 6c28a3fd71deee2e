using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>Finds the ranges of slots in a run's stencil, as many at a time as one list can hold.</summary>
internal static unsafe class StencilRanges
{
    /// <summary>Finds a run's first ranges, and gives their number. The stencil keeps any that do not fit.</summary>
    [MethodImpl(Jit.Entry)]
    public static int First<T3D>(ref HostMemory memory, in Grid grid, in CellRun run, int rings, ref CellStencil stencil)
        where T3D : struct, IFlag
    {
        // Nearly every run is away from the table's edges, where its stencil is a plain block of cells.
        int low = run.FirstColumn - grid.ColumnsPerCutoff, high = run.LastColumn + grid.ColumnsPerCutoff + 1;
        int margins = low | (grid.Columns - high) | (run.Row - 1) | (grid.Rows - 2 - run.Row);
        if (T3D.On && rings == 1 && (margins | (run.Layer - 1) | (grid.Layers - 2 - run.Layer)) >= 0)
        {
            SlotRange* ranges = ListSpace.Ranges(memory.Lists);
            nint columns = grid.Columns, width = high - low, layer = grid.Rows * columns;
            int* first = memory.CellStarts + ((run.Layer - 1) * layer) + ((run.Row - 1) * columns) + low;
            if (ThreeRows(first, width, columns, ranges) + ThreeRows(first + layer, width, columns, ranges + 3)
                + ThreeRows(first + (2 * layer), width, columns, ranges + 6) <= ListSpace.Capacity)
            {
                return 9;
            }
        }

        return Begin<T3D>(ref memory, grid, run, rings, ref stencil);
    }

    [MethodImpl(Jit.Entry)]
    public static int Next<T3D>(ref HostMemory memory, in Grid grid, in CellRun run, ref CellStencil stencil)
        where T3D : struct, IFlag
    {
        SlotRange* ranges = ListSpace.Ranges(memory.Lists);
        int count = 0;
        for (int room = ListSpace.Capacity; count < ListSpace.MaxRanges && stencil.Remains<T3D>(); count++)
        {
            int start = stencil.NextSlot, end = stencil.NextEnd;
            if (end - start > room)
            {
                // The run's own boids must all be in one batch.
                stencil.NextSlot = (uint)(start + room - run.Slot) < (uint)run.Boids ? run.Slot : start + room;
                ranges[count].Set(start, stencil.NextSlot);
                return count + 1;
            }

            room -= ranges[count].Set(start, end);
            stencil.Advance<T3D, HostMemory>(ref memory, grid);
        }

        return count;
    }

    [MethodImpl(Jit.Inline)]
    private static int ThreeRows(int* starts, nint width, nint columns, SlotRange* ranges) =>
        ranges[0].Set(starts[0], starts[width]) + ranges[1].Set(starts[columns], starts[columns + width])
        + ranges[2].Set(starts[2 * columns], starts[(2 * columns) + width]);

    [MethodImpl(Jit.Entry)]
    private static int Begin<T3D>(ref HostMemory memory, in Grid grid, in CellRun run, int rings, ref CellStencil stencil)
        where T3D : struct, IFlag
    {
        if (rings <= 3 && Block<T3D>(ref memory, grid, run, rings) is > 0 and var count)
            return count;
        stencil.Begin<T3D, HostMemory>(ref memory, grid, run, rings);
        return Next<T3D>(ref memory, grid, run, ref stencil);
    }

    /// <summary>The ranges of a stencil of up to three rings; none if it wraps round the table or overfills a list.</summary>
    [MethodImpl(Jit.Inline)]
    private static int Block<T3D>(ref HostMemory memory, in Grid grid, in CellRun run, int rings)
        where T3D : struct, IFlag
    {
        int across = rings * grid.ColumnsPerCutoff, columns = grid.Columns;
        int low = Math.Max(run.FirstColumn - across, 0), width = Math.Min(run.LastColumn + across + 1, columns) - low;
        IndexRange rows = IndexRange.Around(run.Row, rings, grid.Rows, wraps: 0);
        IndexRange layers = IndexRange.Around(run.Layer, rings, grid.Layers, wraps: 0);
        if (grid.Wraps != 0 && (width <= run.LastColumn - run.FirstColumn + (2 * across) || rows.End - rows.First <= 2 * rings
            || (T3D.On && layers.End - layers.First <= 2 * rings)))
        {
            return 0;
        }

        SlotRange* range = ListSpace.Ranges(memory.Lists);
        int total = 0;
        for (int layer = layers.First; layer < layers.End; layer++)
        {
            int* starts = memory.CellStarts + (((layer * grid.Rows) + rows.First) * columns) + low;
            for (int row = rows.First; row < rows.End; row++, starts += columns, range++)
                total += range->Set(*starts, starts[width]);
        }

        return total <= ListSpace.Capacity ? (rows.End - rows.First) * (layers.End - layers.First) : 0;
    }
}
