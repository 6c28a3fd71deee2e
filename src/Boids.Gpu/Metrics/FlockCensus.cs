using System.Runtime.CompilerServices;
using Boids.Gpu.Backends.Reference;
using Boids.Gpu.Kernels;

namespace Boids.Gpu;

/// <summary>A count of flocks: the groups of boids that chains of neighbours join. A lone boid is a flock of one.</summary>
internal readonly record struct FlockCensus(int Flocks, double LargestShare)
{
    private const int CellsPerTask = 8192;

    public static FlockCensus Of(Frame frame, World world, double radius, int threads = 1)
    {
        // A union-find forest over the cells, since the boids of one cell are all neighbours.
        var cells = new CensusCells(frame, world, radius);
        int[] parent = [.. Enumerable.Range(0, cells.Count)], sizes = new int[cells.Count];

        // Near cells first: they nearly always touch, and then most farther ones are joined without a search.
        Double3[] offsets = [.. cells.ForwardOffsets().OrderBy(offset => offset.Length)];
        Parallel.For(
            0, (cells.Count + CellsPerTask - 1) / CellsPerTask, new() { MaxDegreeOfParallelism = threads },
            task => JoinNeighbors(cells, offsets, parent, task * CellsPerTask));

        for (int cell = 0; cell < cells.Count; cell++)
            sizes[Root(parent, cell)] += cells.BoidsIn(cell);
        return sizes is [] ? default : new(sizes.Length - sizes.AsSpan().Count(0), (double)sizes.Max() / frame.Count);
    }

    public FlockMetrics AddTo(FlockMetrics metrics) => metrics with { FlockCount = Flocks, LargestFlockShare = LargestShare };

    [MethodImpl(Jit.Entry)]
    private static void JoinNeighbors(CensusCells cells, Double3[] offsets, int[] parent, int first)
    {
        foreach (Double3 offset in offsets)
        {
            for (int cell = first; cell < Math.Min(cells.Count, first + CellsPerTask); cell++)
            {
                int other = cells.Beside(cell, offset);
                if (other >= 0 && Root(parent, cell) != Root(parent, other) && cells.Touch(cell, other))
                    Join(parent, cell, other);
            }
        }
    }

    /// <summary>A root only ever goes under a smaller one, so threads that join at once cannot make a cycle.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Join(int[] parent, int a, int b)
    {
        while ((a = Root(parent, a)) != (b = Root(parent, b)))
        {
            int larger = Math.Max(a, b);
            if (Interlocked.CompareExchange(ref parent[larger], Math.Min(a, b), larger) == larger)
                return;
        }
    }

    [MethodImpl(Jit.Inline)]
    private static int Root(int[] parent, int cell)
    {
        for (int above; (above = Volatile.Read(ref parent[cell])) != cell;)
            cell = parent[cell] = parent[above];
        return cell;
    }
}
