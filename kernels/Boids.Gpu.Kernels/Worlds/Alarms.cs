namespace Boids.Gpu.Kernels;

/// <summary>The alarm. A boid's trait is 0 until it is reached, then counts the steps of its call.</summary>
internal static class Alarms<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>Steers away from the callers in earshot, and passes the alarm on.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Listen(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Party<T, T3D> party,
        in T threatened, ref Vec<T, T3D> force)
    {
        var sweep = Sweep<T, T3D, TMemory>.Round(ref memory, grid, model, habitat, party.Window, 1);
        Vec<T, T3D> escape = default;
        T callers = default, radius = habitat.AlarmRadiusSquared;
        for (int run = 0; run < sweep.Runs; run++)
        {
            for (var (slot, end) = sweep.Run(ref memory, grid, run); slot < end; slot++)
            {
                float call = memory.Sorted(habitat.AlarmPlane, slot);
                if (call < 1 || call > habitat.AlarmDuration)
                    continue;
                T distance = sweep.Measure(ref memory, model, party.Position, slot, out var away);
                callers = T.CountWithin(distance, radius, callers);
                escape.AddWithin(distance, radius, (1f / distance) * away);
            }
        }

        Urges<T, T3D, TMemory>.Add(model, habitat.AlarmWeight, escape, party.Velocity, ref force);
        Vec<T, T3D> toStart = Urges<T, T3D, TMemory>.Towards(model, party.Position, new(habitat.AlarmX, habitat.AlarmY, habitat.AlarmZ));
        T startled = threatened | (toStart.Dot(toStart) <= habitat.AlarmStartSquared);
        T alarm = party.Trait(ref memory, habitat.AlarmPlane);
        alarm = T.Select((alarm > 0f) | (T.BitsToFloat(callers) > 0f), T.Min(alarm + 1f, habitat.AlarmDuration + 1), alarm);
        party.Put(ref memory, habitat.AlarmPlane, T.Select(startled, 1f, alarm));
    }
}
