namespace Boids.Gpu.Kernels;

/// <summary>
/// A search of any number of rings of cells round a window. Its runs come in one order, so a sum over those
/// within some distance has the same bits however many rings there are and whoever else is in the group.
/// </summary>
internal struct Sweep<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    private Stretch columns;
    private Around rows, layers;
    private int group, nearSeam;

    public readonly int Runs
    {
        [MethodImpl(Jit.Inline)]
        get => 2 * rows.Count * layers.Count;
    }

    /// <summary>A sweep that finds everyone within <paramref name="rings"/> times <see cref="Habitat.RingWidth"/>.</summary>
    [MethodImpl(Jit.Stage)]
    public static Sweep<T, T3D, TMemory> Round(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Window window, int rings)
    {
        int first = grid.Column<Lane>(memory.Sorted(0, window.Slot)).Integer;
        int last = grid.Column<Lane>(memory.Sorted(0, window.Slot + window.Boids - 1)).Integer;
        int across = Math.Min(rings, (grid.Columns / grid.ColumnReach) + 1) * grid.ColumnReach;
        Sweep<T, T3D, TMemory> sweep = default;
        sweep.columns = Stretch.Of(first - across, last + across + 1, grid.Columns, grid.Wraps);
        sweep.rows = Around.Of(window.Row, rings, grid.Rows, grid.Wraps);
        sweep.layers = Around.Of(window.Layer, rings, grid.Layers, grid.Wraps);
        sweep.group = window.Slot;

        // Once the rings cover the table, they find boids at any distance.
        float margin = rings < habitat.MostRings ? 1.001f * rings * habitat.RingWidth : Model.OutOfSight;
        if (model.Boundary == BoundaryKind.Periodic && NeighborSearch<T, T3D, TMemory>.NearSeam(ref memory, model, window.Slot, margin))
            sweep.nearSeam = 1;
        return sweep;
    }

    [MethodImpl(Jit.Inline)]
    public readonly (int Start, int End) Run(ref TMemory memory, in Grid grid, int run)
    {
        int layer = T3D.On ? (run >> 1) / rows.Count : 0, row = (run >> 1) - (layer * rows.Count);
        int firstCell = ((layers.At(layer, grid.Layers) * grid.Rows) + rows.At(row, grid.Rows)) * grid.Columns;
        return (
            memory.CellStart(firstCell + ((run & 1) * columns.Start)),
            memory.CellStart(firstCell + columns.WrappedEnd + ((run & 1) * (columns.End - columns.WrappedEnd))));
    }

    /// <summary>As <see cref="Viewpoint{T, T3D, TSeam}.Measure"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly T Measure(ref TMemory memory, in Model model, in Vec<T, T3D> position, int slot, out Vec<T, T3D> away)
    {
        if (nearSeam != 0)
            return new Viewpoint<T, T3D, Yes>(position, group).Measure(ref memory, model, slot, out away);
        return new Viewpoint<T, T3D, No>(position, group).Measure(ref memory, model, slot, out away);
    }
}

/// <summary>Columns of the table: [0, WrappedEnd), then [Start, End).</summary>
internal struct Stretch
{
    public int WrappedEnd, Start, End;

    [MethodImpl(Jit.Inline)]
    public static Stretch Of(int start, int end, int cells, int wraps)
    {
        Stretch stretch = default;
        stretch.Start = Math.Max(start, 0);
        stretch.End = Math.Min(end, cells);
        if (wraps != 0 && (start < 0 || end > cells))
        {
            bool whole = end - start >= cells;
            stretch.WrappedEnd = whole ? 0 : start < 0 ? end : end - cells;
            stretch.Start = whole ? 0 : start < 0 ? start + cells : start;
            stretch.End = cells;
        }

        return stretch;
    }
}

/// <summary>Rows or layers in order of their offset from a group's own, which is the same wherever the table starts.</summary>
internal struct Around
{
    public int First, Count;

    [MethodImpl(Jit.Inline)]
    public static Around Of(int own, int rings, int all, int wraps)
    {
        Around around = default;
        around.First = Math.Max(own - rings, 0);
        around.Count = Math.Min(own + rings + 1, all) - around.First;
        if (wraps != 0)
        {
            around.Count = Math.Min((2 * rings) + 1, all);
            around.First = own - (around.Count >> 1);
        }

        return around;
    }

    [MethodImpl(Jit.Inline)]
    public readonly int At(int index, int all) => First + index + (First + index < 0 ? all : First + index >= all ? -all : 0);
}
