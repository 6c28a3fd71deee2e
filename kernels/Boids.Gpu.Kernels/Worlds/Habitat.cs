namespace Boids.Gpu.Kernels;

internal enum NeighborhoodKind
{
    Radius,
    Nearest,
    Zones,
}

/// <summary>What a richer world adds for every boid alike. A field that ends in At is a place in the table.</summary>
/// <remarks>Flat and of 4-byte fields, as a kernel parameter must be.</remarks>
internal struct Habitat
{
    /// <summary>Each trait's plane, or 0 if it is not in use.</summary>
    public int SpeciesPlane, CaughtPlane, WaypointPlane, AlarmPlane, EnergyPlane;

    public NeighborhoodKind Neighborhood;
    public int NearestCount;

    /// <summary>How far each ring of cells is sure to reach, and how many rings cover the whole table.</summary>
    public float RingWidth;
    public int MostRings;

    /// <summary>Each species' squared catch radius.</summary>
    public int CatchRadiiAt;

    /// <summary>For each cell of the obstacles' own grid and one more, where its list of obstacles' places starts.</summary>
    public int ObstacleCellsAt;
    public int Obstacles, ObstacleColumns, ObstacleRows, ObstacleLayers;
    public float ObstacleLowX, ObstacleLowY, ObstacleLowZ, ObstacleScale;
    public float LookAhead, AvoidMargin, AvoidWeight;

    /// <summary>Gaps that boids keep, wide enough that rounding cannot close them.</summary>
    public float Skin, GroundSkin;

    /// <summary>There is no terrain if it has no columns. No boid is lifted above the ceiling.</summary>
    public int HeightsAt, TerrainColumns, TerrainRows;
    public float Peak, Ceiling;

    /// <summary>The grid holds a plane for each component. There is none if it has no columns.</summary>
    public int WindAt, WindColumns, WindRows, WindLayers;
    public float WindX, WindY, WindZ;

    public int WaypointsAt, Waypoints;
    public float LeaderWeight, ArrivalRadiusSquared, WaypointAfterLast;

    public int FoodAt, FoodPlaces;
    public float FoodRadiusSquared, FeedingRadiusSquared, FoodWeight;

    /// <summary>The start's squared radius is negative in every step but the one that startles.</summary>
    public float AlarmRadiusSquared, AlarmDuration, AlarmWeight, AlarmX, AlarmY, AlarmZ, AlarmStartSquared;

    public float SpeedCost, TurnCost, RestGain, FoodGain, TiredBelow, TiredSpeed;

    public float CustomRadiusSquared;

    /// <summary>Whether any trait has a metric.</summary>
    public readonly bool HasTallies => (CaughtPlane | AlarmPlane | EnergyPlane) != 0;
}

/// <summary>What a species adds to its <see cref="Model"/>. A set of species has a bit for each.</summary>
internal struct Breed
{
    public int Flees, Chases, CaughtBy;
    public float FleeRadiusSquared, FleeWeight, ChaseRadiusSquared, ChaseWeight;
    public int ChaseRings;

    /// <summary>The largest turn in a step. Its chord on the unit circle is zero if there is no limit.</summary>
    public float TurnChordSquared, TurnCosine, TurnSine;
}
