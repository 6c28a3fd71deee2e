namespace Boids.Gpu.Kernels;

/// <summary>The three neighbour sums. This is the hot loop.</summary>
internal struct Perception<T, T3D, TVariant> : IRunVisitor
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TVariant : struct, IVariant
{
    /// <summary>−Σ d or −Σ d/|d|² over the separation neighbours.</summary>
    public Vec<T, T3D> Push;

    /// <summary>Σ v over the alignment neighbours.</summary>
    public Vec<T, T3D> Velocities;

    /// <summary>−Σ d over the cohesion neighbours.</summary>
    public Vec<T, T3D> Lead;

    /// <summary>The boids within the largest radius, all round. Counts are integers: a float stops at 2²⁴.</summary>
    public T NeighborBits;

    private T separatingBits, aligningBits, coheringBits;
    private Vec<T, T3D> heading;

    public readonly T Aligning
    {
        [MethodImpl(Jit.Inline)]
        get => T.BitsToFloat(TVariant.SeparateViews ? aligningBits : NeighborBits);
    }

    public readonly T Cohering
    {
        [MethodImpl(Jit.Inline)]
        get => T.BitsToFloat(TVariant.SeparateViews ? coheringBits : NeighborBits);
    }

    /// <summary>A mask of the boids that have no neighbour under any rule.</summary>
    public readonly T Alone
    {
        [MethodImpl(Jit.Inline)]
        get => (Aligning + Cohering + (TVariant.SeparateViews ? T.BitsToFloat(separatingBits) : default)) <= 0f;
    }

    [MethodImpl(Jit.Inline)]
    public void Begin(in Vec<T, T3D> velocity)
    {
        Push.Set(default);
        Velocities.Set(default);
        Lead.Set(default);
        NeighborBits = default;
        if (!TVariant.SeparateViews)
            return;
        separatingBits = aligningBits = coheringBits = default;
        heading = velocity.Unit();
    }

    [MethodImpl(Jit.Stage)]
    public void Visit<TMemory, TSeam, TOwnRow>(ref TMemory sharedMemory, in Model model, int group, int start, int end)
        where TMemory : struct, IFlockMemory
        where TSeam : struct, IFlag
        where TOwnRow : struct, IFlag
    {
        // Locals, which the JIT keeps in registers.
        TMemory memory = sharedMemory;
        Viewpoint<T, T3D, TSeam, TOwnRow> viewpoint = new(Planes<T, T3D, TMemory>.Positions(ref memory, group), group);
        Vec<T, T3D> push = Push.Copy(), velocities = Velocities.Copy(), lead = Lead.Copy();
        T neighbors = NeighborBits, reach = model.ReachSquared, separationRadius = model.SeparationRadiusSquared;
        T separating = separatingBits, aligning = aligningBits, cohering = coheringBits;
        T alignmentRadius = TVariant.SeparateViews ? model.AlignmentRadiusSquared : reach;
        T cohesionRadius = TVariant.SeparateViews ? model.CohesionRadiusSquared : reach;
        Sight<T, T3D> sight = TVariant.SeparateViews ? new(model, heading) : default;

        for (int slot = start; slot < end; slot++)
        {
            T distance = viewpoint.Measure(ref memory, model, slot, out var away);

            // A single lane gains by skipping a stranger; a vector would lose more to the unpredictable branch.
            if (T.Count == 1 && T.Any(distance > reach))
                continue;
            neighbors = T.CountWithin(distance, reach, neighbors);
            T toSeparate = distance, toAlign = distance, toCohere = distance;
            if (TVariant.SeparateViews)
            {
                sight.HideOutOfView(away, ref toSeparate, ref toAlign, ref toCohere);
                separating = T.CountWithin(toSeparate, separationRadius, separating);
                aligning = T.CountWithin(toAlign, alignmentRadius, aligning);
                cohering = T.CountWithin(toCohere, cohesionRadius, cohering);
            }

            velocities.AddWithin(toAlign, alignmentRadius, Planes<T, T3D, TMemory>.VelocityOf(ref memory, slot));
            lead.AddWithin(toCohere, cohesionRadius, away);
            if (TVariant.Inverse)
                push.AddScaled(T.InverseWithin(toSeparate, separationRadius), away);
            else
                push.AddWithin(toSeparate, separationRadius, away);
        }

        Push.Set(push);
        Velocities.Set(velocities);
        Lead.Set(lead);
        NeighborBits = neighbors;
        if (!TVariant.SeparateViews)
            return;
        separatingBits = separating;
        aligningBits = aligning;
        coheringBits = cohering;
    }
}
