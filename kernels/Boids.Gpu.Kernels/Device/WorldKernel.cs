using ILGPU;

namespace Boids.Gpu.Kernels;

/// <summary>The fused pass for richer worlds. It always takes separate views, which keeps the variants few.</summary>
internal static class WorldKernel
{
    [MethodImpl(Jit.Stage)]
    public static void SteerInWorld<T3D, TInverse, TRule>(
        Share share, ArrayView<float> sorted, ArrayView<int> ids, ArrayView<int> cellStarts, int stride, Grid grid, Habitat habitat,
        ArrayView<Model> models, ArrayView<Breed> breeds, ArrayView<float> table, TRule rule, RandomStream random,
        ArrayView<float> moved, ArrayView<int> counts)
        where T3D : struct, IFlag
        where TInverse : struct, IFlag
        where TRule : unmanaged, IOwnRule
    {
        var memory = new DeviceMemory(sorted, moved, ids, counts, cellStarts, stride, table);
        for (var (slot, end) = share.Mine(); slot < end; slot++)
        {
            int species = Urges<Lane, T3D, DeviceMemory>.SpeciesOf(ref memory, habitat, slot);
            Model model = models[species];
            Breed breed = breeds[species];
            WorldFlight<Lane, T3D, Variant<TInverse, Yes>, DeviceMemory> flight = default;
            flight.Look(ref memory, grid, model, habitat, Window.From<T3D, DeviceMemory>(ref memory, grid, slot, 1), species, 0, end);
            flight.Steer(ref memory, grid, model, habitat, breed, random, rule);
            flight.Accelerate(ref memory, model, habitat, breed, random);
            flight.Land(ref memory, model, habitat, random);
        }
    }
}
