using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends;

/// <summary>Turns the settings of a richer world into the kernels' parameters and their table.</summary>
internal sealed class HabitatPlan
{
    private readonly Scenario scenario;
    private readonly List<float> table = [0];
    private Habitat habitat;

    public HabitatPlan(Scenario scenario)
    {
        this.scenario = scenario;
        Grid grid = GridPlan.For(scenario);
        habitat.RingWidth = (float)GridPlan.RingWidth(scenario);
        habitat.MostRings = Math.Max((grid.Columns / grid.ColumnReach) + 1, Math.Max(grid.Rows, grid.Layers));
        habitat.Neighborhood = (NeighborhoodKind)scenario.Neighbors.By;
        habitat.NearestCount = scenario.Neighbors.Count;
        habitat.CustomRadiusSquared = ModelPlan.Squared(scenario.Rule?.Radius ?? 0);
        habitat.CatchRadiiAt = Add(scenario.Species.Select(species => ModelPlan.Squared(species.CatchRadius)));
        PlanTraits();
        PlanObstacles();
        PlanFields();
        PlanDrives();
        Models = [.. scenario.Kinds.Select(ModelOf)];
        Breeds = [.. scenario.Kinds.Select(BreedOf)];
        Table = [.. table];
        table.Clear();
        table.TrimExcess();
    }

    public Model[] Models { get; }

    public Breed[] Breeds { get; }

    public float[] Table { get; }

    private int Dimensions => scenario.World.Dimensions;

    /// <summary>How many rings of cells a species searches for prey.</summary>
    public static int ChaseRings(Scenario scenario, Species species) =>
        species.Chases.Count == 0 ? 0 : (int)Math.Min(1 << 29, Math.Ceiling(species.ChaseRadius / GridPlan.RingWidth(scenario)));

    public Habitat At(long step) => habitat with
    {
        AlarmStartSquared =
            step == scenario.Alarm.Step && scenario.Alarm.StartRadius > 0 ? ModelPlan.Squared(scenario.Alarm.StartRadius) : -1,
    };

    private Model ModelOf(Scenario kind, int species)
    {
        Model shared = ModelPlan.For(scenario);
        Model own = ModelPlan.For(kind);
        return own with { ReachSquared = shared.ReachSquared, SeamMargin = shared.SeamMargin, Kin = scenario.KinOf(species) };
    }

    private Breed BreedOf(Scenario kind, int index)
    {
        double halfTurns = kind.Steering.MaxTurn * scenario.Dt / 180;
        var breed = new Breed
        {
            TurnChordSquared = halfTurns is 0 or >= 1 ? 0 : Math.Max(1e-30f, (float)Math.Pow(2 * double.SinPi(halfTurns / 2), 2)),
            TurnCosine = (float)double.CosPi(halfTurns),
            TurnSine = (float)double.SinPi(halfTurns),
        };
        if (scenario.Species.Count == 0)
            return breed;
        Species species = scenario.Species[index];
        return breed with
        {
            Flees = scenario.MaskOf(species.Flees),
            Chases = scenario.MaskOf(species.Chases),
            CaughtBy = scenario.MaskOf(
                scenario.Species.Where(other => other.CatchRadius > 0 && other.Chases.Contains(species.Name)).Select(other => other.Name)),
            FleeRadiusSquared = ModelPlan.Squared(species.FleeRadius),
            FleeWeight = (float)species.FleeWeight,
            ChaseRadiusSquared = ModelPlan.Squared(species.ChaseRadius),
            ChaseWeight = (float)species.ChaseWeight,
            ChaseRings = Math.Min(habitat.MostRings, ChaseRings(scenario, species)),
        };
    }

    private void PlanTraits()
    {
        int Plane(Trait trait) => scenario.Uses(trait) ? (2 * Dimensions) + Array.IndexOf(scenario.Traits, trait) : 0;
        (habitat.SpeciesPlane, habitat.CaughtPlane, habitat.WaypointPlane) =
            (Plane(Trait.Species), Plane(Trait.Caught), Plane(Trait.Waypoint));
        (habitat.AlarmPlane, habitat.EnergyPlane) = (Plane(Trait.Alarm), Plane(Trait.Energy));
    }

