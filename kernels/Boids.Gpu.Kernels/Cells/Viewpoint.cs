namespace Boids.Gpu.Kernels;

/// <summary>A group of boids looking at one candidate after another.</summary>
internal readonly struct Viewpoint<T, T3D, TSeam>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TSeam : struct, IFlag
{
    private readonly Vec<T, T3D> position;
    private readonly int group;

    [MethodImpl(Jit.Inline)]
    public Viewpoint(in Vec<T, T3D> positions, int group)
    {
        position = positions.Copy();
        this.group = group;
    }

    /// <summary>
    /// The offset from a candidate to each boid, the shortest way round, and its squared length. That is never zero, so it
    /// is safe to divide by, and for the boid itself it is beyond any radius.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public T Measure<TMemory>(ref TMemory memory, in Model model, int slot, out Vec<T, T3D> away)
        where TMemory : struct, IFlockMemory
    {
        away = TSeam.On
            ? Space<T, T3D>.ShortestOffset(model, Planes<T, T3D, TMemory>.PositionOf(ref memory, slot), position)
            : new(position.X - memory.Sorted(0, slot), position.Y - memory.Sorted(1, slot),
                T3D.On ? position.Z - memory.Sorted(2, slot) : default);
        T floor = T.BlindTo(slot - group);
        T flat = T.MultiplyAdd(away.Y, away.Y, T.MultiplyAdd(away.X, away.X, floor));
        return T3D.On ? T.MultiplyAdd(away.Z, away.Z, flat) : flat;
    }
}
