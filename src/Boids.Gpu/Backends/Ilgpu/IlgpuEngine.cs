using Boids.Gpu.Kernels;
using ILGPU.Runtime;

namespace Boids.Gpu.Backends.Ilgpu;

/// <summary>Queues the kernels of each step on one stream. The host waits only when it reads something back.</summary>
internal sealed class IlgpuEngine : IEngine
{
    private readonly IlgpuDevice device;
    private readonly KernelSet kernels;
    private readonly Grid grid;
    private readonly Model model;
    private readonly long seed;
    private readonly AcceleratorStream stream;
    private readonly DeviceFlock flock;
    private readonly DeviceScan scan;
    private readonly DeviceSort sort;
    private readonly DeviceMetrics metrics;
    private readonly FrameTransfer transfer;
    private readonly IDeviceWorld? world;

    public IlgpuEngine(IlgpuDevice device, Scenario scenario)
    {
        (this.device, kernels) = (device, device.KernelsFor(scenario));
        (grid, model, seed) = (GridPlan.For(scenario), ModelPlan.For(scenario), scenario.Seed);
        stream = device.Accelerator.CreateStream();
        flock = new DeviceFlock(device.Accelerator, scenario.Boids, scenario.World.Dimensions, grid.Cells, scenario.Traits.Length);
        if (scenario.IsRich)
            world = Specialised.New<IDeviceWorld>(typeof(DeviceWorld<>), [ModelPlan.RuleOf(scenario).GetType()], device, scenario, flock, stream);
        scan = new DeviceScan(device, kernels, stream, grid.Cells + 1);
        sort = new DeviceSort(flock, kernels, device.Shape, scan, stream);
        metrics = new DeviceMetrics(flock, kernels, device.Shape, stream, world?.Habitat ?? default);
        transfer = new FrameTransfer(device.Accelerator, flock);
    }

    public StageClock? Clock { get; set; }

    public void Load(Frame state)
    {
        transfer.Upload(state, stream);
        var (config, share) = device.Shape.Over(flock.Boids);
        lock (device.Launches)
        {
            kernels.Import.Launch(stream, config, share, transfer.Staging, flock.Boids, flock.Dimensions, flock.Stride, flock.Moved, flock.Ids);
            if (flock.Traits > 0)
            {
                kernels.ImportTraits.Launch(
                    stream, config, share, transfer.Staging, flock.Boids, 2 * flock.Dimensions, flock.Planes, flock.Stride, flock.Moved);
            }
        }

        Finish();
    }

    public void Advance(long firstStep, int steps, Span<FlockMetrics> metrics)
    {
        for (int taken = 0; taken < steps; taken++)
        {
            int row = taken % DeviceMetrics.Rows;
            EnqueueStep(firstStep + taken, metrics.IsEmpty ? null : row);
            if (!metrics.IsEmpty && (row == DeviceMetrics.Rows - 1 || taken == steps - 1))
                this.metrics.Read(metrics.Slice(taken - row, row + 1));
        }
    }

    public FlockMetrics Measure()
    {
        FlockMetrics result = default;
        Advance(0, 1, new(ref result));
        flock.DropMove();
        return result;
    }

    public void CountNeighbors(int[] counts)
    {
        EnqueueStep(0, metricsRow: null);
        flock.DropMove();
        var (config, share) = device.Shape.Over(flock.Boids);
        lock (device.Launches)
            kernels.ByRow.Launch(stream, config, share, flock.NeighborCounts, flock.Ids, flock.SlotIds);
        flock.SlotIds.CopyToCPU(stream, counts);
        Finish();
    }

    public Task CaptureAsync(Frame target)
    {
        transfer.WaitUntilFree();
        var (config, share) = device.Shape.Over(flock.Boids);
        lock (device.Launches)
        {
            kernels.Export.Launch(stream, config, share, transfer.Staging, flock.Boids, flock.Dimensions, flock.Stride, flock.Moved, flock.Ids);
            if (flock.Traits > 0)
            {
                kernels.ExportTraits.Launch(
                    stream, config, share, transfer.Staging, flock.Boids, 2 * flock.Dimensions, flock.Planes, flock.Stride, flock.Moved, flock.Ids);
            }
        }

        Finish();
        return transfer.DownloadAsync(target);
    }

    public void Finish() => stream.Synchronize();

    public void Dispose()
    {
        Finish();
        transfer.Dispose();
        scan.Dispose();
        flock.Dispose();
        stream.Dispose();
    }

    private void EnqueueStep(long step, int? metricsRow)
    {
        lock (device.Launches)
        {
            StageClock.Lap lap = StageClock.Start(Clock);
            sort.Enqueue(grid, ref lap);
            for (int first = 0, count; first < flock.Boids; first += count)
            {
                count = Math.Min(flock.Boids - first, device.Shape.MostItemsPerLaunch);
                var (config, share) = device.Shape.Over(first + count, first);
                if (world is not null)
                {
                    world.Steer(config, share, step);
                    continue;
                }

                kernels.Steer.Launch(
                    stream, config, share, flock.Sorted, flock.Ids, flock.CellStarts, flock.Stride,
                    grid, model, new RandomStream(seed, step), flock.Moved, flock.NeighborCounts);
            }

            lap.End(Stage.Steer, stream);
            if (metricsRow is not int row)
                return;
            metrics.Enqueue(model, row);
            lap.End(Stage.Metrics, stream);
        }
    }
}
