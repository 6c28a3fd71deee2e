namespace Boids.Gpu.Kernels;

/// <summary>The fused pass: all three forces and the move, for one group of boids. Every fast backend runs this.</summary>
internal static class Flight<T, T3D, TVariant, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TVariant : struct, IVariant
    where TMemory : struct, IFlockMemory
{
    /// <summary>Moves the window's boids. It may write to <paramref name="room"/> slots, if more are to come.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Step(ref TMemory memory, in Grid grid, in Model model, in RandomStream random, in Window window, int room)
    {
        Vec<T, T3D> position = Planes<T, T3D, TMemory>.Positions(ref memory, window.Slot);
        Vec<T, T3D> velocity = Planes<T, T3D, TMemory>.Velocities(ref memory, window.Slot);
        T ids = T.LoadBits(ref memory.Id(window.Slot));

        Perception<T, T3D, TVariant> seen = default;
        seen.Begin(velocity);
        NeighborSearch<T, T3D, TMemory>.Run(ref memory, grid, model, window, ref seen);
        T.StoreBits(seen.NeighborBits, ref memory.NeighborCount(window.Slot), room);

        Vec<T, T3D> force = default;
        Steering<T, T3D>.AddRules(model, seen, velocity, ref force);
        if (model.WanderProbability > 0)
            Chance<T, T3D>.Wander(model, random, ids, seen.Alone, ref force);

        Move(model, random, ids, ref force, ref position, ref velocity);
        Planes<T, T3D, TMemory>.Store(ref memory, window.Slot, room, position, velocity);
    }

    [MethodImpl(Jit.Stage)]
    private static void Move(
        in Model model, in RandomStream random, in T ids, ref Vec<T, T3D> force, ref Vec<T, T3D> position, ref Vec<T, T3D> velocity)
    {
        if (model.WallPushBeforeLimit != 0)
            Walls<T, T3D>.Push(model, model.WallPushBeforeLimit, position, ref force);
        Steering<T, T3D>.Accelerate(model, force, ref velocity);
        if (model.NoiseTurns > 0)
            Chance<T, T3D>.AddNoise(model, random, ids, ref velocity);
        if (model.WallPushAfterLimit != 0)
            Walls<T, T3D>.Push(model, model.Dt * model.WallPushAfterLimit, position, ref velocity);

        position.AddScaled(model.Dt, velocity);
        Space<T, T3D>.Confine(model, ref position, ref velocity);
        if (model.WallTurns != 0)
            Walls<T, T3D>.TurnAway(model, random, ids, position, ref velocity);
    }
}
