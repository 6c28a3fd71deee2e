namespace Boids.Gpu;

/// <summary>What is measured of the flock at one step. Spreads are across the boids, not over time.</summary>
public readonly record struct FlockMetrics
{
    /// <summary>How many steps led to the measured state.</summary>
    public long Step { get; init; }

    /// <summary>The mean length of the velocities.</summary>
    public double MeanSpeed { get; init; }

    /// <summary>The mean number of other boids within the largest rule radius, all round.</summary>
    public double MeanNeighbors { get; init; }

    /// <summary>The length of the mean heading: 1 when all fly the same way, near 0 in disorder.</summary>
    public double Order { get; init; }

    /// <summary>The standard deviation of the speeds.</summary>
    public double SpeedSpread { get; init; }

    /// <summary>The standard deviation of the neighbour counts.</summary>
    public double NeighborsSpread { get; init; }

    /// <summary>The root mean square distance of the unit headings from their mean.</summary>
    public double HeadingSpread { get; init; }

    /// <summary>The normalised angular momentum about the flock's centre: 1 when all circle it the same way.</summary>
    public double Milling { get; init; }

    /// <summary>How many catches there have been so far. Null unless a species chases another.</summary>
    public long? Catches { get; init; }

    /// <summary>The share of the boids that the alarm has reached so far. Null without an alarm.</summary>
    public double? AlarmedShare { get; init; }

    /// <summary>The mean energy. Null unless energy is in use.</summary>
    public double? MeanEnergy { get; init; }

    /// <summary>The number of separate flocks. Null unless it was asked for.</summary>
    public int? FlockCount { get; init; }

    /// <summary>The share of the boids that are in the largest flock. Null unless it was asked for.</summary>
    public double? LargestFlockShare { get; init; }
}
