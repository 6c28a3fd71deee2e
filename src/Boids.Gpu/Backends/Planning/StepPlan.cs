using System.Runtime.InteropServices;
using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;
using Boids.Gpu.Rules;

namespace Boids.Gpu.Backends;

/// <summary>A scenario as the kernels read it: the step's parameters, and the table of its rules' parameters, lists and grids.</summary>
internal sealed class StepPlan
{
    /// <summary>Room for a block of parameters for every rule there is.</summary>
    private const int MaxBlocks = 64;

    private readonly List<float> table = [];
    private readonly Dictionary<object, int> added = new(ReferenceEqualityComparer.Instance);
    private readonly Scenario[] kinds;
    private readonly StepParameters parameters;
    private Solids? solids;
    private int? forcesAt;
    private int blocks;

    /// <param name="scenario">A valid scenario.</param>
    /// <param name="hasIds">Whether the state ends with a column of ids.</param>
    public StepPlan(Scenario scenario, bool hasIds)
    {
        (Scenario, Domain, kinds) = (scenario, DomainOf(scenario.World), scenario.Kinds);
        Grid grid = GridPlan.For(scenario);
        parameters = new()
        {
            Dt = (float)scenario.Dt,
            NeighborRadiusSquared = SquaredDistance.Of(scenario.Cutoff),
            CutoffSquared = SquaredDistance.Of(scenario.Model.Cutoff),
            CloseColumns = TextRule.IsOn(scenario) ? 0 : GridPlan.CloseColumns(scenario, grid, SeparationRule.ShortRange(scenario)),
            RingWidth = (float)GridPlan.RingWidth(scenario),
            MaxRings = Math.Max((grid.Columns / grid.ColumnsPerCutoff) + 1, Math.Max(grid.Rows, grid.Layers)),
            StateColumns = scenario.Columns + (hasIds ? 1 : 0),
            IdColumn = hasIds ? scenario.Columns : 0,
            HasSpecies = scenario.Species.Count > 0 ? 1 : 0,
            WordsPerSpecies = MaxBlocks * StepParameters.BlockWords,
        };
        CollectionsMarshal.SetCount(table, kinds.Length * parameters.WordsPerSpecies);
        if (scenario.ChangesPopulation)
            Ledger = PlanLedger();
        AddBlock((kind, species) => SpeciesOf(kind) with { Flockmates = scenario.FlockmatesOf(species) });
        foreach (RuleDefinition rule in scenario.Model.Rules)
            rule.Plan(this);
    }

    public Scenario Scenario { get; }

    public Domain Domain { get; }

    /// <summary>Empty unless boids are born or die.</summary>
    public Ledger Ledger { get; }

    public int StateColumns => parameters.StateColumns;

    public ReadOnlySpan<float> Table => CollectionsMarshal.AsSpan(table);

    /// <summary>The obstacles and the terrain, added to the table when first asked for.</summary>
    public Solids Solids => solids ??= SolidsPlan.AddTo(this);

    /// <summary>Where the table has room for a force on each row, added when first asked for.</summary>
    public int ForcesAt => forcesAt ??= Add(new float[Scenario.MaxBoids * Scenario.World.Dimensions]);

    public StepParameters ParametersAt(long step, bool isMeasured, bool isKept) => parameters with
    {
        StepLow = (int)step,
        StepHigh = (int)(step >> 32),
        Step = step,
        IsMeasured = isMeasured ? 1 : 0,
        IsKept = isKept ? 1 : 0,
    };

    /// <summary>An attribute's column in the state, or 0 if the scenario lacks it.</summary>
    public int Column(string attribute) =>
        Scenario.Model.IndexOf(attribute) is >= 0 and var index ? (2 * Scenario.World.Dimensions) + index : 0;

    /// <summary>An output's column, or −1 if no rule writes it.</summary>
    public int Output(string name) => Array.IndexOf(Scenario.Model.Outputs, name);

    /// <summary>How many rings of cells cover a radius.</summary>
    public int Rings(double radius) => Math.Min(parameters.MaxRings, GridPlan.Rings(Scenario, radius));

    /// <summary>Gives the next rule its parameters, for each species.</summary>
    public void AddBlock<TParameters>(Func<Scenario, int, TParameters> parametersOf)
        where TParameters : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(blocks, MaxBlocks);
        for (int species = 0; species < kinds.Length; species++)
        {
            TParameters values = parametersOf(kinds[species], species);
            int at = (species * parameters.WordsPerSpecies) + (blocks * StepParameters.BlockWords);
            MemoryMarshal.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(table).Slice(at, StepParameters.BlockWords)), in values);
        }

        blocks++;
    }

    /// <summary>Adds numbers to the table, and gives their place.</summary>
    public int Add(IEnumerable<float> values)
    {
        int at = table.Count;
        table.AddRange(values);
        return at;
    }

    /// <summary>As <see cref="Add"/>, but once however many species ask for the same source.</summary>
    public int AddOnce(object source, IEnumerable<float> values) =>
        added.TryGetValue(source, out int at) ? at : added[source] = Add(values);

    /// <summary>Adds three coordinates for each point.</summary>
    public int AddPoints(ValueList<Axes> points) =>
        AddOnce(points, points.SelectMany(point => Double3.Rounded(point, Scenario.World.Dimensions).ToFloats()));

    private Ledger PlanLedger()
    {
        int motion = 2 * Scenario.World.Dimensions;
        float SourceOf(string output, int column) => Output(output) is >= 0 and var written ? written
            : column < motion || Scenario.Model.Attributes[column - motion].IsInherited ? Ledger.FromParent : Ledger.FromZero;
        return new()
        {
            Words = (Scenario.MaxBoids >> 5) + 1,
            MaxBoids = Scenario.MaxBoids,
            IdColumn = parameters.IdColumn,
            SourcesAt = Add(LifeCycleRule.ChildOutputs(Scenario).Select(SourceOf)),
        };
    }

    private static Domain DomainOf(World world) => new()
    {
        Boundary = world.Boundary switch
        {
            Boundary.Periodic => BoundaryKind.Periodic,
            Boundary.Clamp => BoundaryKind.Clamp,
            Boundary.Reflect => BoundaryKind.Reflect,
            _ => BoundaryKind.Open,
        },
        LowX = world.Low(0),
        LowY = world.Low(1),
        LowZ = world.Dimensions == 3 ? world.Low(2) : 0,
        HighX = world.High(0),
        HighY = world.High(1),
        HighZ = world.Dimensions == 3 ? world.High(2) : 0,
        HalfX = (world.High(0) - world.Low(0)) / 2,
        HalfY = (world.High(1) - world.Low(1)) / 2,
        HalfZ = world.Dimensions == 3 ? (world.High(2) - world.Low(2)) / 2 : 0,
    };

    private static SpeciesParameters SpeciesOf(Scenario kind) => new()
    {
        Response = kind.Steering.Response switch
        {
            Response.Steer => ResponseKind.Steer,
            Response.Direct => ResponseKind.Direct,
            _ => ResponseKind.Unit,
        },
        MaxForce = (float)kind.Steering.MaxForce,
        Inertia = (float)kind.Steering.Inertia,
        MinSpeed = (float)kind.Speed.Min,
        MaxSpeed = (float)kind.Speed.Max,
    };
}
