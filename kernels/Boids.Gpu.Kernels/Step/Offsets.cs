namespace Boids.Gpu.Kernels;

/// <summary>
/// How a loop takes the offset from a candidate to its boids. It is a type and not a flag, because the JIT inlines both sides of
/// a flag's branch before it drops one, and then has no room left to inline the rules.
/// </summary>
internal interface IOffset
{
    static abstract bool Wraps { get; }

    /// <summary>Fetches the candidate in a slot, and sets the pair's slot and offset.</summary>
    static abstract void Take<T, T3D, TMemory>(
        ref Pair<T, T3D> pair, ref TMemory memory, int slot, in Vec<T, T3D> position, in Domain domain, int sides)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory;
}

/// <summary>The plain difference of positions.</summary>
internal readonly struct PlainOffset : IOffset
{
    public static bool Wraps => false;

    [MethodImpl(Jit.Inline)]
    public static void Take<T, T3D, TMemory>(
        ref Pair<T, T3D> pair, ref TMemory memory, int slot, in Vec<T, T3D> position, in Domain domain, int sides)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
    {
        memory.Fetch(slot);
        pair.Slot = slot;
        pair.Away.X = position.X - memory.Fetched(0, slot);
        pair.Away.Y = position.Y - memory.Fetched(1, slot);
        if (T3D.On)
            pair.Away.Z = position.Z - memory.Fetched(2, slot);
    }
}

/// <summary>The shortest offset through some sides of a periodic world.</summary>
internal readonly struct MinimumImage : IOffset
{
    public static bool Wraps => true;

    [MethodImpl(Jit.Inline)]
    public static void Take<T, T3D, TMemory>(
        ref Pair<T, T3D> pair, ref TMemory memory, int slot, in Vec<T, T3D> position, in Domain domain, int sides)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
        where TMemory : struct, IFlockMemory
    {
        memory.Fetch(slot);
        pair.Slot = slot;
        pair.Away.Set(Boundaries<T, T3D>.MinimumImage(domain, sides, Columns<T, T3D, TMemory>.PositionOf(ref memory, slot), position));
    }
}
