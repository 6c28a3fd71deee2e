using ILGPU;

namespace Boids.Gpu.Kernels;

/// <summary>The rules' view of a flock in an accelerator's buffers.</summary>
internal struct DeviceMemory<TWorld3D>(
    ArrayView<float> sorted, ArrayView<float> moved, ArrayView<float> outputs, int stride, ArrayView<int> rows, ArrayView<int> counts,
    ArrayView<int> cellStarts, ArrayView<float> table, ArrayView<int> faults, ArrayView<int> ledger)
    : IFlockMemory
    where TWorld3D : struct, IFlag
{
    private readonly DeviceState<TWorld3D> before = new(sorted, stride), after = new(moved, stride);
    private readonly long tableAddress = Primitives.AddressOf(table);
    private Motion<TWorld3D> fetched;

    /// <summary>For a kernel that reads only the sorted state, the outputs and the neighbour counts.</summary>
    [MethodImpl(Jit.Inline)]
    public static DeviceMemory<TWorld3D> ForMetrics(ArrayView<float> sorted, ArrayView<float> outputs, int stride, ArrayView<int> counts) =>
        new(sorted, sorted, outputs, stride, counts, counts, counts, sorted, counts, counts);

    [MethodImpl(Jit.Inline)]
    public static DeviceMemory<TWorld3D> ForLedger(
        ArrayView<float> moved, ArrayView<float> outputs, int stride, ArrayView<int> rows, ArrayView<float> table, ArrayView<int> ledger) =>
        new(moved, moved, outputs, stride, rows, rows, rows, table, ledger, ledger);

    [MethodImpl(Jit.Inline)]
    public readonly ref float Sorted(int column, int slot) => ref before[column, slot];

    [MethodImpl(Jit.Inline)]
    public void Fetch(int slot)
    {
        if (Primitives.IsOnDevice())
            fetched = before.Read(slot);
    }

    [MethodImpl(Jit.Inline)]
    public readonly float Fetched(int column, int slot) =>
        Primitives.IsOnDevice() && column < Motion<TWorld3D>.Columns ? fetched[column] : before[column, slot];

    [MethodImpl(Jit.Inline)]
    public readonly ref float Attribute(int column, int slot) => ref Sorted(column, slot);

    [MethodImpl(Jit.Inline)]
    public readonly ref float Moved(int column, int slot) => ref after[column, slot];

    [MethodImpl(Jit.Inline)]
    public readonly void Move<T, T3D>(int slot, in Vec<T, T3D> position, in Vec<T, T3D> velocity, int count)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
    {
        static float Of(in T lanes) => T.Element(lanes, 0).Value;
        after.Write(slot, T3D.On
            ? new(new(Of(position.X), Of(position.Y), Of(position.Z), Of(velocity.X)), new(Of(velocity.Y), Of(velocity.Z)))
            : new(new(Of(position.X), Of(position.Y), Of(velocity.X), Of(velocity.Y)), default));
    }

    [MethodImpl(Jit.Inline)]
    public readonly ref float Output(int column, int slot) => ref outputs[(column * stride) + slot];

    [MethodImpl(Jit.Inline)]
    public readonly ref int Row(int slot) => ref rows[slot];

    [MethodImpl(Jit.Inline)]
    public readonly ref int NeighborCount(int slot) => ref counts[slot];

    [MethodImpl(Jit.Inline)]
    public readonly int CellStart(int cell) => cellStarts[cell];

    [MethodImpl(Jit.Inline)]
    public readonly ref float Table(int index) => ref Primitives.At(table, tableAddress, index);

    [MethodImpl(Jit.Inline)]
    public readonly ref int Fault(int index) => ref faults[index];

    [MethodImpl(Jit.Inline)]
    public readonly ref int Ledger(int index) => ref ledger[index];

    [MethodImpl(Jit.Inline)]
    public static void Walk<T, T3D, TMemory, TSum, TOffset, TShared>(
        ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, ref TSum sum, ref T countBits)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
        where TSum : struct, IPairSum<T, T3D>
        where TOffset : struct, IOffset
        where TShared : struct, IFlag => NeighborLoop<T, T3D, TMemory>.Walk<TSum, TOffset>(ref step, boids, search, ref sum, ref countBits);
}
