namespace Boids.Gpu.Kernels;

/// <summary>The three rules' fields of view. A boid at rest sees all round, and one on the same spot is always in view.</summary>
internal readonly struct Sight<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    private readonly Vec<T, T3D> backwards;
    private readonly T separation, alignment, cohesion;

    [MethodImpl(Jit.Inline)]
    public Sight(in Model model, in Vec<T, T3D> heading)
    {
        backwards = (T)(-1f) * heading;
        T moving = heading.Dot(heading) > 0f;
        separation = T.Select(moving, model.SeparationView, Model.AllRound);
        alignment = T.Select(moving, model.AlignmentView, Model.AllRound);
        cohesion = T.Select(moving, model.CohesionView, Model.AllRound);
    }

    /// <summary>Takes a candidate's squared distance once for each rule, and puts it out of reach where it is out of view.</summary>
    [MethodImpl(Jit.Inline)]
    public void HideOutOfView(in Vec<T, T3D> away, ref T toSeparate, ref T toAlign, ref T toCohere)
    {
        // heading·d ≥ cos·|d|, with both sides squared and their signs kept, which saves the root.
        T ahead = backwards.Dot(away), apart = toSeparate - Model.SameSpot;
        ahead *= T.Abs(ahead);
        toSeparate = T.Select(ahead >= separation * apart, toSeparate, Model.OutOfSight);
        toAlign = T.Select(ahead >= alignment * apart, toAlign, Model.OutOfSight);
        toCohere = T.Select(ahead >= cohesion * apart, toCohere, Model.OutOfSight);
    }
}
