namespace Boids.Gpu.Kernels;

/// <summary>The boids of one species in a window: a group takes a step once for each species in it.</summary>
internal struct Party<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>The state before the step.</summary>
    public Vec<T, T3D> Position, Velocity;

    /// <summary>A mask of the lanes that belong to the party.</summary>
    public T Members;

    public Window Window;
    public int Species;

    /// <summary>How many lanes may be written.</summary>
    public int Room;

    /// <summary>1 if another species of the group has written its lanes already.</summary>
    public int Follows;

    [MethodImpl(Jit.Inline)]
    public readonly T Trait<TMemory>(ref TMemory memory, int plane)
        where TMemory : struct, IFlockMemory => T.Load(ref memory.Sorted(plane, Window.Slot));

    [MethodImpl(Jit.Inline)]
    public readonly T Ids<TMemory>(ref TMemory memory)
        where TMemory : struct, IFlockMemory => T.LoadBits(ref memory.Id(Window.Slot));

    /// <summary>Writes one plane of the members' state after the step.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void Put<TMemory>(ref TMemory memory, int plane, T value)
        where TMemory : struct, IFlockMemory
    {
        if (T.Count > 1 && Follows != 0)
            value = T.Select(Members, value, T.Load(ref memory.Moved(plane, Window.Slot)));
        T.Store(value, ref memory.Moved(plane, Window.Slot), Room);
    }

    [MethodImpl(Jit.Stage)]
    public readonly void Put<TMemory>(ref TMemory memory, int plane, in Vec<T, T3D> value)
        where TMemory : struct, IFlockMemory
    {
        Put(ref memory, plane, value.X);
        Put(ref memory, plane + 1, value.Y);
        if (T3D.On)
            Put(ref memory, plane + 2, value.Z);
    }
}
