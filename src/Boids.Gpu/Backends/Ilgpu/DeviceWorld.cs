using Boids.Gpu.Kernels;
using ILGPU;
using ILGPU.Runtime;
using Grid = Boids.Gpu.Kernels.Grid;

namespace Boids.Gpu.Backends.Ilgpu;

using Floats = ArrayView<float>;
using Ints = ArrayView<int>;

/// <summary>A richer world's tables in an accelerator's memory, and the kernel that steers through it.</summary>
internal interface IDeviceWorld
{
    Habitat Habitat { get; }

    void Steer(KernelConfig config, Share share, in Grid grid, long step);
}

internal sealed class DeviceWorld<TRule> : IDeviceWorld
    where TRule : unmanaged, IOwnRule
{
    private readonly Launcher<Action<
        AcceleratorStream, KernelConfig, Share, Floats, Ints, Ints, int, Grid, Habitat, ArrayView<Model>, ArrayView<Breed>, Floats, TRule,
        RandomStream, Floats, Ints>> steer;

    private readonly DeviceFlock flock;
    private readonly AcceleratorStream stream;
    private readonly HabitatPlan plan;
    private readonly ArrayView<Model> models;
    private readonly ArrayView<Breed> breeds;
    private readonly Floats table;
    private readonly TRule rule;
    private readonly long seed;

    public DeviceWorld(IlgpuDevice device, Scenario scenario, DeviceFlock flock, AcceleratorStream stream)
    {
        (this.flock, this.stream, seed, rule) = (flock, stream, scenario.Seed, (TRule)ModelPlan.RuleOf(scenario));
        steer = new(
            device.Load, typeof(WorldKernel), nameof(WorldKernel.SteerInWorld),
            ModelPlan.DimensionsOf(scenario), ModelPlan.InverseOf(scenario), typeof(TRule));
        plan = new HabitatPlan(scenario);
        (models, breeds, table) = (Upload(plan.Models), Upload(plan.Breeds), Upload(plan.Table));
    }

    public Habitat Habitat => plan.At(0);

    public void Steer(KernelConfig config, Share share, in Grid grid, long step) => steer.Launch(
        stream, config, share, flock.Sorted, flock.Ids, flock.CellStarts, flock.Stride, grid, plan.At(step), models, breeds, table, rule,
        new RandomStream(seed, step), flock.Moved, flock.NeighborCounts);

    private ArrayView<T> Upload<T>(T[] values)
        where T : unmanaged
    {
        ArrayView<T> view = flock.Allocate<T>(values.Length);
        view.CopyFromCPU(stream, values);
        stream.Synchronize();
        return view;
    }
}
