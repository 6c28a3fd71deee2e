using Boids.Gpu.Backends.Reference;

namespace Boids.Gpu.Backends;

/// <summary>The backend and device that a simulation runs on, and why.</summary>
internal sealed record EngineChoice(DeviceInfo Device, int Threads, string Reason, IReadOnlyList<string> Warnings)
{
    private static readonly DeviceInfo Reference = new(Backend.Reference, 0, true, "float64, all pairs");

    public static IReadOnlyList<DeviceInfo> ListDevices() => [Reference];

    public static EngineChoice For(Scenario scenario, SimulationOptions options) =>
        options.Backend is Backend.Auto or Backend.Reference
            ? new(Reference, options.Threads ?? Environment.ProcessorCount, $"it runs {scenario.Name}", [])
            : throw new BadInputException($"The {options.Backend} backend is absent.");

    /// <summary>Refuses a flock that will not fit beside <paramref name="frames"/> more copies of it on the host.</summary>
    public void RequireMemory(Scenario scenario, int frames = 0)
    {
        if ((3L + frames) * scenario.Boids * scenario.World.Dimensions * 8 > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
            throw new BadInputException($"{scenario.Boids} boids do not fit in memory on {Device.Backend}.");
    }

    public IEngine Create(Scenario scenario) => new ReferenceEngine(scenario, Threads);
}
