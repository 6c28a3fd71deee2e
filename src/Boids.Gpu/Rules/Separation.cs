using System.Runtime.CompilerServices;
using Boids.Gpu.Backends;
using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Rules;

/// <summary>force += weight·r(S), where S is −Σ d or −Σ d/|d|² over the neighbours.</summary>
internal sealed class SeparationRule : FlockingRule
{
    /// <summary>Its radius, beyond which it needs no candidates; zero if it does not apply.</summary>
    public static double ShortRange(Scenario scenario) =>
        new SeparationRule() is var rule && rule.AppliesTo(scenario) ? rule.Radius(scenario) : 0;

    public override Type Kernel(KernelTypes types) => types.WithPairs<FlockingParameters>(
        typeof(SeparationKernel<,,,>),
        KernelTypes.Flag(types.Scenario.Separation.Falloff == Falloff.Inverse),
        KernelTypes.Flag(HasView(types.Scenario) || WanderRule.IsOn(types.Scenario)));

    public override void Apply(ReferenceBoid boid)
    {
        Separation settings = boid.Kind.Separation;
        Double3 push = Seen(boid).Sum(other => settings.Falloff == Falloff.Linear ? -1 * other.Offset : other.InversePush);
        boid.Force += settings.Weight * boid.Respond(push);
    }

    protected override NeighborRule Settings(Scenario kind) => kind.Separation;
}

/// <summary>It counts its neighbours only if <typeparamref name="TView"/> is on.</summary>
internal struct SeparationKernel<T, T3D, TInverse, TView> : IPairRule<T, T3D, FlockingParameters>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TInverse : struct, IFlag
    where TView : struct, IFlag
{
    /// <summary>A total push below this share of the weakest that one neighbour can give is no push.</summary>
    private const float Balanced = 1e-5f;

    private Vec<T, T3D> push;
    private T radiusSquared, countBits;
    private FieldOfView<T, T3D> view;

    [MethodImpl(Jit.Inline)]
    public void Begin<TMemory>(ref StepContext<TMemory> step, ref FlockingParameters parameters, ref BoidGroup<T, T3D> boids)
        where TMemory : struct, IFlockMemory
    {
        push.Set(default);
        radiusSquared = parameters.RadiusSquared;
        countBits = default;
        if (TView.On)
            view.Begin(ref boids, parameters.Cone);
    }

    [MethodImpl(Jit.Inline)]
    public void Add<TMemory>(ref TMemory memory, in Pair<T, T3D> pair)
        where TMemory : struct, IFlockMemory
    {
        if (pair.IsFar)
            return;
        T distanceSquared = TView.On ? view.DistanceSquared(pair) : pair.DistanceSquared;
        if (TView.On)
            countBits = T.CountWithin(distanceSquared, radiusSquared, countBits);

        // This adds up the push's opposite: the JIT would share a 1 with the other rules' sums, at the cost of a register.
        if (TInverse.On)
            push.AddScaled(T.DivideWithin(-1f, distanceSquared, radiusSquared), pair.Away);
        else
            push.AddWithin(distanceSquared, radiusSquared, pair.Away);
    }

    [MethodImpl(Jit.Inline)]
    public void Apply<TMemory>(ref StepContext<TMemory> step, ref FlockingParameters parameters, ref BoidGroup<T, T3D> boids)
        where TMemory : struct, IFlockMemory
    {
        if (TView.On)
            boids.SeenBits = T.AddBits(boids.SeenBits, countBits);
        if (parameters.Weight == 0)
            return;

        // Equal and opposite pushes leave a rounding error, which steering would turn into a full-strength direction.
        Vec<T, T3D> total = TInverse.On
            ? Vec<T, T3D>.Select(push.Dot(push) * radiusSquared < Balanced * Balanced, default, default(Vec<T, T3D>) - push)
            : push;
        Steering<T, T3D>.Add(step.Species(boids.Species), parameters.Weight, total, boids.Velocity, ref boids.Force);
    }
}
