namespace Boids.Gpu.Kernels;

/// <summary>
/// The flock during a step, in a backend's memory. A boid's slot is its place in (cell, id) order. The state has
/// a column for each of x, y, [z], vx, vy, [vz], then for each attribute. Only where there are vectors must each be one array.
/// </summary>
internal interface IFlockMemory
{
    /// <summary>The state before the step, in a column that is a constant in the code.</summary>
    ref float Sorted(int column, int slot);

    /// <summary>Gets a candidate ready for <see cref="Fetched"/>. A GPU reads its position and velocity here, in wide loads.</summary>
    void Fetch(int slot);

    /// <summary><see cref="Sorted"/>, for the slot that was fetched last.</summary>
    float Fetched(int column, int slot);

    /// <summary>The state before the step, in a column that is known only at run time.</summary>
    ref float Attribute(int column, int slot);

    /// <summary>The state after the step, in the same slots.</summary>
    ref float Moved(int column, int slot);

    /// <summary>Writes the positions and velocities after the step, for at most some lanes.</summary>
    void Move<T, T3D>(int slot, in Vec<T, T3D> position, in Vec<T, T3D> velocity, int count)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag;

    /// <summary>What the step works out for each boid besides its state, such as a metric's term.</summary>
    ref float Output(int column, int slot);

    /// <summary>A boid's place among all the boids in id order.</summary>
    ref int Row(int slot);

    ref int NeighborCount(int slot);

    /// <summary>The first slot of a cell. One past the last cell it is the number of boids.</summary>
    int CellStart(int cell);

    /// <summary>The rules' parameters, lists and grids.</summary>
    ref float Table(int index);

    /// <summary>See <see cref="Faults"/>.</summary>
    ref int Fault(int index);

    /// <summary>See <see cref="Kernels.Ledger"/>.</summary>
    ref int Ledger(int index);

    /// <summary>
    /// Adds a group's candidates to a sum and a count, in the stencil's order. It may leave out those beyond the cutoff.
    /// <typeparamref name="TMemory"/> is this type, and <typeparamref name="TShared"/> is on for the loop that the rules share.
    /// </summary>
    static abstract void Walk<T, T3D, TMemory, TSum, TOffset, TShared>(
        ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, ref TSum sum, ref T countBits)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
        where TSum : struct, IPairSum<T, T3D>
        where TOffset : struct, IOffset
        where TShared : struct, IFlag;
}

/// <summary>Reads whole vectors from the columns and the table.</summary>
internal static class Columns<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>The positions of consecutive boids.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> Positions(ref TMemory memory, int slot) => Consecutive(ref memory, 0, slot);

    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> Velocities(ref TMemory memory, int slot) => Consecutive(ref memory, T3D.On ? 3 : 2, slot);

    /// <summary>The fetched candidate's position in every lane.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> PositionOf(ref TMemory memory, int slot) => Broadcast(ref memory, 0, slot);

    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> VelocityOf(ref TMemory memory, int slot) => Broadcast(ref memory, T3D.On ? 3 : 2, slot);

    /// <summary>One boid's species, in a scenario that has species: they are the first attribute.</summary>
    [MethodImpl(Jit.Inline)]
    public static int SpeciesOf(ref TMemory memory, int slot) => Primitives.Truncate(memory.Sorted(T3D.On ? 6 : 4, slot));

    /// <summary>The point at a place in the table, in every lane.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> Point(ref TMemory memory, int at) =>
        new(memory.Table(at), memory.Table(at + 1), T3D.On ? memory.Table(at + 2) : 0f);

    /// <summary>Each lane's own entry of the table.</summary>
    [MethodImpl(Jit.Stage)]
    public static T Gather(ref TMemory memory, int at, in T indexBits)
    {
        T values = default, lanes = T.BitsToFloat(T.IndexBits);
        for (int lane = 0; lane < T.Count; lane++)
            values = T.Select(lanes >= lane, memory.Table(at + T.Element(indexBits, lane).Integer), values);
        return values;
    }

    [MethodImpl(Jit.Inline)]
    private static Vec<T, T3D> Consecutive(ref TMemory memory, int column, int slot) => new(
        T.Load(ref memory.Sorted(column, slot)),
        T.Load(ref memory.Sorted(column + 1, slot)),
        T3D.On ? T.Load(ref memory.Sorted(column + 2, slot)) : default);

    [MethodImpl(Jit.Inline)]
    private static Vec<T, T3D> Broadcast(ref TMemory memory, int column, int slot) =>
        new(memory.Fetched(column, slot), memory.Fetched(column + 1, slot), T3D.On ? memory.Fetched(column + 2, slot) : 0f);
}
