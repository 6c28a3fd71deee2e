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
        bool OwnRadius(NeighborRule rule) => rule.Weight != 0 && rule.Radius != scenario.Reach;
        bool separateViews = OwnRadius(scenario.Alignment) || OwnRadius(scenario.Cohesion)
            || scenario.Separation.FieldOfView < 360 || scenario.Alignment.FieldOfView < 360 || scenario.Cohesion.FieldOfView < 360;
        bool inverse = scenario.Separation is { Falloff: Falloff.Inverse, Weight: not 0 };
        return typeof(Variant<,>).MakeGenericType(Flag(inverse), Flag(separateViews));
    }

    private static Type Flag(bool on) => on ? typeof(Yes) : typeof(No);

    private static float Squared(double radius) => (float)((radius * radius) + Model.SameSpot);

    private static float View(double degrees)
    {
        double cosine = double.CosPi(degrees / 360);
        return degrees >= 360 ? Model.AllRound : (float)(cosine * Math.Abs(cosine));
    }
}