    private void PlanObstacles()
    {
        Avoidance avoidance = scenario.Avoidance;
        (habitat.LookAhead, habitat.AvoidMargin, habitat.AvoidWeight) =
            ((float)avoidance.LookAhead, (float)avoidance.Margin, (float)avoidance.Weight);
        if (scenario.Obstacles.Count == 0)
            return;
        var grid = new ObstacleGrid(scenario);
        (habitat.Obstacles, habitat.Skin, habitat.ObstacleScale) = (scenario.Obstacles.Count, Clearances.Skin(scenario), grid.Scale);
        (habitat.ObstacleColumns, habitat.ObstacleRows, habitat.ObstacleLayers) = (grid.Counts[0], grid.Counts[1], grid.Counts[2]);
        (habitat.ObstacleLowX, habitat.ObstacleLowY, habitat.ObstacleLowZ) = ((float)grid.Low.X, (float)grid.Low.Y, (float)grid.Low.Z);
        int[] places = [.. Solid.In(scenario).Select(solid => Add([.. Floats(solid.A), .. Floats(solid.B), (float)solid.Radius]))];
        int[] starts = [.. grid.Lists.Select(list => Add((list ?? []).Select(index => BitConverter.Int32BitsToSingle(places[index]))))];
        habitat.ObstacleCellsAt = Add(starts.Append(table.Count).Select(BitConverter.Int32BitsToSingle));
    }

    private void PlanFields()
    {
        (habitat.TerrainColumns, habitat.TerrainRows) = Clearances.TerrainSize(scenario.Terrain);
        habitat.HeightsAt = Add(scenario.Terrain.Heights.Select(height => (float)height));
        habitat.GroundSkin = Clearances.GroundSkin(scenario);
        habitat.Peak = (float)scenario.Terrain.Heights.DefaultIfEmpty().Max() + (2 * habitat.GroundSkin);
        habitat.Ceiling = ReferenceSolids.Ceiling(scenario.World);

        Wind wind = scenario.Wind;
        (habitat.WindX, habitat.WindY, habitat.WindZ) = ((float)wind.Velocity.X, (float)wind.Velocity.Y, (float)wind.Velocity.Z);
        (habitat.WindColumns, habitat.WindRows, habitat.WindLayers) = (wind.Values.Count == 0 ? 0 : wind.Columns, wind.Rows, wind.Layers);
        habitat.WindAt = Add(Enumerable.Range(0, Dimensions)
            .SelectMany(axis => wind.Values.Where((_, at) => at % Dimensions == axis)).Select(v => (float)v));
    }

    private void PlanDrives()
    {
        var (leaders, food, alarm, energy) = (scenario.Leaders, scenario.Food, scenario.Alarm, scenario.Energy);
        habitat = habitat with
        {
            WaypointsAt = AddPoints(leaders.Waypoints),
            Waypoints = leaders.Waypoints.Count,
            LeaderWeight = (float)leaders.Weight,
            ArrivalRadiusSquared = ModelPlan.Squared(leaders.ArrivalRadius),
            WaypointAfterLast = leaders.Loop ? 0 : leaders.Waypoints.Count - 1,
            FoodAt = AddPoints(food.Places),
            FoodPlaces = food.Places.Count,
            FoodRadiusSquared = ModelPlan.Squared(food.Radius),
            FeedingRadiusSquared = ModelPlan.Squared(food.FeedingRadius),
            FoodWeight = (float)food.Weight,
            AlarmRadiusSquared = ModelPlan.Squared(alarm.Radius),
            AlarmDuration = alarm.Duration,
            AlarmWeight = (float)alarm.Weight,
            AlarmX = (float)alarm.Center.X,
            AlarmY = (float)alarm.Center.Y,
            AlarmZ = (float)alarm.Center.Z,
            SpeedCost = (float)energy.SpeedCost,
            TurnCost = (float)energy.TurnCost,
            RestGain = (float)energy.RestGain,
            FoodGain = (float)energy.FoodGain,
            TiredBelow = (float)energy.TiredBelow,
            TiredSpeed = (float)energy.TiredSpeed,
        };
    }

    private static float[] Floats(Double3 point) => [(float)point.X, (float)point.Y, (float)point.Z];

    private int AddPoints(IEnumerable<Axes> points) => Add(points.SelectMany(point => Floats(Double3.Rounded(point, Dimensions))));

    private int Add(IEnumerable<float> values)
    {
        int at = table.Count;
        table.AddRange(values);
        return at;
    }
}
