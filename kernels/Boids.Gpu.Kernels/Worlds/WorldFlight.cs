namespace Boids.Gpu.Kernels;

/// <summary>
/// The same four stages as <see cref="Flight{T, T3D, TVariant, TMemory}"/>, for scenarios that use any feature of richer
/// worlds. Each feature is behind a test that comes out the same for the whole run, or for a species.
/// </summary>
internal struct WorldFlight<T, T3D, TVariant, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TVariant : struct, IVariant
    where TMemory : struct, IFlockMemory
{
    private Party<T, T3D> party;
    private Perception<T, T3D, WithSpecies<TVariant>> seen;
    private Vec<T, T3D> velocity, force;
    private T caught, feeding;
    private int nearObstacles;

    public readonly int Species => party.Species;

    /// <summary>Adds up what the window's boids of one species see. Slots from <paramref name="end"/> on are not written.</summary>
    [MethodImpl(Jit.Inline)]
    public void Look(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Window window, int species, int follows, int end)
    {
        party.Window = window;
        party.Species = species;
        party.Follows = follows;
        party.Room = end - window.Slot;
        party.Position.Set(Planes<T, T3D, TMemory>.Positions(ref memory, window.Slot));
        party.Velocity.Set(Planes<T, T3D, TMemory>.Velocities(ref memory, window.Slot));
        party.Members = Totals.FirstLanes<T>(window.Boids);
        if (T.Count > 1 && habitat.SpeciesPlane != 0)
            party.Members &= T.Abs(party.Trait(ref memory, habitat.SpeciesPlane) - species) < 0.5f;
        NeighborSearch<T, T3D, TMemory>.Run(ref memory, grid, model, window, ref seen);
        if (habitat.Neighborhood == NeighborhoodKind.Nearest && model.Kin != 0)
            Nearest<T, T3D, TMemory>.Look(ref memory, grid, model, habitat, party, ref seen);
    }

    /// <summary>Adds up the forces, and writes the traits that they settle.</summary>
    [MethodImpl(Jit.Stage)]
    public void Steer<TRule>(
        ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in Breed breed, in RandomStream random, TRule rule)
        where TRule : struct, IOwnRule
    {
        Flock(ref memory, grid, model, habitat, random);
        T threatened = default;
        caught = default;
        feeding = default;
        if ((seen.SpeciesMet & (breed.Flees | breed.CaughtBy)) != 0)
            Hunt<T, T3D, TMemory>.Flee(ref memory, grid, model, habitat, breed, party, ref force, ref threatened, ref caught);
        if (breed.Chases != 0)
            Hunt<T, T3D, TMemory>.Chase(ref memory, grid, model, habitat, breed, party, ref force);
        if (habitat.AlarmPlane != 0)
            Alarms<T, T3D, TMemory>.Listen(ref memory, grid, model, habitat, party, threatened, ref force);
        if (habitat.WaypointPlane != 0)
            Goals<T, T3D, TMemory>.Lead(ref memory, model, habitat, party, ref force);
        if (habitat.FoodPlaces != 0)
            feeding = Goals<T, T3D, TMemory>.Forage(ref memory, model, habitat, party, ref force);
        nearObstacles = habitat.Obstacles == 0 ? 0 : ObstacleSearch<T, T3D, TMemory>.LanesNear(ref memory, habitat, party.Position);
        if (nearObstacles != 0)
            Obstacles<T, T3D, TMemory>.Avoid(ref memory, model, habitat, party, nearObstacles, ref force);
        if (habitat.TerrainColumns != 0)
            Ground<T, T3D, TMemory>.Avoid(ref memory, model, habitat, party, ref force);
        if (rule.Exists)
            OwnRule<T, T3D, TMemory>.Steer(ref memory, grid, model, habitat, party, rule, ref force);
    }

    /// <summary>Finds the new velocity.</summary>
    [MethodImpl(Jit.Stage)]
    public void Accelerate(ref TMemory memory, in Model model, in Habitat habitat, in Breed breed, in RandomStream random)
    {
        velocity.Set(party.Velocity);
        Steering<T, T3D>.Accelerate(model, force, ref velocity);
        if (habitat.Neighborhood == NeighborhoodKind.Zones)
            velocity.Set(Vec<T, T3D>.Select(velocity.Dot(velocity) > 0f, velocity, party.Velocity));
        if (model.NoiseTurns > 0)
            Chance<T, T3D>.AddNoise(model, random, party.Ids(ref memory), ref velocity);
        if (breed.TurnChordSquared > 0)
            TurnLimit<T, T3D>.Apply(breed, party.Velocity, ref velocity);
        if (habitat.EnergyPlane != 0)
            Stamina<T, T3D, TMemory>.Spend(ref memory, model, habitat, party, feeding, ref velocity);
        if (model.WallPushAfterLimit != 0)
            Walls<T, T3D>.Push(model, model.Dt * model.WallPushAfterLimit, party.Position, ref velocity);
    }

    /// <summary>Finds the new position, and writes the rest of the state.</summary>
    [MethodImpl(Jit.Stage)]
    public void Land(ref TMemory memory, in Model model, in Habitat habitat, in RandomStream random)
    {
        Vec<T, T3D> move = (T)model.Dt * (velocity + Field<T, T3D, TMemory>.Wind(ref memory, model, habitat, party.Position));
        if (nearObstacles != 0)
            Obstacles<T, T3D, TMemory>.Restrain(ref memory, model, habitat, party.Position, nearObstacles, ref move, ref velocity);
        Vec<T, T3D> position = party.Position + move;
        Confine(ref memory, model, habitat, ref position);
        if (model.WallTurns != 0)
            Walls<T, T3D>.TurnAway(model, random, party.Ids(ref memory), position, ref velocity);
        if (T.Any(caught))
            Hunt<T, T3D, TMemory>.Respawn(ref memory, model, habitat, random, party.Ids(ref memory), caught, ref position);

        party.Put(ref memory, 0, position);
        party.Put(ref memory, T3D.On ? 3 : 2, velocity);
        if (habitat.SpeciesPlane != 0)
            party.Put(ref memory, habitat.SpeciesPlane, party.Trait(ref memory, habitat.SpeciesPlane));
        if (habitat.CaughtPlane != 0)
            party.Put(ref memory, habitat.CaughtPlane, party.Trait(ref memory, habitat.CaughtPlane) + T.Select(caught, 1f, default));
        T.StoreBits(seen.NeighborBits, ref memory.NeighborCount(party.Window.Slot), party.Room);
    }

    /// <summary>The force of the three rules, of wandering and of the walls.</summary>
    [MethodImpl(Jit.Inline)]
    private void Flock(ref TMemory memory, in Grid grid, in Model model, in Habitat habitat, in RandomStream random)
    {
        T alone;
        if (habitat.Neighborhood == NeighborhoodKind.Zones)
        {
            Zones<T, T3D, TMemory> zones = default;
            zones.Look(ref memory, grid, model, habitat, party);
            zones.Steer(model, party.Velocity, ref force);
            alone = zones.Alone;
        }
        else
        {
            Steering<T, T3D>.FromRules(model, seen, party.Velocity, ref force);
            alone = seen.Alone;
        }

        if (model.WanderProbability > 0)
            Chance<T, T3D>.Wander(model, random, party.Ids(ref memory), alone, ref force);
        if (model.WallPushBeforeLimit != 0)
            Walls<T, T3D>.Push(model, model.WallPushBeforeLimit, party.Position, ref force);
    }

    /// <summary>Applies the ground and the boundary. A boid that they would put in an obstacle stays, and turns back.</summary>
    [MethodImpl(Jit.Stage)]
    private void Confine(ref TMemory memory, in Model model, in Habitat habitat, ref Vec<T, T3D> position)
    {
        Vec<T, T3D> planned = position.Copy();
        if (habitat.TerrainColumns != 0)
            Ground<T, T3D, TMemory>.Lift(ref memory, model, habitat, ref position, ref velocity);
        Space<T, T3D>.Confine(model, ref position, ref velocity);
        if (habitat.TerrainColumns != 0)
            Ground<T, T3D, TMemory>.Lift(ref memory, model, habitat, ref position, ref velocity);

        Vec<T, T3D> shift = position - planned;
        T shifted = shift.Dot(shift) > 0f;
        if (habitat.Obstacles == 0 || !T.Any(shifted))
            return;
        T blocked = Obstacles<T, T3D, TMemory>.Touching(ref memory, habitat, position, shifted);
        position.Set(Vec<T, T3D>.Select(blocked, party.Position, position));
        velocity.Set(T.Select(blocked, -1f, 1f) * velocity);
    }
}
