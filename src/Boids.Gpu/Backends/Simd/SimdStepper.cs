using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>Takes ranges of sorted slots through a scenario's step.</summary>
internal interface ISimdStepper : IDisposable
{
    void Run(StepContext<HostMemory> context, int slot, int end, int worker);
}

/// <summary>Takes a batch of groups through each phase of the step in turn.</summary>
internal sealed unsafe class SimdStepper<T, T3D, TStep>(HostFlock flock, int workers) : ISimdStepper
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TStep : struct, IStep<T, T3D>
{
    /// <summary>The last run of a batch may add a group for every species.</summary>
    private const int Batch = 12, MaxGroups = Batch + Species.MaxCount;

    private readonly NativeBlock[] batches = NativeBlock.Many(workers, MaxGroups * Unsafe.SizeOf<TStep>() / sizeof(float));
    private readonly NativeBlock[] lists = [.. Enumerable.Range(0, workers).Select(_ => ListSpace.Create())];

    [MethodImpl(Jit.Entry)]
    public void Run(StepContext<HostMemory> context, int slot, int end, int worker)
    {
        Span<TStep> groups = new(batches[worker].Floats, MaxGroups);
        context.Memory = context.Memory with { Lists = (ListSpace*)lists[worker].Ints };
        while (slot < end && !flock.Cancellation.IsCancellationRequested)
        {
            Span<TStep> batch = groups[..Load(ref context, groups, ref slot, end)];
            GatherNeighbors(ref context, batch);
            ComputeForce(ref context, batch);
            UpdateVelocity(ref context, batch);
            UpdatePosition(ref context, batch);
        }
    }

    public void Dispose() => Array.ForEach([.. batches, .. lists], block => block.Dispose());

    /// <summary>Starts a batch of groups from a slot on, and gives their number.</summary>
    [MethodImpl(Jit.Entry)]
    private static int Load(ref StepContext<HostMemory> context, Span<TStep> groups, ref int next, int end)
    {
        int count = 0, slot = next, rowEnd = slot;
        CellRun run = default;
        for (; count < Batch && slot < end; slot += run.Boids)
        {
            if (slot == rowEnd)
            {
                run = CellRun.Of<T3D, HostMemory>(ref context.Memory, context.Grid, slot);
                rowEnd = Math.Min(end, context.Memory.CellStart(((run.Layer * context.Grid.Rows) + run.Row + 1) * context.Grid.Columns));
            }

            T columns = context.Grid.Column(T.Load(ref context.Memory.Sorted(0, slot)));
            (run.Slot, run.Boids) = (slot, Math.Min(T.Count, rowEnd - slot));
            (run.FirstColumn, run.LastColumn) = (T.Element(columns, 0).Integer, T.Element(columns, run.Boids - 1).Integer);
            PrefetchCells(ref context, run);
            int present = context.Parameters.HasSpecies == 0 ? 1 : SpeciesIn(ref context.Memory, slot, run.Boids);
            for (; present != 0; present &= present - 1)
                groups[count++].Load(ref context, run, int.TrailingZeroCount(present), end);
        }

        PrefetchWrites(ref context, next, slot);
        next = slot;
        return count;
    }

    /// <summary>Fetches both ends of each row of a run's stencil.</summary>
    [MethodImpl(Jit.Inline)]
    private static void PrefetchCells(ref StepContext<HostMemory> context, in CellRun run)
    {
        nint columns = context.Grid.Columns, layer = columns * context.Grid.Rows, across = context.Grid.ColumnsPerCutoff;
        int* row = context.Memory.CellStarts + (T3D.On ? run.Layer * layer : 0) + (run.Row * columns);
        Rows(row + run.FirstColumn - across, columns, layer);
        Rows(row + run.LastColumn + across, columns, layer);

        [MethodImpl(Jit.Inline)]
        static void Rows(int* middle, nint columns, nint layer)
        {
            Prefetch.Near(middle - columns);
            Prefetch.Near(middle);
            Prefetch.Near(middle + columns);
            if (T3D.On)
            {
                Prefetch.Near(middle + layer + columns);
                Prefetch.Near(middle - layer + columns);
            }
        }
    }

    /// <summary>Fetches the lines that the batch will write at its end.</summary>
    [MethodImpl(Jit.Inline)]
    private static void PrefetchWrites(ref StepContext<HostMemory> context, int first, int end)
    {
        const int Line = 16;
        for (int slot = first + Line; slot < end + Line; slot += Line)
        {
            for (int column = 0; column < context.Parameters.StateColumns; column++)
                Prefetch.Near(Unsafe.AsPointer(ref context.Memory.Moved(column, slot)));
            Prefetch.Near(Unsafe.AsPointer(ref context.Memory.NeighborCount(slot)));
        }
    }

    [MethodImpl(Jit.Entry)]
    private static void GatherNeighbors(ref StepContext<HostMemory> context, Span<TStep> batch)
    {
        foreach (ref TStep group in batch)
            group.GatherNeighbors(ref context);
    }

    [MethodImpl(Jit.Entry)]
    private static void ComputeForce(ref StepContext<HostMemory> context, Span<TStep> batch)
    {
        foreach (ref TStep group in batch)
            group.ComputeForce(ref context);
    }

    [MethodImpl(Jit.Entry)]
    private static void UpdateVelocity(ref StepContext<HostMemory> context, Span<TStep> batch)
    {
        foreach (ref TStep group in batch)
            group.UpdateVelocity(ref context);
    }

    [MethodImpl(Jit.Entry)]
    private static void UpdatePosition(ref StepContext<HostMemory> context, Span<TStep> batch)
    {
        foreach (ref TStep group in batch)
            group.UpdatePosition(ref context);
    }

    /// <summary>A bit for each species that has a boid in a run.</summary>
    [MethodImpl(Jit.Entry)]
    private static int SpeciesIn(ref HostMemory memory, int slot, int boids)
    {
        float* species = (float*)Unsafe.AsPointer(ref memory.Sorted(T3D.On ? 6 : 4, slot));
        int present = 1 << Primitives.Truncate(*species);
        if (T.Any(T.Abs(T.Load(ref *species) - *species) > 0f))
        {
            for (int lane = 1; lane < boids; lane++)
                present |= 1 << Primitives.Truncate(species[lane]);
        }

        return present;
    }
}
