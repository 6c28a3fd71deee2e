namespace Boids.Gpu.Kernels;

/// <summary>What a random number is for. The numbers are part of every seeded result, so only append.</summary>
internal enum Draw
{
    StartX,
    StartY,
    StartZ,
    StartSpeed,
    StartVelocityX,
    StartVelocityY,
    StartVelocityZ,
    Shuffle,
    NoiseAngle,
    NoiseAxis,
    WanderChance,
    WanderX,
    WanderY,
    WanderZ,
    TurnSide,

    /// <summary>The first of three axes for each of a caught boid's tries.</summary>
    Respawn,
    LastRespawn = Respawn + 23,
}
