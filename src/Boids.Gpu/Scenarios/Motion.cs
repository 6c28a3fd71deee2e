using Boids.Gpu.Scenarios;

namespace Boids.Gpu;

/// <summary>How the rules' vectors become a change of velocity.</summary>
public sealed record Steering
{
    /// <summary>What is made of each rule's vector before it is weighted.</summary>
    [Setting("What is made of a rule's vector before it is weighted.")]
    public Response Response { get; init; }

    /// <summary>The most that one rule can ask for under <see cref="Response.Steer"/>.</summary>
    [Setting("The most that one rule can ask for when the response is steer.", Min = 0, Max = Bounds.Factor)]
    public double MaxForce { get; init; } = 0.3;

    /// <summary>The share of the old velocity that is kept.</summary>
    [Setting("The share of the old velocity that is kept.", Min = 0, Max = Bounds.Factor)]
    public double Inertia { get; init; } = 1;

    /// <summary>The most that the heading turns in unit time, in degrees, noise included. Zero means no limit.</summary>
    [Setting("The most that the heading turns in unit time, in degrees. Zero means no limit.", Min = 0, Max = Bounds.Factor)]
    public double MaxTurn { get; init; }
}

/// <summary>What a boid with velocity v makes of a rule's vector u.</summary>
public enum Response
{
    /// <summary>Reynolds' steering: top speed along u, less v, cut to the top force.</summary>
    Steer,

    /// <summary>u as it is.</summary>
    Direct,

    /// <summary>The direction of u.</summary>
    Unit,
}

/// <summary>The bounds that a new velocity's length is held to. Equal bounds give a constant speed.</summary>
public sealed record Speed
{
    /// <summary>The lowest speed. A velocity of exactly zero has no direction and stays zero.</summary>
    [Setting("The lowest speed.", Min = 0, Max = Bounds.Factor)]
    public double Min { get; init; }

    /// <summary>The top speed.</summary>
    [Setting("The top speed.", Min = Bounds.SmallestFactor, Max = Bounds.Factor)]
    public double Max { get; init; } = 4;
}

/// <summary>How boids keep away from the sides of the box.</summary>
public sealed record Walls
{
    /// <summary>How near a wall must be for the push and the turn to act.</summary>
    [Setting("How near a wall must be for the push and the turn to act.", Min = 0, Max = Bounds.Length)]
    public double Margin { get; init; }

    /// <summary>The inward acceleration on each axis where a wall is near.</summary>
    [Setting("The inward acceleration near a wall.", Min = -Bounds.Factor, Max = Bounds.Factor)]
    public double Push { get; init; }

    /// <summary>Whether the push comes after the speed bounds, so that it can exceed them.</summary>
    [Setting("Whether the push comes after the speed bounds, and so can exceed them.")]
    public bool PushAfterLimit { get; init; }

    /// <summary>Degrees by which a boid heading for a near wall turns: anticlockwise in 2D, inwards in 3D.</summary>
    [Setting("Degrees by which a boid heading for a near wall turns.", Min = -180, Max = 180)]
    public double Turn { get; init; }

    /// <summary>Whether that turn goes either way at random.</summary>
    [Setting("Whether that turn goes either way at random.")]
    public bool RandomTurn { get; init; }
}

/// <summary>Random nudges for a boid that has no neighbour under any rule.</summary>
public sealed record Wander
{
    /// <summary>The chance of a nudge at each step.</summary>
    [Setting("The chance of a nudge at each step.", Min = 0, Max = 1)]
    public double Probability { get; init; }

    /// <summary>A nudge is uniform in ± this on each axis.</summary>
    [Setting("The largest nudge on each axis, either way.", Min = 0, Max = Bounds.Factor)]
    public double Nudge { get; init; } = 0.1;
}

/// <summary>The velocities that boids start with. Positions are uniform over the world.</summary>
public sealed record Start
{
    /// <summary>How a velocity is drawn.</summary>
    [Setting("How a velocity is drawn.")]
    public StartVelocity Velocity { get; init; }

    /// <summary>The lowest starting speed.</summary>
    [Setting("The lowest starting speed.", Min = 0, Max = Bounds.Factor)]
    public double MinSpeed { get; init; } = 1;

    /// <summary>The highest starting speed.</summary>
    [Setting("The highest starting speed.", Min = 0, Max = Bounds.Factor)]
    public double MaxSpeed { get; init; } = 3;
}

/// <summary>How a starting velocity is drawn.</summary>
public enum StartVelocity
{
    /// <summary>Any heading, at a speed uniform between the bounds.</summary>
    Heading,

    /// <summary>Uniform in ± the highest speed on each axis.</summary>
    Box,

    /// <summary>The direction of a draw from the box, at a speed uniform between the bounds.</summary>
    BoxDirection,
}
