using ILGPU;

namespace Boids.Gpu.Kernels;

/// <summary>The fused pass. Consecutive threads have neighbouring boids, so a warp reads nearly the same runs of slots.</summary>
internal static class SteerKernel
{
    [MethodImpl(Jit.Stage)]
    public static void Steer<T3D, TVariant>(
        Share share, ArrayView<float> sorted, ArrayView<int> ids, ArrayView<int> cellStarts, int stride,
        Grid grid, Model model, RandomStream random, ArrayView<float> moved, ArrayView<int> counts)
        where T3D : struct, IFlag
        where TVariant : struct, IVariant
    {
        var memory = new DeviceMemory(sorted, moved, ids, counts, cellStarts, stride, sorted);
        for (var (slot, end) = share.Mine(); slot < end; slot++)
        {
            Flight<Lane, T3D, TVariant, DeviceMemory> flight = default;
            flight.Look(ref memory, grid, model, Window.From<T3D, DeviceMemory>(ref memory, grid, slot, 1));
            flight.Steer(ref memory, model, random);
            flight.Accelerate(ref memory, model, random);
            flight.Land(ref memory, model, random, end);
        }
    }
}
