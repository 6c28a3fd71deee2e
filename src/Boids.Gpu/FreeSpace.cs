using Boids.Gpu.Backends;
using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;

namespace Boids.Gpu;

/// <summary>Sees that no boid starts in an obstacle or under the terrain.</summary>
internal sealed class FreeSpace
{
    private const int Tries = 2000;

    private readonly Scenario scenario;
    private readonly ReferenceSolids solids;
    private readonly ObstacleGrid? grid;

    private FreeSpace(Scenario scenario) =>
        (this.scenario, solids, grid) = (scenario, new(scenario), scenario.Obstacles.Count == 0 ? null : new(scenario));

    /// <summary>Null if all of space is free.</summary>
    public static FreeSpace? Of(Scenario scenario) => scenario.Obstacles.Count + scenario.Terrain.Heights.Count == 0 ? null : new(scenario);

    /// <summary>Draws another place for each boid that is not in the open.</summary>
    public void Redraw(Frame state, int firstRow)
    {
        World world = scenario.World;
        for (int row = 0; row < state.Count; row++)
        {
            for (int attempt = 1; Blocker(state, row) is not null; attempt++)
            {
                if (attempt > Tries)
                {
                    throw new BadInputException(
                        $"The obstacles and the terrain leave no room: boid {firstRow + row} found no free place in {Tries} tries.");
                }

                for (int axis = 0; axis < state.Dimensions; axis++)
                {
                    float share = RandomStream.Uniform(scenario.Seed, firstRow + row, attempt, Draw.StartX + axis);
                    float position = (float)double.Lerp(world.Low(axis), world.High(axis), share);
                    state.Positions[(row * state.Dimensions) + axis] = position < world.High(axis) ? position : world.Low(axis);
                }
            }
        }
    }

    public void Require(Frame state)
    {
        for (int row = 0; row < state.Count; row++)
        {
            if (Blocker(state, row) is int blocker)
            {
                string where = blocker < 0 ? "under the terrain" : $"inside obstacle {blocker + 1} of {scenario.Obstacles.Count}";
                throw new BadInputException($"Boid {state.IdOf(row)} is {where}. Move one of them.");
            }
        }
    }

    /// <summary>The obstacle that a boid is in, or −1 for the ground.</summary>
    private int? Blocker(Frame state, int row)
    {
        Double3 p = Double3.Row(state.Positions, row, state.Dimensions);
        IReadOnlyList<int> near = grid?.Near(p) ?? [];
        for (int at = 0; at < near.Count; at++)
        {
            if (solids.Surface(near[at], p).Gap <= 0)
                return near[at];
        }

        return solids.Clearance(p) < 0 ? -1 : null;
    }
}
