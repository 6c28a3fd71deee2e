namespace Boids.Gpu.Kernels;

/// <summary>Adds up what a group of boids sees in one run of slots after another.</summary>
internal interface IRunVisitor
{
    /// <summary>Looks at slots [start, end) from the group that begins at <paramref name="group"/>.</summary>
    /// <typeparam name="TMemory">Where the flock is.</typeparam>
    /// <typeparam name="TSeam">Whether a neighbour may be across a seam.</typeparam>
    /// <typeparam name="TOwnRow">Whether the run may hold the group itself.</typeparam>
    void Visit<TMemory, TSeam, TOwnRow>(ref TMemory memory, in Model model, int group, int start, int end)
        where TMemory : struct, IFlockMemory
        where TSeam : struct, IFlag
        where TOwnRow : struct, IFlag;
}

/// <summary>Shows a visitor every boid in a window, once, in an order that depends on the state alone.</summary>
internal static class NeighborSearch<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    [MethodImpl(Jit.Stage)]
    public static void Run<TVisitor>(ref TMemory memory, in Grid grid, in Model model, in Window window, ref TVisitor visitor)
        where TVisitor : struct, IRunVisitor
    {
        // Away from the seams the plain offset is the shortest, to the bit, and much cheaper.
        bool seam = model.Boundary == BoundaryKind.Periodic && NearSeam(ref memory, model, window.Slot);
        for (int dz = T3D.On ? -1 : 0; dz <= (T3D.On ? 1 : 0); dz++)
        {
            int layer = T3D.On ? Window.Beside(window.Layer, dz, grid.Layers, grid.Wraps) : 0;
            for (int dy = -1; dy <= 1; dy++)
            {
                int row = Window.Beside(window.Row, dy, grid.Rows, grid.Wraps);
                if ((row | layer) < 0)
                    continue;
                int firstCell = ((layer * grid.Rows) + row) * grid.Columns;
                for (int part = window.WrappedEnd > 0 ? 0 : 1; part < 2; part++)
                {
                    int start = memory.CellStart(firstCell + (part == 0 ? 0 : window.Start));
                    int end = memory.CellStart(firstCell + (part == 0 ? window.WrappedEnd : window.End));
                    if (seam)
                        visitor.Visit<TMemory, Yes, Yes>(ref memory, model, window.Slot, start, end);
                    else if (T.Count == 1 || (dy | dz) == 0)
                        visitor.Visit<TMemory, No, Yes>(ref memory, model, window.Slot, start, end);
                    else
                        visitor.Visit<TMemory, No, No>(ref memory, model, window.Slot, start, end);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static bool NearSeam(ref TMemory memory, in Model model, int slot)
    {
        Vec<T, T3D> position = Planes<T, T3D, TMemory>.Positions(ref memory, slot);
        T gap = T.Min(T.Min(position.X - model.LowX, model.HighX - position.X), T.Min(position.Y - model.LowY, model.HighY - position.Y));
        if (T3D.On)
            gap = T.Min(gap, T.Min(position.Z - model.LowZ, model.HighZ - position.Z));
        return T.Any(gap <= model.SeamMargin);
    }
}
