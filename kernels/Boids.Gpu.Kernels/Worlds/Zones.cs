namespace Boids.Gpu.Kernels;

/// <summary>The zones of Couzin et al. (2002): repulsion, or else orientation and attraction, each a sum of unit vectors.</summary>
internal struct Zones<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    private Vec<T, T3D> repulsion, orientation, attraction;
    private T repellingBits, othersBits;

    public readonly T Alone
    {
        [MethodImpl(Jit.Inline)]
        get => T.BitsToFloat(T.AddBits(repellingBits, othersBits)) <= 0f;
    }

    [MethodImpl(Jit.Stage)]
    public void Look(ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Party<T, T3D> party)
    {
        var sweep = Sweep<T, T3D, TMemory>.Round(ref memory, grid, model, habitat, party.Window, 1);
        Sight<T, T3D> sight = new(model, party.Velocity.Unit());
        for (int run = 0; run < sweep.Runs; run++)
        {
            for (var (slot, end) = sweep.Run(ref memory, grid, run); slot < end; slot++)
            {
                if (!Urges<T, T3D, TMemory>.IsOneOf(ref memory, habitat, slot, model.Kin))
                    continue;
                T distance = sweep.Measure(ref memory, model, party.Position, slot, out var away);
                if (T.Any(distance <= model.ReachSquared))
                    Add(model, sight, distance, away, Planes<Lane, T3D, TMemory>.VelocityOf(ref memory, slot).Unit());
            }
        }
    }

    [MethodImpl(Jit.Stage)]
    public readonly void Steer(in Model model, in Vec<T, T3D> velocity, ref Vec<T, T3D> force)
    {
        Vec<T, T3D> repelled = default, social = default, headings = orientation;
        headings.AddScaled(model.AlignmentIncludesSelf, velocity.Unit());
        Respond(model, model.SeparationWeight, repulsion, velocity, ref repelled);
        Respond(model, model.AlignmentWeight, headings, velocity, ref social);
        Respond(model, model.CohesionWeight, attraction, velocity, ref social);
        force.Set(Vec<T, T3D>.Select(T.BitsToFloat(repellingBits) > 0f, repelled, social));
    }

    [MethodImpl(Jit.Stage)]
    private static void Respond(in Model model, float weight, in Vec<T, T3D> u, in Vec<T, T3D> velocity, ref Vec<T, T3D> force) =>
        Steering<T, T3D>.AddResponse(model, weight, u, velocity, ref force);

    [MethodImpl(Jit.Stage)]
    private void Add(in Model model, in Sight<T, T3D> sight, in T distance, in Vec<T, T3D> away, in Vec<Lane, T3D> heading)
    {
        T toRepel = distance, toOrient = distance, toAttract = distance;
        sight.HideOutOfView(away, ref toRepel, ref toOrient, ref toAttract);
        toOrient = T.Select(distance > model.SeparationRadiusSquared, toOrient, Model.OutOfSight);
        toAttract = T.Select(distance > T.Max(model.SeparationRadiusSquared, model.AlignmentRadiusSquared), toAttract, Model.OutOfSight);
        T perLength = 1f / T.Sqrt(distance);
        repulsion.AddWithin(toRepel, model.SeparationRadiusSquared, perLength * away);
        orientation.AddWithin(toOrient, model.AlignmentRadiusSquared, new(heading.X.Value, heading.Y.Value, heading.Z.Value));
        attraction.AddWithin(toAttract, model.CohesionRadiusSquared, -perLength * away);
        repellingBits = T.CountWithin(toRepel, model.SeparationRadiusSquared, repellingBits);
        othersBits = T.CountWithin(
            toOrient, model.AlignmentRadiusSquared, T.CountWithin(toAttract, model.CohesionRadiusSquared, othersBits));
    }
}
