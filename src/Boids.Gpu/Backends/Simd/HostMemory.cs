using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>The rules' view of a <see cref="HostFlock"/>.</summary>
internal readonly unsafe struct HostMemory(
    float* sorted, float* moved, float* outputs, nint stride, int* rows, int* counts, int* cellStarts, float* table, int* faults,
    int* ledger)
    : IFlockMemory
{
    // The JIT would work these out again for every candidate.
    private readonly float* second = sorted + stride, third = sorted + (2 * stride), fourth = sorted + (3 * stride);
    private readonly float* fifth = sorted + (4 * stride), sixth = sorted + (5 * stride), seventh = sorted + (6 * stride);

    /// <summary>That of the thread that has this copy.</summary>
    public ListSpace* Lists { get; init; }

    public int* CellStarts => cellStarts;

    [MethodImpl(Jit.Inline)]
    public ref float Sorted(int column, int slot) => ref (column switch
    {
        0 => sorted,
        1 => second,
        2 => third,
        3 => fourth,
        4 => fifth,
        5 => sixth,
        6 => seventh,
        _ => sorted + (column * stride),
    })[(uint)slot];

    [MethodImpl(Jit.Inline)]
    public void Fetch(int slot)
    {
    }

    [MethodImpl(Jit.Inline)]
    public float Fetched(int column, int slot) => Sorted(column, slot);

    [MethodImpl(Jit.Inline)]
    public ref float Attribute(int column, int slot) => ref (sorted + (column * stride))[(uint)slot];

    [MethodImpl(Jit.Inline)]
    public ref float Output(int column, int slot) => ref (outputs + (column * stride))[(uint)slot];

    [MethodImpl(Jit.Inline)]
    public ref float Moved(int column, int slot) => ref (moved + (column * stride))[(uint)slot];

    [MethodImpl(Jit.Inline)]
    public void Move<T, T3D>(int slot, in Vec<T, T3D> position, in Vec<T, T3D> velocity, int count)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
    {
        T.Store(position.X, ref Moved(0, slot), count);
        T.Store(position.Y, ref Moved(1, slot), count);
        if (T3D.On)
            T.Store(position.Z, ref Moved(2, slot), count);
        T.Store(velocity.X, ref Moved(T3D.On ? 3 : 2, slot), count);
        T.Store(velocity.Y, ref Moved(T3D.On ? 4 : 3, slot), count);
        if (T3D.On)
            T.Store(velocity.Z, ref Moved(5, slot), count);
    }

    [MethodImpl(Jit.Inline)]
    public ref int Row(int slot) => ref rows[(uint)slot];

    [MethodImpl(Jit.Inline)]
    public ref int NeighborCount(int slot) => ref counts[(uint)slot];

    [MethodImpl(Jit.Inline)]
    public int CellStart(int cell) => cellStarts[(uint)cell];

    [MethodImpl(Jit.Inline)]
    public ref float Table(int index) => ref table[(uint)index];

    [MethodImpl(Jit.Inline)]
    public ref int Fault(int index) => ref faults[index];

    [MethodImpl(Jit.Inline)]
    public ref int Ledger(int index) => ref ledger[(uint)index];

    [MethodImpl(Jit.Inline)]
    public static void Walk<T, T3D, TMemory, TSum, TOffset, TShared>(
        ref StepContext<TMemory> step, in BoidGroup<T, T3D> boids, in Search<T> search, ref TSum sum, ref T countBits)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
        where TSum : struct, IPairSum<T, T3D>
        where TOffset : struct, IOffset
        where TShared : struct, IFlag
    {
        ref StepContext<HostMemory> host = ref Unsafe.As<StepContext<TMemory>, StepContext<HostMemory>>(ref step);
        if (typeof(T) == typeof(Lane))
        {
            NeighborLoop<T, T3D, TMemory>.Walk<TSum, TOffset>(ref step, boids, search, ref sum, ref countBits);
        }
        else if (typeof(T3D) == typeof(Yes) || typeof(TOffset) == typeof(MinimumImage) || typeof(TShared) == typeof(No)
            || !RowWalk<T, T3D, TSum>.TryRun(ref host, boids, search, ref sum, ref countBits))
        {
            ListWalk<T, T3D, TSum, TOffset>.Run(ref host, boids, search, ref sum, ref countBits);
        }
    }
}
