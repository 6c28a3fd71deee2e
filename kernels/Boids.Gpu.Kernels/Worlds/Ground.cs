namespace Boids.Gpu.Kernels;

/// <summary>The terrain. Up is the last axis.</summary>
internal static class Ground<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>How far each boid is above the ground.</summary>
    [MethodImpl(Jit.Inline)]
    public static T Clearance(ref TMemory memory, in Model model, in Habitat habitat, in Vec<T, T3D> position) =>
        Up(position) - Height(ref memory, model, habitat, position);

    /// <summary>Steers up by how far the clearance, here or a look ahead from here, falls short of the margin.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Avoid(ref TMemory memory, in Model model, in Habitat habitat, in Party<T, T3D> party, ref Vec<T, T3D> force)
    {
        T gap = habitat.AvoidMargin;
        for (int look = 0; look < 2; look++)
        {
            Vec<T, T3D> place = party.Position;
            place.AddScaled(look * habitat.LookAhead, party.Velocity);
            if (T.Any(Up(place) - habitat.Peak < habitat.AvoidMargin))
                gap = T.Min(gap, Clearance(ref memory, model, habitat, place));
        }

        T strength = T.Min((habitat.AvoidMargin - gap) / habitat.AvoidMargin, 1f);
        Urges<T, T3D, TMemory>.Add(model, habitat.AvoidWeight * strength, new(0f, T3D.On ? 0f : 1f, 1f), party.Velocity, ref force);
    }

    /// <summary>Sets a boid that has sunk into the ground on top of it, and ends its descent.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Lift(ref TMemory memory, in Model model, in Habitat habitat, ref Vec<T, T3D> position, ref Vec<T, T3D> velocity)
    {
        if (!T.Any(Up(position) < habitat.Peak))
            return;
        T floor = T.Min(Height(ref memory, model, habitat, position) + habitat.GroundSkin, habitat.Ceiling), sunk = Up(position) < floor;
        T height = T.Select(sunk, floor, Up(position)), climb = T.Select(sunk & (Up(velocity) < 0f), default, Up(velocity));
        position.Set(new(position.X, T3D.On ? position.Y : height, height));
        velocity.Set(new(velocity.X, T3D.On ? velocity.Y : climb, climb));
    }

    [MethodImpl(Jit.Inline)]
    private static T Height(ref TMemory memory, in Model model, in Habitat habitat, in Vec<T, T3D> position) =>
        Field<T, T3D, TMemory>.At(ref memory, model, habitat.HeightsAt, habitat.TerrainColumns, habitat.TerrainRows, 1, position);

    [MethodImpl(Jit.Inline)]
    private static T Up(in Vec<T, T3D> vector) => T3D.On ? vector.Z : vector.Y;
}
