namespace Boids.Gpu.Kernels;

/// <summary>The three neighbour sums. This is the hot loop.</summary>
internal struct Perception<T, T3D, TVariant> : INeighborVisitor
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TVariant : struct, IVariant
{
    /// <summary>A total push below this share of the weakest that one neighbour can give is no push.</summary>
    private const float Balanced = 1e-5f;

    /// <summary>−Σ d or −Σ d/|d|² over the separation neighbours.</summary>
    public Vec<T, T3D> Push;

    /// <summary>Σ v over the alignment neighbours.</summary>
    public Vec<T, T3D> Velocities;

    /// <summary>−Σ d over the cohesion neighbours.</summary>
    public Vec<T, T3D> Lead;

    /// <summary>The boids within the largest radius, all round. Counts are integers: a float stops at 2²⁴.</summary>
    public T NeighborBits;

    /// <summary>A bit for each species that has a boid in the window, in reach or not.</summary>
    public int SpeciesMet;

    private T separatingBits, aligningBits, coheringBits;

    public readonly T Aligning
    {
        [MethodImpl(Jit.Inline)]
        get => T.BitsToFloat(TVariant.SeparateViews || TVariant.Species ? aligningBits : NeighborBits);
    }

    public readonly T Cohering
    {
        [MethodImpl(Jit.Inline)]
        get => T.BitsToFloat(TVariant.SeparateViews || TVariant.Species ? coheringBits : NeighborBits);
    }

    /// <summary>A mask of the boids that have no neighbour under any rule.</summary>
    public readonly T Alone
    {
        [MethodImpl(Jit.Inline)]
        get => (Aligning + Cohering + (TVariant.SeparateViews ? T.BitsToFloat(separatingBits) : default)) <= 0f;
    }

    /// <summary>Takes the sums of alignment and cohesion from another choice of neighbours.</summary>
    [MethodImpl(Jit.Inline)]
    public void Replace(in Vec<T, T3D> velocities, T aligning, in Vec<T, T3D> lead, T cohering)
    {
        Velocities.Set(velocities);
        Lead.Set(lead);
        aligningBits = aligning;
        coheringBits = cohering;
    }

    [MethodImpl(Jit.Stage)]
    public void Visit<TMemory, TSeam>(ref TMemory sharedMemory, in Grid grid, in Model model, in Window window)
        where TMemory : struct, IFlockMemory
        where TSeam : struct, IFlag
    {
        // Locals, which the JIT keeps in registers.
        TMemory memory = sharedMemory;
        Viewpoint<T, T3D, TSeam> viewpoint = new(Planes<T, T3D, TMemory>.Positions(ref memory, window.Slot), window.Slot);
        Vec<T, T3D> push = default, velocities = default, lead = default;
        T one = 1f, neighbors = default, reach = model.ReachSquared, separationRadius = model.SeparationRadiusSquared;
        T separating = default, aligning = default, cohering = default, strangers = default;
        int met = 0, kin = model.Kin;
        T alignmentRadius = TVariant.SeparateViews ? model.AlignmentRadiusSquared : reach;
        T cohesionRadius = TVariant.SeparateViews ? model.CohesionRadiusSquared : reach;
        Sight<T, T3D> sight = TVariant.SeparateViews
            ? new(model, Planes<T, T3D, TMemory>.Velocities(ref memory, window.Slot).Unit())
            : default;

        for (int run = window.FirstRun; run < Window.Runs<T3D>(); run += window.RunStep)
        {
            for (var (slot, end) = window.Run<T3D, TMemory>(ref memory, grid, run); slot < end; slot++)
            {
                T distance = viewpoint.Measure(ref memory, model, slot, out var away);
                if (TVariant.Species && kin >= 0)
                {
                    int species = 1 << Primitives.Truncate(memory.Sorted(T3D.On ? 6 : 4, slot));
                    met |= species;
                    if ((species & kin) == 0)
                    {
                        strangers = T.CountWithin(distance, reach, strangers);
                        continue;
                    }
                }

                // A GPU gains by skipping one out of reach; a CPU would lose more to the unpredictable branch.
                if (Primitives.BranchesAreCheap() && T.Any(distance > reach))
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
                    push.AddScaled(T.DivideWithin(one, toSeparate, separationRadius), away);
                else
                    push.AddWithin(toSeparate, separationRadius, away);
            }
        }

        // Fused, equal and opposite pushes leave a residue of rounding, which steering would blow up into a direction.
        Push.Set(TVariant.Inverse ? Vec<T, T3D>.Select(push.Dot(push) * separationRadius < Balanced * Balanced, default, push) : push);
        Velocities.Set(velocities);
        Lead.Set(lead);
        NeighborBits = TVariant.Species ? T.AddBits(neighbors, strangers) : neighbors;
        if (TVariant.Species)
        {
            SpeciesMet = met;
            aligningBits = neighbors;
            coheringBits = neighbors;
        }

        if (!TVariant.SeparateViews)
            return;
        separatingBits = separating;
        aligningBits = aligning;
        coheringBits = cohering;
    }
}
