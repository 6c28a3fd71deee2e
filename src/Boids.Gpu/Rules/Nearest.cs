using System.Runtime.CompilerServices;
using Boids.Gpu.Backends;
using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Rules;

/// <summary>Topological neighbours: its rules see exactly the nearest k flockmates, however far, and any that tie with the last.</summary>
internal sealed class NearestRule(params RuleDefinition[] members) : GroupRule(members)
{
    public override bool AppliesTo(Scenario scenario) => Members(scenario).Length > 0;

    public override Type Kernel(KernelTypes types)
    {
        Type rules = types.Chain(Members(types.Scenario));
        bool many = Array.Exists(types.Scenario.Kinds, kind => kind.Neighbors.Count > Ranking<Lane, No, No>.Ranks);
        return IsOn(types.Scenario)
            ? types.Generic(typeof(NearestOnly<,,,>), KernelTypes.Flag(many), FlockmatesRule.Filter(types, rules))
            : rules;
    }

    public override void Plan(StepPlan plan)
    {
        if (IsOn(plan.Scenario))
            plan.AddBlock((kind, _) => kind.Neighbors.Count);
        base.Plan(plan);
    }

    public override void Apply(ReferenceBoid boid)
    {
        if (IsOn(boid.Scenario))
        {
            boid.Flockmates = boid.OnlyFlockmates(boid.Within(double.PositiveInfinity));
            boid.Range = boid.Flockmates.Select(other => other.Distance).Order().Take(boid.Kind.Neighbors.Count).LastOrDefault();
        }

        base.Apply(boid);
    }

    private static bool IsOn(Scenario scenario) => scenario.Neighbors.By == Neighborhood.Nearest;
}

/// <summary>
/// Finds each boid's distance to its k-th neighbour, and then runs its rules with that as their radius. The search begins in
/// the shared loop, which is often all that it takes.
/// </summary>
internal struct NearestOnly<T, T3D, TMany, TRules> : IRuleChain<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMany : struct, IFlag
    where TRules : struct, IRuleChain<T, T3D>
{
#pragma warning disable CS0649, IDE0044 // It is changed through its own methods.
    private Ranking<T, T3D, TMany> ranking;
#pragma warning restore CS0649

    public static int Blocks
    {
        [MethodImpl(Jit.Inline)]
        get => 1 + TRules.Blocks;
    }

    public static bool HasPairs => true;

    [MethodImpl(Jit.Inline)]
    public void Begin<TMemory>(ref StepContext<TMemory> step, int block, ref BoidGroup<T, T3D> boids)
        where TMemory : struct, IFlockMemory => ranking.Begin(default, step.Species(boids.Species).Flockmates);

    [MethodImpl(Jit.Inline)]
    public void Add<TMemory>(ref TMemory memory, in Pair<T, T3D> pair)
        where TMemory : struct, IFlockMemory => ranking.Add(ref memory, pair);

    [MethodImpl(Jit.Stage)]
    public void Apply<TMemory>(ref StepContext<TMemory> step, int block, ref BoidGroup<T, T3D> boids)
        where TMemory : struct, IFlockMemory
    {
        int rings = Search(ref step, step.Block<int>(boids.Species, block), boids, out T radiusSquared);
        TRules rules = default;
        rules.Begin(ref step, block + 1, ref boids);
        boids.FlockmateBits = NeighborLoop<T, T3D, TMemory>.Run(ref step, boids, rings, radiusSquared, ref rules);
        rules.Apply(ref step, block + 1, ref boids);
    }

    /// <summary>Adds rings until they reach the k-th distance, since nobody outside them can then be nearer.</summary>
    [MethodImpl(Jit.Stage)]
    private int Search<TMemory>(ref StepContext<TMemory> step, int k, in BoidGroup<T, T3D> boids, out T radiusSquared)
        where TMemory : struct, IFlockMemory
    {
        int flockmates = step.Species(boids.Species).Flockmates, rings = 1;
        T coveredSquared = step.Parameters.CutoffSquared;
        radiusSquared = default;
        for (bool found = flockmates == 0; !found;)
        {
            radiusSquared = ranking.Towards(k);
            for (int ranked = Ranking<T, T3D, TMany>.Ranks; TMany.On && ranked < k; ranked += Ranking<T, T3D, TMany>.Ranks)
            {
                ranking.Begin(radiusSquared, flockmates);
                NeighborLoop<T, T3D, TMemory>.Run(ref step, boids, rings, coveredSquared, ref ranking);
                radiusSquared = ranking.Towards(k);
            }

            found = !T.Any(boids.Members & (radiusSquared > coveredSquared));
            if (!found)
            {
                rings += rings < 3 ? 1 : rings;
                float covered = rings * step.Parameters.RingWidth;
                coveredSquared = rings < step.Parameters.MaxRings ? covered * covered : SquaredDistance.Infinite;

                // The k-th of those ranked so far is at least as far as the true one, so the search need not go beyond it.
                if (!TMany.On)
                    coveredSquared = T.Min(coveredSquared, radiusSquared);
                ranking.Begin(default, flockmates);
                NeighborLoop<T, T3D, TMemory>.Run(ref step, boids, rings, coveredSquared, ref ranking);
            }
        }

        return rings;
    }
}

/// <summary>
/// The seven smallest squared distances, each in a register. With <typeparamref name="TMany"/> on they are those above a floor,
/// and it counts the rest, so that passes can follow one another to any rank.
/// </summary>
internal struct Ranking<T, T3D, TMany> : IPairSum<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMany : struct, IFlag
{
    public const int Ranks = 7;

    /// <summary>Larger than any distance to another boid, but smaller than the value that excludes a boid itself.</summary>
    private const float Everyone = SquaredDistance.Infinite / 10;

    private T floor, belowBits, a, b, c, d, e, f, g;
    private int speciesMask;

    [MethodImpl(Jit.Inline)]
    public void Begin(T floor, int speciesMask)
    {
        this.floor = floor;
        this.speciesMask = speciesMask;
        belowBits = default;
        a = b = c = d = e = f = g = Everyone;
    }

    [MethodImpl(Jit.Inline)]
    public void Add<TMemory>(ref TMemory memory, in Pair<T, T3D> pair)
        where TMemory : struct, IFlockMemory
    {
        if (speciesMask >= 0 && ((speciesMask >> Columns<T, T3D, TMemory>.SpeciesOf(ref memory, pair.Slot)) & 1) == 0)
            return;
        T next = pair.DistanceSquared;
        if (TMany.On)
        {
            belowBits = T.CountWithin(next, floor, belowBits);
            next = T.SelectWithin(next, floor, Everyone, next);
        }

        g = T.MinPositive(g, T.MaxPositive(f, next));
        f = T.MinPositive(f, T.MaxPositive(e, next));
        e = T.MinPositive(e, T.MaxPositive(d, next));
        d = T.MinPositive(d, T.MaxPositive(c, next));
        c = T.MinPositive(c, T.MaxPositive(b, next));
        b = T.MinPositive(b, T.MaxPositive(a, next));
        a = T.MinPositive(a, next);
    }

    /// <summary>The squared distance of the k-th neighbour, or of the furthest ranked if that comes first.</summary>
    [MethodImpl(Jit.Stage)]
    public readonly T Towards(int k)
    {
        T wanted = k - T.BitsToFloat(belowBits);
        T low = T.Select(wanted > 3f, d, T.Select(wanted > 2f, c, T.Select(wanted > 1f, b, T.Select(wanted > 0f, a, floor))));
        return T.Select(wanted > 6f, g, T.Select(wanted > 5f, f, T.Select(wanted > 4f, e, low)));
    }
}
