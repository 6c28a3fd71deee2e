namespace Boids.Gpu;

/// <summary>A built-in scenario and a line about it.</summary>
internal sealed record Preset(Scenario Scenario, string Summary);

/// <summary>The classic models, each as settings of the one model.</summary>
internal static class Presets
{
    private static readonly Scenario Reynolds = new();

    private static readonly Scenario Forces = new()
    {
        Name = "forces",
        Dt = 0.1,
        Alignment = new() { Relative = true },
        Steering = new() { Response = Response.Direct },
        Speed = new() { Min = 1, Max = 4 },
    };

    private static readonly Scenario Priante = new()
    {
        Name = "priante",
        Boids = 300,
        World = new() { Size = new(900, 900), Origin = new(-450), Boundary = Boundary.Open },
        Separation = new() { Radius = 14, Weight = 7, Falloff = Falloff.Linear },
        Alignment = new() { Radius = 70, Weight = 3, IncludeSelf = true },
        Cohesion = new() { Radius = 70, Weight = 0.1, IncludeSelf = true },
        Steering = new() { Response = Response.Direct },
        Speed = new() { Min = 20, Max = 20 },
        Walls = new() { Margin = 20, Push = 20, PushAfterLimit = true },
        Start = new() { Velocity = StartVelocity.Box, MinSpeed = 0, MaxSpeed = 20 },
    };

    private static readonly Scenario Havill = new()
    {
        Name = "havill",
        Boids = 30,
        Steps = 2000,
        World = new() { Boundary = Boundary.Clamp },
        Separation = new() { Radius = 3, Weight = 0.25, FieldOfView = 300, Falloff = Falloff.Linear },
        Alignment = new() { Radius = 10, Weight = 0.15, FieldOfView = 240 },
        Cohesion = new() { Radius = 15, Weight = 0.1, FieldOfView = 180 },
        Steering = new() { Response = Response.Unit, Inertia = 0.5 },
        Speed = new() { Min = 1, Max = 1 },
        Walls = new() { Margin = 5, Turn = 30 },
        Start = new() { Velocity = StartVelocity.BoxDirection, MinSpeed = 1, MaxSpeed = 1 },
    };

    private static readonly Scenario Parker = new()
    {
        Name = "parker",
        Boids = 200,
        World = new() { Size = new(50, 50), Boundary = Boundary.Clamp },
        Separation = new() { Radius = 3, Weight = 0.1, Falloff = Falloff.Linear },
        Alignment = new() { Radius = 10, Weight = 0.3, Relative = true },
        Cohesion = new() { Radius = 10, Weight = 0.005 },
        Steering = new() { Response = Response.Direct },
        Speed = new() { Min = 1, Max = 1 },
        Walls = new() { Margin = 10, Push = 0.5 },
        Start = Havill.Start,
    };

    private static readonly Scenario Parker3D = Parker with
    {
        Name = "parker-3d",
        Boids = 1000,
        World = Parker.World with { Size = new(50, 50, 50) },
    };

    private static readonly Scenario Vicsek = new()
    {
        Name = "vicsek",
        Boids = 400,
        Steps = 2000,
        Noise = 0.5,
        World = new() { Size = new(10, 10) },
        Separation = new() { Radius = 1, Weight = 0, Falloff = Falloff.Linear },
        Alignment = new() { Radius = 1, Weight = 1, IncludeSelf = true },
        Cohesion = new() { Radius = 1, Weight = 0 },
        Steering = new() { Response = Response.Direct, Inertia = 0 },
        Speed = new() { Min = 0.03, Max = 0.03 },
        Start = new() { MinSpeed = 0.03, MaxSpeed = 0.03 },
    };

    private static readonly Scenario Couzin = new()
    {
        Name = "couzin",
        Boids = 100,
        Steps = 3000,
        Dt = 0.1,
        Noise = 0.17,
        World = new() { Size = new(12, 12, 12), Origin = new(-6), Boundary = Boundary.Open },
        Neighbors = new() { By = Neighborhood.Zones },
        Separation = new() { Radius = 1, Weight = 1, FieldOfView = 270 },
        Alignment = new() { Radius = 2, Weight = 1, FieldOfView = 270 },
        Cohesion = new() { Radius = 16, Weight = 1, FieldOfView = 270 },
        Steering = new() { Response = Response.Unit, Inertia = 0, MaxTurn = 40 },
        Speed = new() { Min = 3, Max = 3 },
        Start = new() { MinSpeed = 3, MaxSpeed = 3 },
    };

    private static readonly Scenario Starlings = new()
    {
        Name = "starlings",
        Boids = 400,
        Steps = 1000,
        Noise = 0.1,
        World = new() { Size = new(160, 160, 100), Boundary = Boundary.Reflect },
        Neighbors = new() { By = Neighborhood.Nearest, Count = 7 },
        Speed = new() { Min = 2, Max = 3 },
        Walls = new() { Margin = 25, Push = 0.15 },
        Start = new() { MinSpeed = 2, MaxSpeed = 3 },
    };

    public static IReadOnlyList<Preset> All { get; } =
    [
        new(Reynolds, "Reynolds' steering, with a top force and a top speed"),
        new(Forces, "The three rules as plain forces, in small time steps"),
        new(Priante, "Constant speed in an open box whose walls push back"),
        new(Havill, "Blended headings, a field of view for each rule, and a turn at the walls"),
        new(Parker, "Conrad Parker's pseudocode at unit speed"),
        new(Parker3D, "Conrad Parker's pseudocode in a cube"),
        new(Vicsek, "Alignment and noise alone: the order-disorder transition"),
        new(Couzin, "Zones of repulsion, orientation and attraction: a swarm, a mill or a parallel group"),
        new(Starlings, "Each bird attends to its seven nearest neighbours, however far away"),
    ];

    public static Preset? Find(string name) =>
        All.FirstOrDefault(preset => preset.Scenario.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
