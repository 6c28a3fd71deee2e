using ILGPU;

namespace Boids.Gpu.Kernels;

/// <summary>The rules' view of a flock in an accelerator's buffers.</summary>
internal readonly struct DeviceMemory(
    ArrayView<float> sorted, ArrayView<float> moved, ArrayView<int> ids, ArrayView<int> counts, ArrayView<int> cellStarts, int stride,
    ArrayView<float> table)
    : IFlockMemory
{
    private readonly long sortedAddress = Primitives.AddressOf(sorted);

    [MethodImpl(Jit.Inline)]
    public ref float Sorted(int plane, int slot) => ref Primitives.At(sorted, sortedAddress, (plane * stride) + slot);

    [MethodImpl(Jit.Inline)]
    public ref float Moved(int plane, int slot) => ref moved[(plane * stride) + slot];

    [MethodImpl(Jit.Inline)]
    public ref int Id(int slot) => ref ids[slot];

    [MethodImpl(Jit.Inline)]
    public ref int NeighborCount(int slot) => ref counts[slot];

    [MethodImpl(Jit.Inline)]
    public int CellStart(int cell) => cellStarts[cell];

    [MethodImpl(Jit.Inline)]
    public float Table(int index) => table[index];
}
