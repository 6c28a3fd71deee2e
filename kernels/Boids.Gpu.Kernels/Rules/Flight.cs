namespace Boids.Gpu.Kernels;

/// <summary>
/// One group of boids on its way through a step: <see cref="Look"/>, <see cref="Steer"/>, <see cref="Accelerate"/>,
/// <see cref="Land"/>. Every fast backend runs these four. A GPU thread runs them back to back in registers. A CPU takes
/// several groups through each in turn, since each is a long chain of roots and divisions and the chains then overlap.
/// </summary>
internal struct Flight<T, T3D, TVariant, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TVariant : struct, IVariant
    where TMemory : struct, IFlockMemory
{
    private Perception<T, T3D, TVariant> seen;
    private Vec<T, T3D> position, velocity, force;
    private int slot;

    /// <summary>Adds up what the window's boids see.</summary>
    [MethodImpl(Jit.Inline)]
    public void Look(ref TMemory memory, in Grid grid, in Model model, in Window window)
    {
        slot = window.Slot;
        position.Set(Planes<T, T3D, TMemory>.Positions(ref memory, slot));
        velocity.Set(Planes<T, T3D, TMemory>.Velocities(ref memory, slot));
        NeighborSearch<T, T3D, TMemory>.Run(ref memory, grid, model, window, ref seen);
    }

    /// <summary>Turns the sums into a force.</summary>
    [MethodImpl(Jit.Inline)]
    public void Steer(ref TMemory memory, in Model model, in RandomStream random)
    {
        Steering<T, T3D>.FromRules(model, seen, velocity, ref force);
        if (model.WanderProbability > 0)
            Chance<T, T3D>.Wander(model, random, Ids(ref memory), seen.Alone, ref force);
        if (model.WallPushBeforeLimit != 0)
            Walls<T, T3D>.Push(model, model.WallPushBeforeLimit, position, ref force);
    }

    /// <summary>Finds the new velocity.</summary>
    [MethodImpl(Jit.Inline)]
    public void Accelerate(ref TMemory memory, in Model model, in RandomStream random)
    {
        Steering<T, T3D>.Accelerate(model, force, ref velocity);
        if (model.NoiseTurns > 0)
            Chance<T, T3D>.AddNoise(model, random, Ids(ref memory), ref velocity);
        if (model.WallPushAfterLimit != 0)
            Walls<T, T3D>.Push(model, model.Dt * model.WallPushAfterLimit, position, ref velocity);
    }

    /// <summary>Finds the new position, and writes the lanes that lie before the slot <paramref name="end"/>.</summary>
    [MethodImpl(Jit.Stage)]
    public void Land(ref TMemory memory, in Model model, in RandomStream random, int end)
    {
        position.AddScaled(model.Dt, velocity);
        Space<T, T3D>.Confine(model, ref position, ref velocity);
        if (model.WallTurns != 0)
            Walls<T, T3D>.TurnAway(model, random, Ids(ref memory), position, ref velocity);
        Planes<T, T3D, TMemory>.Store(ref memory, slot, end - slot, position, velocity);
        T.StoreBits(seen.NeighborBits, ref memory.NeighborCount(slot), end - slot);
    }

    [MethodImpl(Jit.Inline)]
    private readonly T Ids(ref TMemory memory) => T.LoadBits(ref memory.Id(slot));
}
