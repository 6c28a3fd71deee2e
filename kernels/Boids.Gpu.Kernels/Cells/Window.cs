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

    /// <summary>The window of up to <paramref name="most"/> boids from a slot on, as many as share its row.</summary>
    [MethodImpl(Jit.Inline)]
    public static Window From<T3D, TMemory>(ref TMemory memory, in Grid grid, int slot, int most)
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
    {
        Window window = default;
        window.Slot = slot;
        window.Row = grid.Row<Lane>(memory.Sorted(1, slot)).Integer;
        window.Layer = T3D.On ? grid.Layer<Lane>(memory.Sorted(2, slot)).Integer : 0;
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

        return window;
    }

    /// <summary>
    /// The row or layer at an offset of −1, 0 or 1 from another, or −1 if there is none. In a table under three
    /// thick, wrapping round would come to a row a second time.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static int Beside(int own, int offset, int count, int wraps)
    {
        int other = own + offset;
        if (other >= 0 && other < count)
            return other;
        return wraps == 0 || count < 3 ? -1 : other < 0 ? count - 1 : 0;
    }
}
