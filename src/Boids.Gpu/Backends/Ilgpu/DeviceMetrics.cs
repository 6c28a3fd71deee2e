using Boids.Gpu.Kernels;
using ILGPU;
using ILGPU.Runtime;

namespace Boids.Gpu.Backends.Ilgpu;

/// <summary>Reduces each step's metrics on the device into a row of totals, so that the host reads many steps at once.</summary>
internal sealed class DeviceMetrics
{
    private const int BoidsPerSlice = Totals.MostTermsPerLane / 2;

    private readonly DeviceFlock flock;
    private readonly KernelSet kernels;
    private readonly LaunchShape shape;
    private readonly AcceleratorStream stream;
    private readonly Habitat habitat;
    private readonly TotalsPool? pool;
    private readonly int slices, boids;
    private readonly ArrayView<long> partials, totals;
    private readonly long[] hostTotals;

    public DeviceMetrics(
        DeviceFlock flock, KernelSet kernels, LaunchShape shape, AcceleratorStream stream, Habitat habitat, int boids, TotalsPool? pool)
    {
        (this.habitat, this.boids, this.pool) = (habitat, boids, pool);
        (this.flock, this.kernels, this.shape, this.stream) = (flock, kernels, shape, stream);
        slices = LaunchShape.DivideUp(flock.Capacity, BoidsPerSlice);
        hostTotals = new long[Rows * Totals.Count];
        (partials, totals) = (flock.Allocate<long>(slices * Totals.Count), flock.Allocate<long>(hostTotals.Length));
        partials.MemSetToZero(stream);
        totals.MemSetToZero(stream);
    }

    /// <summary>How many steps' totals the device holds. A slab's are read at every step anyway.</summary>
    public int Rows => pool is null ? 256 : 1;

    private Slice Slots => new(flock.First, slices, flock.End);

    /// <summary>Queues the first pass over the sorted state.</summary>
    public void Survey(in Model model, int row)
    {
        var (config, share) = shape.Over(slices);
        kernels.Survey.Launch(stream, config, share, flock.Sorted, flock.NeighborCounts, Slots, flock.Stride, model, partials);
        Reduce(0, Totals.FirstPassEnd, row * Totals.Count);
    }

    /// <summary>In a slab, waits for the first pass and makes its totals those of the whole flock.</summary>
    public void PoolSurvey()
    {
        if (pool is null)
            return;
        Fetch();
        pool(hostTotals, 0, Totals.FirstPassEnd);
        totals.CopyFromCPU(stream, hostTotals);
        stream.Synchronize();
    }

    /// <summary>Queues the second pass, after steering has counted the neighbours.</summary>
    public void Tally(in Model model, int row)
    {
        var (config, share) = shape.Over(slices);
        int at = row * Totals.Count;
        kernels.Tally.Launch(
            stream, config, share, flock.Sorted, flock.NeighborCounts, Slots, flock.Stride, model, totals, at, boids, partials);
        if (habitat.HasTallies)
            kernels.TallyTraits.Launch(stream, config, share, flock.Sorted, flock.NeighborCounts, Slots, flock.Stride, habitat, partials);
        Reduce(Totals.FirstPassEnd, habitat.HasTallies ? Totals.Count : Totals.Catches, at);
    }

    /// <summary>Waits for the first rows and reads them.</summary>
    public void Read(Span<FlockMetrics> metrics)
    {
        Fetch();
        pool?.Invoke(hostTotals, Totals.FirstPassEnd, Totals.Count);
        for (int row = 0; row < metrics.Length; row++)
            metrics[row] = MetricsFromTotals.Of(hostTotals.AsSpan(row * Totals.Count, Totals.Count), boids, habitat);
    }

    // The whole buffer: ILGPU's OpenCL copies go by the host buffer's length.
    private void Fetch()
    {
        totals.CopyToCPU(stream, hostTotals);
        stream.Synchronize();
    }

    private void Reduce(int first, int end, int at) =>
        kernels.Reduce.Launch(stream, new(end - first, shape.GroupSize), partials, slices, first, totals, at);
}
