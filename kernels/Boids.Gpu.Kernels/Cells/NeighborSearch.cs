namespace Boids.Gpu.Kernels;

/// <summary>Adds up what a group of boids sees in its window.</summary>
internal interface INeighborVisitor
{
    /// <summary>Goes through the window's runs. <typeparamref name="TSeam"/> says whether a neighbour may be across a seam.</summary>
    void Visit<TMemory, TSeam>(ref TMemory memory, in Grid grid, in Model model, in Window window)
        where TMemory : struct, IFlockMemory
        where TSeam : struct, IFlag;
}

/// <summary>Sends a visitor through a window with the cheapest measure of distance that is right there.</summary>
internal static class NeighborSearch<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    [MethodImpl(Jit.Inline)]
    public static void Run<TVisitor>(ref TMemory memory, in Grid grid, in Model model, in Window window, ref TVisitor visitor)
        where TVisitor : struct, INeighborVisitor
    {
        // Away from the seams the plain offset is the shortest, to the bit, and much cheaper.
        if (model.Boundary == BoundaryKind.Periodic && NearSeam(ref memory, model, window.Slot, model.SeamMargin))
            visitor.Visit<TMemory, Yes>(ref memory, grid, model, window);
        else
            visitor.Visit<TMemory, No>(ref memory, grid, model, window);
    }

    [MethodImpl(Jit.Inline)]
    public static bool NearSeam(ref TMemory memory, in Model model, int slot, float margin)
    {
        Vec<T, T3D> position = Planes<T, T3D, TMemory>.Positions(ref memory, slot);
        T gap = T.Min(T.Min(position.X - model.LowX, model.HighX - position.X), T.Min(position.Y - model.LowY, model.HighY - position.Y));
        if (T3D.On)
            gap = T.Min(gap, T.Min(position.Z - model.LowZ, model.HighZ - position.Z));
        return T.Any(gap <= margin);
    }
}
