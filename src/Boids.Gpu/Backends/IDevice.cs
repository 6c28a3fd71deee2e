namespace Boids.Gpu.Backends;

/// <summary>Something that can step a flock.</summary>
internal interface IDevice
{
    DeviceInfo Info { get; }

    /// <summary>The memory that boids and a table of cells take there.</summary>
    long BytesFor(long boids, int planes, long cells);

    long BytesFor(Scenario scenario) => BytesFor(scenario.Boids, scenario.Planes, GridPlan.CellsOf(scenario));

    /// <summary>The size of the device's own memory, or null if it uses the host's.</summary>
    long? OwnMemory { get; }

    IEngine Create(Scenario scenario);
}

/// <summary>A device that can step one slab of a world.</summary>
internal interface ISlabDevice : IDevice
{
    ISlabEngine Create(Scenario scenario, Slab slab);

    IEngine IDevice.Create(Scenario scenario) => Create(scenario, Slab.Whole(scenario));
}
