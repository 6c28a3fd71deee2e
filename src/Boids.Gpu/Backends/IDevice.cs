namespace Boids.Gpu.Backends;

/// <summary>Something that can step a flock.</summary>
internal interface IDevice
{
    DeviceInfo Info { get; }

    /// <summary>The memory that a flock takes there.</summary>
    long BytesFor(Scenario scenario);

    /// <summary>The size of the device's own memory, or null if it uses the host's.</summary>
    long? OwnMemory { get; }

    IEngine Create(Scenario scenario);
}
