using ILGPU;

namespace Boids.Gpu.Kernels;

/// <summary>
/// The metrics on a device. Slice s of S takes slots s, s + S, …, so that a warp reads consecutive addresses, and writes
/// its sums to a column of partials. A group then reduces each row of partials into a step's <see cref="Totals"/>.
/// </summary>
internal static class MetricKernels
{
    [MethodImpl(Jit.Stage)]
    public static void Survey<T3D>(
        Share share, ArrayView<float> sorted, ArrayView<int> counts, Slice slots, int stride, Model model, ArrayView<long> partials)
        where T3D : struct, IFlag
    {
        var memory = new DeviceMemory(sorted, sorted, counts, counts, counts, stride, sorted);
        for (var (slice, end) = share.Mine(); slice < end; slice++)
        {
            var sink = new Column(partials, slots.Stride, slice);
            Survey<Lane, T3D, DeviceMemory>.Run(ref memory, model, slots.Shifted(slice), ref sink);
        }
    }

    [MethodImpl(Jit.Stage)]
    public static void Tally<T3D>(
        Share share, ArrayView<float> sorted, ArrayView<int> counts, Slice slots, int stride, Model model,
        ArrayView<long> totals, int row, int boids, ArrayView<long> partials)
        where T3D : struct, IFlag
    {
        var memory = new DeviceMemory(sorted, sorted, counts, counts, counts, stride, sorted);
        Focus focus = default;
        focus.TopSpeed = Focus.TopSpeedOf(totals[row + Totals.TopSpeed]);
        focus.X = Focus.CentreOf(model, model.LowX, model.HighX, totals[row + Totals.CentreX], totals[row + Totals.CentreX + 1], boids);
        focus.Y = Focus.CentreOf(model, model.LowY, model.HighY, totals[row + Totals.CentreY], totals[row + Totals.CentreY + 1], boids);
        if (T3D.On)
            focus.Z = Focus.CentreOf(model, model.LowZ, model.HighZ, totals[row + Totals.CentreZ], totals[row + Totals.CentreZ + 1], boids);
        for (var (slice, end) = share.Mine(); slice < end; slice++)
        {
            var sink = new Column(partials, slots.Stride, slice);
            Tally<Lane, T3D, DeviceMemory>.Run(ref memory, model, focus, slots.Shifted(slice), ref sink);
        }
    }

    [MethodImpl(Jit.Stage)]
    public static void TallyTraits(
        Share share, ArrayView<float> sorted, ArrayView<int> counts, Slice slots, int stride, Habitat habitat, ArrayView<long> partials)
    {
        var memory = new DeviceMemory(sorted, sorted, counts, counts, counts, stride, sorted);
        for (var (slice, end) = share.Mine(); slice < end; slice++)
        {
            var sink = new Column(partials, slots.Stride, slice);
            TraitTally<Lane, DeviceMemory>.Run(ref memory, habitat, slots.Shifted(slice), ref sink);
        }
    }

    /// <summary>Group g reduces total <paramref name="first"/> + g. The group's size is a power of two.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Reduce(ArrayView<long> partials, int slices, int first, ArrayView<long> totals, int row)
    {
        ArrayView<long> shared = SharedMemory.Allocate<long>(ScanKernels.LargestGroup);
        int total = first + ILGPU.Grid.IdxX, thread = Group.IdxX;
        long sum = 0;
        for (int slice = thread; slice < slices; slice += Group.DimX)
            sum = Totals.Combine(total, sum, partials[(total * slices) + slice]);
        shared[thread] = sum;
        for (int half = Group.DimX >> 1; half > 0; half >>= 1)
        {
            Group.Barrier();
            if (thread < half)
                shared[thread] = Totals.Combine(total, shared[thread], shared[thread + half]);
        }

        if (thread == 0)
            totals[row + total] = shared[0];
    }

    private readonly struct Column(ArrayView<long> partials, int slices, int slice) : ITotalsSink
    {
        [MethodImpl(Jit.Inline)]
        public void Put(int total, long value) => partials[(total * slices) + slice] = value;
    }
}
