using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>Runs the metrics' two passes over slots that a worker has just had in cache, into that worker's own totals.</summary>
internal sealed unsafe class SimdMetrics<T, T3D>(HostFlock flock, Model model, int boids, int workers, Habitat habitat, TotalsPool? pool)
    : IDisposable
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>Each worker's totals, in a block of its own so that no other core takes their lines, and then those of all.</summary>
    private readonly NativeBlock[] rows = [.. Enumerable.Range(0, workers + 1).Select(_ => new NativeBlock(2 * Totals.Count))];

    private Focus focus;

    private static int SliceLength
    {
        [MethodImpl(Jit.Inline)]
        get => T.Count * Totals.MostTermsPerLane;
    }

    [MethodImpl(Jit.Entry)]
    public void Survey(int first, int end, int worker)
    {
        HostMemory memory = flock.Memory;
        var sink = new Sink(Row(worker));
        for (int slot = first; slot < end; slot += SliceLength)
            Survey<T, T3D, HostMemory>.Run(ref memory, model, new Slice(slot, T.Count, Math.Min(end, slot + SliceLength)), ref sink);
    }

    /// <summary>Ends the first pass.</summary>
    public void FindFocus()
    {
        Span<long> totals = Gather();
        pool?.Invoke(totals, 0, Totals.FirstPassEnd);
        focus.TopSpeed = Focus.TopSpeedOf(totals[Totals.TopSpeed]);
        focus.X = Focus.CentreOf(model, model.LowX, model.HighX, totals[Totals.CentreX], totals[Totals.CentreX + 1], boids);
        focus.Y = Focus.CentreOf(model, model.LowY, model.HighY, totals[Totals.CentreY], totals[Totals.CentreY + 1], boids);
        focus.Z = Focus.CentreOf(model, model.LowZ, model.HighZ, totals[Totals.CentreZ], totals[Totals.CentreZ + 1], boids);
    }

    [MethodImpl(Jit.Entry)]
    public void Tally(int first, int end, int worker)
    {
        HostMemory memory = flock.Memory;
        var sink = new Sink(Row(worker));
        for (int slot = first; slot < end; slot += SliceLength)
        {
            var slice = new Slice(slot, T.Count, Math.Min(end, slot + SliceLength));
            Tally<T, T3D, HostMemory>.Run(ref memory, model, focus, slice, ref sink);
            if (habitat.HasTallies)
                TraitTally<T, HostMemory>.Run(ref memory, habitat, slice, ref sink);
        }
    }

    /// <summary>Ends the second pass, and clears the totals for the next step.</summary>
    public FlockMetrics Finish()
    {
        Span<long> totals = Gather();
        pool?.Invoke(totals, Totals.FirstPassEnd, Totals.Count);
        FlockMetrics metrics = MetricsFromTotals.Of(totals, boids, habitat);
        totals.Clear();
        return metrics;
    }

    public void Dispose() => Array.ForEach(rows, row => row.Dispose());

    private long* Row(int row) => (long*)rows[row].Ints;

    /// <summary>Moves every worker's totals into the last row.</summary>
    private Span<long> Gather()
    {
        var all = new Sink(Row(workers));
        for (int worker = 0; worker < workers; worker++)
        {
            Span<long> row = new(Row(worker), Totals.Count);
            for (int total = 0; total < row.Length; total++)
                all.Put(total, row[total]);
            row.Clear();
        }

        return new(Row(workers), Totals.Count);
    }

    private readonly struct Sink(long* row) : ITotalsSink
    {
        [MethodImpl(Jit.Inline)]
        public void Put(int total, long value) => row[total] = Totals.Combine(total, row[total], value);
    }
}
