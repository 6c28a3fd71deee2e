using Boids.Gpu.Kernels;
using ILGPU;
using ILGPU.Runtime;

namespace Boids.Gpu.Backends.Ilgpu;

/// <summary>Reduces each step's metrics on the device into a row of totals, so that the host reads many steps at once.</summary>
internal sealed class DeviceMetrics
{
    /// <summary>How many steps' totals the device holds.</summary>
    public const int Rows = 256;

    private const int BoidsPerSlice = Totals.MostTermsPerLane / 2;

    private readonly DeviceFlock flock;
    private readonly KernelSet kernels;
    private readonly LaunchShape shape;
    private readonly AcceleratorStream stream;
    private readonly Habitat habitat;
    private readonly int slices;
    private readonly ArrayView<long> partials, totals;
    private readonly long[] hostTotals = new long[Rows * Totals.Count];

    public DeviceMetrics(DeviceFlock flock, KernelSet kernels, LaunchShape shape, AcceleratorStream stream, Habitat habitat)
    {
        this.habitat = habitat;
        (this.flock, this.kernels, this.shape, this.stream) = (flock, kernels, shape, stream);
        slices = LaunchShape.DivideUp(flock.Boids, BoidsPerSlice);
        (partials, totals) = (flock.Allocate<long>(slices * Totals.Count), flock.Allocate<long>(hostTotals.Length));
        partials.MemSetToZero(stream);
    }

    /// <summary>Queues the measuring of the sorted state, after steering has counted its neighbours.</summary>
    public void Enqueue(in Model model, int row)
    {
        var (config, share) = shape.Over(slices);
        int at = row * Totals.Count;
        kernels.Survey.Launch(stream, config, share, flock.Sorted, flock.NeighborCounts, flock.Boids, flock.Stride, model, slices, partials);
        Reduce(0, Totals.FirstPassEnd, at);
        kernels.Tally.Launch(stream, config, share, flock.Sorted, flock.NeighborCounts, flock.Boids, flock.Stride, model, totals, at, slices, partials);
        if (habitat.HasTallies)
            kernels.TallyTraits.Launch(stream, config, share, flock.Sorted, flock.NeighborCounts, flock.Boids, flock.Stride, habitat, slices, partials);
        Reduce(Totals.FirstPassEnd, habitat.HasTallies ? Totals.Count : Totals.Catches, at);
    }

    /// <summary>Waits for the first rows and reads them.</summary>
    public void Read(Span<FlockMetrics> metrics)
    {
        // The whole buffer: ILGPU's OpenCL copies go by the host buffer's length.
        totals.CopyToCPU(stream, hostTotals);
        stream.Synchronize();
        for (int row = 0; row < metrics.Length; row++)
            metrics[row] = MetricsFromTotals.Of(hostTotals.AsSpan(row * Totals.Count, Totals.Count), flock.Boids, habitat);
    }

    private void Reduce(int first, int end, int at) =>
        kernels.Reduce.Launch(stream, new(end - first, shape.GroupSize), partials, slices, first, totals, at);
}
