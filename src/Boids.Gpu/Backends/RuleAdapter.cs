using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu;

/// <summary>Gives the kernels a user's rule, whose public types they cannot see. This is device code.</summary>
internal readonly struct RuleAdapter<TRule>(TRule rule) : IOwnRule
    where TRule : unmanaged, ICustomRule
{
    private readonly TRule rule = rule;

    public bool Exists => true;

    [MethodImpl(Jit.Inline)]
    public Vec<Lane, Yes> Term(in Subject boid, in Subject other, float distance) =>
        Inward(rule.Term(Outward(boid), new(Outward(other.Position), distance, Outward(other.Velocity), other.Species)));

    [MethodImpl(Jit.Inline)]
    public Vec<Lane, Yes> Finish(in Subject boid, in Vec<Lane, Yes> sum, int neighbors) =>
        Inward(rule.Finish(Outward(boid), Outward(sum), neighbors));

    [MethodImpl(Jit.Inline)]
    private static Boid Outward(in Subject boid) => new(Outward(boid.Position), Outward(boid.Velocity), boid.Species);

    [MethodImpl(Jit.Inline)]
    private static Float3 Outward(in Vec<Lane, Yes> v) => new(v.X.Value, v.Y.Value, v.Z.Value);

    [MethodImpl(Jit.Inline)]
    private static Vec<Lane, Yes> Inward(Float3 v) => new(v.X, v.Y, v.Z);
}

/// <summary>For a rule with no fields, since a kernel parameter cannot be empty.</summary>
internal readonly struct FieldlessRule<TRule>(int filler) : IOwnRule
    where TRule : unmanaged, ICustomRule
{
    public readonly int Filler = filler;

    public bool Exists => true;

    [MethodImpl(Jit.Inline)]
    public Vec<Lane, Yes> Term(in Subject boid, in Subject other, float distance) =>
        default(RuleAdapter<TRule>).Term(boid, other, distance);

    [MethodImpl(Jit.Inline)]
    public Vec<Lane, Yes> Finish(in Subject boid, in Vec<Lane, Yes> sum, int neighbors) =>
        default(RuleAdapter<TRule>).Finish(boid, sum, neighbors);
}
