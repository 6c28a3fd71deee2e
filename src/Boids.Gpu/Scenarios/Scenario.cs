namespace Boids.Gpu;

/// <summary>
/// Everything that decides a run's result. It is immutable: take a <see cref="Preset"/> and change it with
/// <c>with</c>. A new scenario is the <c>reynolds</c> preset.
/// </summary>
public sealed partial record Scenario
{
    /// <summary>A label for pictures and lists. It has no effect on the result.</summary>
    public string Name { get; init; } = "reynolds";

    /// <summary>The number of boids.</summary>
    public int Boids { get; init; } = 80;

    /// <summary>How many steps a run takes.</summary>
    public long Steps { get; init; } = 200;

    /// <summary>Decides the start and every random number after it.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The length of a step.</summary>
    public double Dt { get; init; } = 1;

    /// <summary>Whether boids move all at once or one at a time.</summary>
    public UpdateOrder Update { get; init; }

    /// <summary>The full width, in radians, of a uniform random turn at every step.</summary>
    public double Noise { get; init; }

    /// <summary>The box and what happens at its edges.</summary>
    public World World { get; init; } = new();

    /// <summary>Keeping apart from close neighbours.</summary>
    public Separation Separation { get; init; } = new();

    /// <summary>Matching the neighbours' velocity.</summary>
    public Alignment Alignment { get; init; } = new();

    /// <summary>Moving towards the neighbours' centre.</summary>
    public Cohesion Cohesion { get; init; } = new();

    /// <summary>How the three rules change the velocity.</summary>
    public Steering Steering { get; init; } = new();

    /// <summary>The bounds on speed.</summary>
    public Speed Speed { get; init; } = new();

    /// <summary>How boids keep away from the sides of the box.</summary>
    public Walls Walls { get; init; } = new();

    /// <summary>Random nudges for a boid that sees no other.</summary>
    public Wander Wander { get; init; } = new();

    /// <summary>The velocities that boids start with.</summary>
    public Start Start { get; init; } = new();

    /// <summary>The names that <see cref="Preset"/> accepts.</summary>
    public static IReadOnlyList<string> PresetNames { get; } = [.. Presets.All.Select(preset => preset.Scenario.Name)];

    /// <summary>The largest rule radius, within which <see cref="FlockMetrics.MeanNeighbors"/> counts.</summary>
    internal double Reach => Math.Max(Separation.Radius, Math.Max(Alignment.Radius, Cohesion.Radius));

    /// <summary>One of the built-in models, by a name from <see cref="PresetNames"/> in any letter case.</summary>
    /// <exception cref="BadInputException">There is no such preset.</exception>
    public static Scenario Preset(string name) =>
        Presets.Find(name)?.Scenario ??
        throw new BadInputException($"There is no preset '{name}'. The presets are {string.Join(", ", PresetNames)}.");

    /// <summary>This scenario with another flock size, in a world grown or shrunk to keep the density.</summary>
    public Scenario ScaledTo(int boids)
    {
        if (boids == Boids || boids <= 0 || Boids <= 0)
            return this with { Boids = boids };

        double ratio = (double)boids / Boids;
        double factor = World.Dimensions == 3 ? Math.Cbrt(ratio) : Math.Sqrt(ratio);
        double Scale(double length) => (float)(length * factor);
        return this with { Boids = boids, World = World with { Size = World.Size.Map(Scale), Origin = World.Origin.Map(Scale) } };
    }
}

/// <summary>The order in which boids move within a step.</summary>
public enum UpdateOrder
{
    /// <summary>Every boid reads the state before the step.</summary>
    Synchronous,

    /// <summary>One at a time, in place, shuffled by the seed. Only the reference backend does this.</summary>
    Sequential,
}
