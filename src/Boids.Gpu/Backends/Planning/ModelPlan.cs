using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends;

/// <summary>Turns a scenario into the kernels' parameters, and picks the kernels specialised for it.</summary>
internal static class ModelPlan
{
    public static Model For(Scenario scenario)
    {
        World world = scenario.World;
        Walls walls = scenario.Walls;
        bool deep = world.Dimensions == 3;
        return new Model
        {
            Boundary = world.Boundary switch
            {
                Boundary.Periodic => BoundaryKind.Periodic,
                Boundary.Clamp => BoundaryKind.Clamp,
                Boundary.Reflect => BoundaryKind.Reflect,
                _ => BoundaryKind.Open,
            },
            LowX = world.Low(0),
            LowY = world.Low(1),
            LowZ = deep ? world.Low(2) : 0,
            HighX = world.High(0),
            HighY = world.High(1),
            HighZ = deep ? world.High(2) : 0,
            SeamMargin = 1.001f * MathF.Sqrt(Squared(scenario.Reach)),
            ReachSquared = Squared(scenario.Reach),
            SeparationRadiusSquared = Squared(scenario.Separation.Radius),
            AlignmentRadiusSquared = Squared(scenario.Alignment.Radius),
            CohesionRadiusSquared = Squared(scenario.Cohesion.Radius),
            SeparationView = View(scenario.Separation.FieldOfView),
            AlignmentView = View(scenario.Alignment.FieldOfView),
            CohesionView = View(scenario.Cohesion.FieldOfView),
            SeparationWeight = (float)scenario.Separation.Weight,
            AlignmentWeight = (float)scenario.Alignment.Weight,
            CohesionWeight = (float)scenario.Cohesion.Weight,
            AlignmentIncludesSelf = scenario.Alignment.IncludeSelf ? 1 : 0,
            AlignmentIsRelative = scenario.Alignment.Relative ? 1 : 0,
            CohesionIncludesSelf = scenario.Cohesion.IncludeSelf ? 1 : 0,
            Response = scenario.Steering.Response switch
            {
                Response.Steer => ResponseKind.Steer,
                Response.Direct => ResponseKind.Direct,
                _ => ResponseKind.Unit,
            },
            MaxForce = (float)scenario.Steering.MaxForce,
            Inertia = (float)scenario.Steering.Inertia,
            Dt = (float)scenario.Dt,
            MinSpeed = (float)scenario.Speed.Min,
            MaxSpeed = (float)scenario.Speed.Max,
            NoiseTurns = (float)(scenario.Noise / (2 * Math.PI)),
            WanderProbability = (float)scenario.Wander.Probability,
            WanderNudge = (float)scenario.Wander.Nudge,
            WallMargin = (float)walls.Margin,
            WallPushBeforeLimit = walls.PushAfterLimit ? 0 : (float)walls.Push,
            WallPushAfterLimit = walls.PushAfterLimit ? (float)walls.Push : 0,
            WallTurns = walls.Turn != 0 ? 1 : 0,
            WallTurnIsRandom = walls.RandomTurn ? 1 : 0,
            WallTurnCosine = (float)double.CosPi(walls.Turn / 180),
            WallTurnSine = (float)double.SinPi(walls.Turn / 180),
        };
    }

    /// <summary>The type argument that says whether the world is 3D.</summary>
    public static Type DimensionsOf(Scenario scenario) => Flag(scenario.World.Dimensions == 3);

    /// <summary>The <see cref="IVariant"/> that does what the scenario needs and no more.</summary>
    public static Type VariantOf(Scenario scenario)
    {
        double reach = scenario.Reach;
        bool OwnRadius(NeighborRule rule) => rule.Weight != 0 && rule.Radius != reach;
        bool separateViews = scenario.Kinds.Any(kind => OwnRadius(kind.Alignment) || OwnRadius(kind.Cohesion) || kind.Reach != reach
            || kind.Separation.FieldOfView < 360 || kind.Alignment.FieldOfView < 360 || kind.Cohesion.FieldOfView < 360);
        return typeof(Variant<,>).MakeGenericType(InverseOf(scenario), Flag(separateViews));
    }

    public static Type InverseOf(Scenario scenario) =>
        Flag(scenario.Kinds.Any(kind => kind.Separation is { Falloff: Falloff.Inverse, Weight: not 0 }));

    public static IOwnRule RuleOf(Scenario scenario) => scenario.Rule?.Adapter ?? new NoOwnRule(0);

    /// <summary>What tells one set of an accelerator's kernels from another. Only a richer world has a rule's type.</summary>
    public static (Type Dimensions, Type Variant, Type? Rule) KernelsOf(Scenario scenario) => scenario.IsRich
        ? (DimensionsOf(scenario), InverseOf(scenario), RuleOf(scenario).GetType())
        : (DimensionsOf(scenario), VariantOf(scenario), null);

    public static float Squared(double radius) => (float)((radius * radius) + Model.SameSpot);

    private static Type Flag(bool on) => on ? typeof(Yes) : typeof(No);

    private static float View(double degrees)
    {
        double cosine = double.CosPi(degrees / 360);
        return degrees >= 360 ? Model.AllRound : (float)(cosine * Math.Abs(cosine));
    }
}
