namespace Boids.Gpu.Kernels;

/// <summary>A group of consecutive boids in one row of cells, and the cells around them that may hold a neighbour.</summary>
internal struct Window
{
    /// <summary>The group's first slot, and how many boids it has.</summary>
    public int Slot, Boids;

    /// <summary>The group's own row and layer.</summary>
    public int Row, Layer;

    /// <summary>
    /// The columns to search: [0, WrappedEnd) where the window wraps round the table, then [Start, End). That is
    /// ascending slot order for any group, so a boid adds up its neighbours in one order at any vector width.
    /// </summary>
    public int WrappedEnd, Start, End;

    /// <summary>Runs are numbered two to a row, and the even one is the wrapped part, which most windows skip.</summary>
    public int FirstRun, RunStep;

    /// <summary>The window of up to <paramref name="most"/> boids from a slot on, as many as share its row.</summary>
    [MethodImpl(Jit.Inline)]
    public static Window From<T3D, TMemory>(ref TMemory memory, in Grid grid, int slot, int most)
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
    {
        Window window = default;
        window.Slot = slot;
        int tier = grid.Tier<Lane, T3D>(memory.Sorted(T3D.On ? 2 : 1, slot)).Integer;
        window.Row = T3D.On ? grid.Row<Lane>(memory.Sorted(1, slot)).Integer : tier;
        window.Layer = T3D.On ? tier : 0;
        window.Boids = 1;
        int first = grid.Column<Lane>(memory.Sorted(0, slot)).Integer, last = first;
        if (most > 1)
        {
            int rowEnd = memory.CellStart(((window.Layer * grid.Rows) + window.Row + 1) * grid.Columns);
            window.Boids = Math.Min(most, rowEnd - slot);
            last = grid.Column<Lane>(memory.Sorted(0, slot + window.Boids - 1)).Integer;
        }

        int start = first - grid.ColumnReach, end = last + grid.ColumnReach + 1;
        window.Start = Math.Max(start, 0);
        window.End = Math.Min(end, grid.Columns);
        if (grid.Wraps != 0 && (start < 0 || end > grid.Columns))
        {
            bool whole = end - start >= grid.Columns;
            window.WrappedEnd = whole ? 0 : start < 0 ? end : end - grid.Columns;
            window.Start = whole ? 0 : start < 0 ? start + grid.Columns : start;
            window.End = grid.Columns;
        }

        window.FirstRun = window.WrappedEnd > 0 ? 0 : 1;
        window.RunStep = window.FirstRun + 1;
        return window;
    }

    [MethodImpl(Jit.Inline)]
    public static int Runs<T3D>()
        where T3D : struct, IFlag => T3D.On ? 18 : 6;

    /// <summary>The slots of one run. Together the runs hold every boid in the window, once.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly (int Start, int End) Run<T3D, TMemory>(ref TMemory memory, in Grid grid, int run)
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
    {
        // 43/256 is near enough a sixth for 18 runs.
        int layerStep = T3D.On ? (run * 43) >> 8 : 0, rowStep = (run >> 1) - (3 * layerStep);
        int layer = T3D.On ? Beside(Layer, layerStep - 1, grid.Layers, grid.Wraps) : 0;
        int row = Beside(Row, rowStep - 1, grid.Rows, grid.Wraps);
        int start = 0, end = 0;
        if ((row | layer) >= 0)
        {
            int firstCell = ((layer * grid.Rows) + row) * grid.Columns;
            start = memory.CellStart(firstCell + ((run & 1) == 0 ? 0 : Start));
            end = memory.CellStart(firstCell + ((run & 1) == 0 ? WrappedEnd : End));
        }

        return (start, end);
    }

    /// <summary>
    /// The row or layer at an offset of −1, 0 or 1 from another, or −1 if there is none. In a table under three
    /// thick, wrapping round would come to a row a second time.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static int Beside(int own, int offset, int count, int wraps)
    {
        int other = own + offset;
        if (other >= 0 && other < count)
            return other;
        return wraps == 0 || count < 3 ? -1 : other < 0 ? count - 1 : 0;
    }
}
