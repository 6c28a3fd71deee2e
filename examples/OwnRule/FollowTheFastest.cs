using Boids.Gpu;

namespace OwnRule;

/// <summary>Boids take after neighbours that are faster than they are, the more the nearer.</summary>
public readonly struct FollowTheFastest(float strength) : ICustomRule
{
    /// <summary>A faster neighbour adds the difference in velocity, faded with distance.</summary>
    public Float3 Term(Boid boid, Neighbor neighbor)
    {
        float lead = MathF.Max(0, neighbor.Velocity.Length - boid.Velocity.Length);
        return lead / (1 + neighbor.Distance) * (neighbor.Velocity - boid.Velocity);
    }

    /// <summary>The mean of the terms, as an acceleration.</summary>
    public Float3 Finish(Boid boid, Float3 sum, int neighbors) => neighbors == 0 ? default : strength / neighbors * sum;
}
