namespace Boids.Gpu.Kernels;

/// <summary>
/// The flock during a step, in a backend's memory. A boid's slot is its place in (cell, id) order. The state is a
/// structure of arrays: a plane for each of x, y, [z], vx, vy, [vz], then for each trait in use.
/// </summary>
internal interface IFlockMemory
{
    /// <summary>The state before the step.</summary>
    ref float Sorted(int plane, int slot);

    /// <summary>The state after the step, in the same slots.</summary>
    ref float Moved(int plane, int slot);

    ref int Id(int slot);

    ref int NeighborCount(int slot);

    /// <summary>The first slot of a cell. One past the last cell it is the number of boids.</summary>
    int CellStart(int cell);

    /// <summary>The lists and grids of a richer world, at the places that its <see cref="Habitat"/> gives.</summary>
    float Table(int index);
}

/// <summary>Reads and writes whole vectors in the planes.</summary>
internal static class Planes<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>The positions of consecutive boids.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> Positions(ref TMemory memory, int slot) => Consecutive(ref memory, 0, slot);

    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> Velocities(ref TMemory memory, int slot) => Consecutive(ref memory, T3D.On ? 3 : 2, slot);

    /// <summary>One boid's position in every lane.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> PositionOf(ref TMemory memory, int slot) => Broadcast(ref memory, 0, slot);

    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> VelocityOf(ref TMemory memory, int slot) => Broadcast(ref memory, T3D.On ? 3 : 2, slot);

    [MethodImpl(Jit.Inline)]
    public static void Store(ref TMemory memory, int slot, int count, in Vec<T, T3D> position, in Vec<T, T3D> velocity)
    {
        Store(ref memory, 0, slot, count, position);
        Store(ref memory, T3D.On ? 3 : 2, slot, count, velocity);
    }

    [MethodImpl(Jit.Inline)]
    private static Vec<T, T3D> Consecutive(ref TMemory memory, int plane, int slot) => new(
        T.Load(ref memory.Sorted(plane, slot)),
        T.Load(ref memory.Sorted(plane + 1, slot)),
        T3D.On ? T.Load(ref memory.Sorted(plane + 2, slot)) : default);

    [MethodImpl(Jit.Inline)]
    private static Vec<T, T3D> Broadcast(ref TMemory memory, int plane, int slot) =>
        new(memory.Sorted(plane, slot), memory.Sorted(plane + 1, slot), T3D.On ? memory.Sorted(plane + 2, slot) : 0f);

    [MethodImpl(Jit.Inline)]
    private static void Store(ref TMemory memory, int plane, int slot, int count, in Vec<T, T3D> value)
    {
        T.Store(value.X, ref memory.Moved(plane, slot), count);
        T.Store(value.Y, ref memory.Moved(plane + 1, slot), count);
        if (T3D.On)
            T.Store(value.Z, ref memory.Moved(plane + 2, slot), count);
    }
}
