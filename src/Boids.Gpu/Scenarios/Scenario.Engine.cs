namespace Boids.Gpu;

public sealed partial record Scenario
{
    /// <summary>A rule of your own. It is code, so scenario files and checkpoints do not hold it.</summary>
    public CustomRule? Rule { get; init; }

    /// <summary>Whether the plain kernels will not do.</summary>
    internal bool IsRich => Traits.Length > 0 || Neighbors.By != Neighborhood.Radius || Steering.MaxTurn > 0 || Rule is not null
        || Obstacles.Count > 0 || Terrain.Heights.Count > 0 || Food.Places.Count > 0
        || Wind.Values.Count > 0 || Enumerable.Range(0, World.Dimensions).Any(axis => Wind.Velocity[axis] != 0);

    /// <summary>How many floats a boid's state is.</summary>
    internal int Planes => (2 * World.Dimensions) + Traits.Length;

    /// <summary>How far one ring of cells must reach. Chasing and the nearest neighbours search more rings as they need.</summary>
    internal double SearchRadius => Species
        .Select(species => Math.Max(species.Flees.Count > 0 ? species.FleeRadius : 0, species.Chases.Count > 0 ? species.CatchRadius : 0))
        .Concat([Reach, Alarm.Radius, Rule?.Radius ?? 0]).Max();

    /// <summary>The species that the three rules of one species see, as bits.</summary>
    internal int KinOf(int species) => Species.Count == 0 ? -1 : Species[species].FlocksWith is { } names ? MaskOf(names) : 1 << species;
}
