namespace Boids.Gpu.Kernels;

/// <summary>Energy.</summary>
internal static class Stamina<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>Holds a tired boid's new velocity to its lowered top speed, then settles what the step costs and restores.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Spend(
        ref TMemory memory, in Model model, in Habitat habitat, in Party<T, T3D> party, in T feeding, ref Vec<T, T3D> velocity)
    {
        T energy = party.Trait(ref memory, habitat.EnergyPlane), speed = velocity.Length();
        T top = model.MaxSpeed * T.MultiplyAdd(energy / habitat.TiredBelow, 1 - habitat.TiredSpeed, habitat.TiredSpeed);
        T allowed = T.Select(energy < habitat.TiredBelow, T.Min(speed, top), speed);
        T turn = (velocity.Unit() - party.Velocity.Unit()).Length();
        velocity.Set(LaneMath.Ratio(allowed, speed) * velocity);

        T effort = T.Min(allowed / model.MaxSpeed, 1f);
        T rate = (habitat.RestGain * (1f - effort)) + T.Select(feeding, habitat.FoodGain, default) - (habitat.SpeedCost * effort * effort);
        party.Put(ref memory, habitat.EnergyPlane, LaneMath.Clamp<T>(energy + (model.Dt * rate) - (habitat.TurnCost * turn), 0f, 1f));
    }
}
