namespace Boids.Gpu.Kernels;

/// <summary>From the neighbour sums to a new velocity.</summary>
internal static class Steering<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>The force ws·r(S) + wa·r(A) + wc·r(C), where r is the model's response.</summary>
    [MethodImpl(Jit.Stage)]
    public static void FromRules<TVariant>(
        in Model model, in Perception<T, T3D, TVariant> seen, in Vec<T, T3D> velocity, ref Vec<T, T3D> total)
        where TVariant : struct, IVariant
    {
        Vec<T, T3D> force = default;
        if (model.SeparationWeight != 0)
            AddResponse(model, model.SeparationWeight, seen.Push, velocity, ref force);

        if (model.AlignmentWeight != 0)
        {
            T count = seen.Aligning + model.AlignmentIncludesSelf;
            Vec<T, T3D> sum = seen.Velocities;
            sum.AddScaled(model.AlignmentIncludesSelf - (model.AlignmentIsRelative * count), velocity);
            AddResponse(model, model.AlignmentWeight, LaneMath.Ratio<T>(1f, count) * sum, velocity, ref force);
        }

        if (model.CohesionWeight != 0)
        {
            T share = LaneMath.Ratio<T>(-1f, seen.Cohering + model.CohesionIncludesSelf);
            AddResponse(model, model.CohesionWeight, share * seen.Lead, velocity, ref force);
        }

        total.Set(force);
    }

    /// <summary>v ← inertia·v + dt·force, with its length held to the speed bounds.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Accelerate(in Model model, in Vec<T, T3D> force, ref Vec<T, T3D> velocity)
    {
        Vec<T, T3D> wanted = (T)model.Inertia * velocity;
        wanted.AddScaled(model.Dt, force);
        T speed = wanted.Length();
        velocity.Set(LaneMath.Ratio(LaneMath.Clamp<T>(speed, model.MinSpeed, model.MaxSpeed), speed) * wanted);
    }

    /// <summary>Adds weight·r(u) to the force.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddResponse(in Model model, float weight, in Vec<T, T3D> u, in Vec<T, T3D> velocity, ref Vec<T, T3D> force)
    {
        if (model.Response == ResponseKind.Steer)
        {
            // limit(top speed·unit(u) − v, top force), and zero for a zero u.
            T length = u.Length();
            Vec<T, T3D> change = (LaneMath.Ratio<T>(model.MaxSpeed, length) * u) - velocity;
            T cut = T.Min(LaneMath.Ratio<T>(model.MaxForce, change.Length()), 1f);
            force.AddScaled(T.Select(length > 0f, weight * cut, default), change);
        }
        else
        {
            force.AddScaled(model.Response == ResponseKind.Unit ? LaneMath.Ratio<T>(weight, u.Length()) : weight, u);
        }
    }
}
