using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Backends.Simd;

namespace Boids.Gpu.Backends;

/// <summary>The backend and device that a simulation runs on, and why.</summary>
internal sealed record EngineChoice(IDevice Target, int Threads, string Reason, IReadOnlyList<string> Warnings)
{
    public DeviceInfo Device => Target.Info;

    public static IReadOnlyList<DeviceInfo> ListDevices() => [new SimdDevice(Environment.ProcessorCount, SimdDevice.WidestBits).Info];

    public static EngineChoice For(Scenario scenario, SimulationOptions options)
    {
        int threads = options.Threads ?? Environment.ProcessorCount;
        return options.Backend == Backend.Reference || scenario.Update == UpdateOrder.Sequential
            ? new(new ReferenceDevice(threads), threads, "it was asked for", [])
            : new(new SimdDevice(threads, options.VectorBits ?? SimdDevice.WidestBits), threads, "it is the fastest here", []);
    }

    /// <summary>Refuses a flock that will not fit beside <paramref name="frames"/> more copies of it on the host.</summary>
    public void RequireMemory(Scenario scenario, int frames = 0)
    {
        if (Target.BytesFor(scenario) + ((1L + frames) * scenario.Boids * scenario.World.Dimensions * 8) > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
            throw new BadInputException($"{scenario.Boids} boids do not fit in memory on {Device.Backend}.");
    }

    public IEngine Create(Scenario scenario) => Target.Create(scenario);
}
