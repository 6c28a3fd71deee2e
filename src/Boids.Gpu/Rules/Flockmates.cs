using System.Runtime.CompilerServices;
using Boids.Gpu.Backends;
using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Rules;

/// <summary>Species: each boid belongs to one, and the flocking rules see only the species that it flocks with.</summary>
internal sealed class FlockmatesRule(params RuleDefinition[] members) : GroupRule(members)
{
    public override bool AppliesTo(Scenario scenario) => true;

    public override IEnumerable<AttributeDefinition> Attributes(Scenario scenario) =>
        scenario.Species.Count == 0 ? base.Attributes(scenario) : base.Attributes(scenario).Prepend(SpeciesAttribute(scenario));

    /// <summary>The species' counts are metrics only where they can change.</summary>
    public override IEnumerable<ColumnMetric> Metrics(Scenario scenario) => !scenario.ChangesPopulation && !TextRule.IsOn(scenario)
        ? base.Metrics(scenario)
        : base.Metrics(scenario).Concat(scenario.Species.Select((species, number) =>
            new ColumnMetric($"count_{species.Name}", BuiltInAttributes.Species, Term.IsEqual, number) { IsCount = true }));

    public override Type Kernel(KernelTypes types) => Filter(types, types.Chain(Members(types.Scenario)));

    public override void Apply(ReferenceBoid boid)
    {
        boid.Flockmates = boid.OnlyFlockmates(boid.Neighbors);
        base.Apply(boid);
    }

    /// <summary>Hides the other species from a chain of rules.</summary>
    public static Type Filter(KernelTypes types, Type rules) =>
        types.Scenario.Species.Count == 0 ? rules : types.Generic(typeof(FlockmatesOnly<,,>), rules);

    private static AttributeDefinition SpeciesAttribute(Scenario scenario) =>
        new(BuiltInAttributes.Species, (_, values, firstRow) => AssignSpecies(scenario, values, firstRow),
            0, scenario.Species.Count - 1, IsWhole: true)
        {
            DependsOn = ValueList.Create([.. scenario.Species.Select(species => (species.Count, species.Share))]),
        };

    /// <summary>Rounding running totals gives every boid a species. Should the exact counts not fit, the later species run short.</summary>
    private static void AssignSpecies(Scenario scenario, Span<float> values, int firstRow)
    {
        double rest = Math.Max(0, scenario.Boids - scenario.Species.Sum(species => (double)(species.Count ?? 0)));
        double shares = scenario.Species.Sum(species => species.Count is null ? species.Share : 0), dealt = 0;
        foreach (var (index, species) in scenario.Species.Index())
        {
            values[(int)Math.Clamp(Math.Floor(dealt + 0.5 + 1e-6) - firstRow, 0, values.Length)..].Fill(index);
            dealt += species.Count ?? (rest * species.Share / shares);
        }
    }
}

internal struct FlockmatesOnly<T, T3D, TRules> : IRuleChain<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TRules : struct, IRuleChain<T, T3D>
{
#pragma warning disable CS0649, IDE0044 // It is changed through its own methods.
    private TRules rules;
#pragma warning restore CS0649
    private T strangerBits;
    private int speciesMask;

    public static int Blocks
    {
        [MethodImpl(Jit.Inline)]
        get => TRules.Blocks;
    }

    public static bool HasPairs
    {
        [MethodImpl(Jit.Inline)]
        get => TRules.HasPairs;
    }

    [MethodImpl(Jit.Inline)]
    public void Begin<TMemory>(ref StepContext<TMemory> step, int block, ref BoidGroup<T, T3D> boids)
        where TMemory : struct, IFlockMemory
    {
        speciesMask = step.Species(boids.Species).Flockmates;
        strangerBits = default;
        rules.Begin(ref step, block, ref boids);
    }

    [MethodImpl(Jit.Inline)]
    public void Add<TMemory>(ref TMemory memory, in Pair<T, T3D> pair)
        where TMemory : struct, IFlockMemory
    {
        if (((speciesMask >> Columns<T, T3D, TMemory>.SpeciesOf(ref memory, pair.Slot)) & 1) != 0)
            rules.Add(ref memory, pair);
        else
            strangerBits = T.CountWithin(pair.DistanceSquared, pair.RadiusSquared, strangerBits);
    }

    [MethodImpl(Jit.Inline)]
    public void Apply<TMemory>(ref StepContext<TMemory> step, int block, ref BoidGroup<T, T3D> boids)
        where TMemory : struct, IFlockMemory
    {
        boids.FlockmateBits = T.AddBits(boids.FlockmateBits, T.MultiplyBits(strangerBits, T.Bits(-1)));
        rules.Apply(ref step, block, ref boids);
    }
}
