using Boids.Gpu.Scenarios;

namespace Boids.Gpu;

/// <summary>What the three rules share: whom a boid sees, and how much that counts.</summary>
public abstract record NeighborRule
{
    private protected NeighborRule(double radius, double weight) => (Radius, Weight) = (radius, weight);

    /// <summary>Boids up to this far away are neighbours.</summary>
    [Setting("Boids up to this far away are neighbours.", Min = Bounds.SmallestLength, Max = Bounds.Length, OrZero = true)]
    public double Radius { get; init; }

    /// <summary>The rule's strength. Zero switches it off.</summary>
    [Setting("The rule's strength. Zero switches it off.", Min = -Bounds.Factor, Max = Bounds.Factor)]
    public double Weight { get; init; }

    /// <summary>The full angle of view around the heading, in degrees.</summary>
    [Setting("The full angle of view around the heading, in degrees.", Min = 0, Max = 360)]
    public double FieldOfView { get; init; } = 360;
}

/// <summary>The rule that keeps a boid apart from close neighbours.</summary>
public sealed record Separation() : NeighborRule(radius: 5, weight: 1.5)
{
    /// <summary>How a neighbour's push depends on its distance.</summary>
    [Setting("Whether the push is 1 / distance, or the distance.")]
    public Falloff Falloff { get; init; }
}

/// <summary>The rule that matches a boid's velocity to the mean of its neighbours'.</summary>
public sealed record Alignment() : NeighborRule(radius: 15, weight: 1)
{
    /// <summary>Whether the boid's own velocity is part of the mean.</summary>
    [Setting("Whether the boid's own velocity is part of the mean.")]
    public bool IncludeSelf { get; init; }

    /// <summary>Whether the boid's own velocity is taken away from the mean.</summary>
    [Setting("Whether the boid's own velocity is taken away from the mean.")]
    public bool Relative { get; init; }
}

/// <summary>The rule that draws a boid to the centre of its neighbours.</summary>
public sealed record Cohesion() : NeighborRule(radius: 15, weight: 1)
{
    /// <summary>Whether the boid's own position is part of the centre.</summary>
    [Setting("Whether the boid's own position is part of the centre.")]
    public bool IncludeSelf { get; init; }
}

/// <summary>How a neighbour at offset d pushes a boid away.</summary>
public enum Falloff
{
    /// <summary>By d / |d|²: the closer, the harder.</summary>
    Inverse,

    /// <summary>By d.</summary>
    Linear,
}
