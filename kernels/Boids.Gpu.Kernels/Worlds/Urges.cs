namespace Boids.Gpu.Kernels;

/// <summary>What the rules of richer worlds share.</summary>
internal static class Urges<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>Adds weight·r(unit(u)) to the force, where r is the model's response.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Add(in Model model, in T weight, in Vec<T, T3D> u, in Vec<T, T3D> velocity, ref Vec<T, T3D> force)
    {
        T urged = (weight > 0f) & (u.Dot(u) > 0f);
        if (!T.Any(urged))
            return;
        Vec<T, T3D> response = default;
        Steering<T, T3D>.AddResponse(model, 1, u.Unit(), velocity, ref response);
        force.Set(Vec<T, T3D>.Select(urged, force + (weight * response), force));
    }

    /// <summary>From each boid to a place: the shortest way round in a periodic world.</summary>
    [MethodImpl(Jit.Stage)]
    public static Vec<T, T3D> Towards(in Model model, in Vec<T, T3D> position, in Vec<T, T3D> place)
    {
        if (model.Boundary == BoundaryKind.Periodic)
            return Space<T, T3D>.ShortestOffset(model, position, place);
        return place - position;
    }

    /// <summary>The point at a place in the table, in every lane.</summary>
    [MethodImpl(Jit.Inline)]
    public static Vec<T, T3D> Point(ref TMemory memory, int at) =>
        new(memory.Table(at), memory.Table(at + 1), T3D.On ? memory.Table(at + 2) : 0f);

    /// <summary>Each lane's own entry of the table.</summary>
    [MethodImpl(Jit.Stage)]
    public static T Gather(ref TMemory memory, int at, in T indexBits)
    {
        T values = default, lanes = T.BitsToFloat(T.IndexBits);
        for (int lane = 0; lane < T.Count; lane++)
            values = T.Select(lanes >= lane, memory.Table(at + T.Element(indexBits, lane).Integer), values);
        return values;
    }

    /// <summary>The species of one boid.</summary>
    [MethodImpl(Jit.Inline)]
    public static int SpeciesOf(ref TMemory memory, in Habitat habitat, int slot) =>
        habitat.SpeciesPlane == 0 ? 0 : Primitives.Truncate(memory.Sorted(habitat.SpeciesPlane, slot));

    /// <summary>Whether a boid's species is in a set.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool IsOneOf(ref TMemory memory, in Habitat habitat, int slot, int species) =>
        ((species >> SpeciesOf(ref memory, habitat, slot)) & 1) != 0;
}
