namespace Boids.Gpu.Kernels;

/// <summary>The metrics' sums over the traits.</summary>
internal static class TraitTally<T, TMemory>
    where T : unmanaged, ILanes<T>
    where TMemory : struct, IFlockMemory
{
    [MethodImpl(Jit.Stage)]
    public static void Run<TSink>(ref TMemory memory, in Habitat habitat, in Slice slice, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        T catches = default, alarmed = default, energy = default;
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T active = Totals.FirstLanes<T>(slice.End - slot);
            if (habitat.CaughtPlane != 0)
            {
                catches = T.AddBits(
                    catches, T.FloorToBits(T.Select(active, T.Load(ref memory.Sorted(habitat.CaughtPlane, slot)), default)));
            }

            if (habitat.AlarmPlane != 0)
            {
                alarmed = T.AddBits(
                    alarmed, T.Select(active & (T.Load(ref memory.Sorted(habitat.AlarmPlane, slot)) > 0f), T.Bits(1), default));
            }

            if (habitat.EnergyPlane != 0)
                energy = T.AddBits(energy, Totals.Fixed(active, T.Load(ref memory.Sorted(habitat.EnergyPlane, slot))));
        }

        sink.Put(Totals.Catches, T.SumBits(catches));
        sink.Put(Totals.Alarmed, T.SumBits(alarmed));
        sink.Put(Totals.Energy, T.SumBits(energy));
    }
}
