namespace Boids.Gpu;

/// <summary>A number that each boid carries besides its position and velocity, in scenarios that use it.</summary>
public enum Trait
{
    /// <summary>Its species' place in <see cref="Scenario.Species"/>, from 0.</summary>
    Species,

    /// <summary>How many times it has been caught.</summary>
    Caught,

    /// <summary>The waypoint that it is heading for, from 0; −1 if it is not a leader.</summary>
    Waypoint,

    /// <summary>0 until the alarm reaches it. Then 1, 2, … while it calls, and it stays at the duration plus 1.</summary>
    Alarm,

    /// <summary>Its energy, from 0 to 1.</summary>
    Energy,
}
