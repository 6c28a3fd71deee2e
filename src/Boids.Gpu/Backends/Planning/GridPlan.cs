using System.Numerics;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends;

/// <summary>Lays out the table of cells. It depends on the scenario alone, since it decides the order of every sum.</summary>
internal static class GridPlan
{
    /// <summary>The table's size is tied to the flock's, whatever the world's volume.</summary>
    private const int CellsPerBoid = 3, CellsAnyway = 4096;

    /// <summary>The most columns to one cutoff. More would trim few candidates and lengthen the scan.</summary>
    private const int FinestColumns = 8;

    /// <summary>How many cutoffs from zero an open world is told apart. Boids beyond share the outermost cells.</summary>
    private const double OpenExtent = 1 << 16;

    private const float FarthestCell = 1 << 30;

    public static Grid For(Scenario scenario)
    {
        World world = scenario.World;
        double budget = Budget(scenario), cutoff = RingWidth(scenario);
        int[] axes = [.. Enumerable.Range(0, world.Dimensions)];
        Axis[]? plan = world.Boundary == Boundary.Open ? null : Covering(world, axes, cutoff, budget);
        bool wraps = plan is null || world.Boundary == Boundary.Periodic;
        plan ??= Hashed(world, axes, cutoff, budget);

        Axis x = plan[0], y = plan[1], z = plan.Length == 3 ? plan[2] : new(1, 1, 0, 0, 0, 0, 0);
        return new Grid
        {
            Columns = x.Cells,
            Rows = y.Cells,
            Layers = z.Cells,
            ColumnsPerCutoff = x.PerCutoff,
            Wraps = wraps ? 1 : 0,
            OriginX = x.Origin,
            ScaleX = x.Scale,
            FirstX = x.First,
            LastX = x.Last,
            MaskX = x.Mask,
            OriginY = y.Origin,
            ScaleY = y.Scale,
            FirstY = y.First,
            LastY = y.Last,
            MaskY = y.Mask,
            OriginZ = z.Origin,
            ScaleZ = z.Scale,
            FirstZ = z.First,
            LastZ = z.Last,
            MaskZ = z.Mask,
            WorldTiers = plan[^1].Cells,
        };
    }

    /// <summary>The size of the table, which for a flock that must be split may pass 32 bits.</summary>
    public static long CellsOf(Scenario scenario)
    {
        Grid grid = For(scenario);
        return (long)grid.Columns * grid.Rows * grid.Layers;
    }

    /// <summary>How far a ring of cells reaches. With no radius, only boids on one spot meet; cells of about a boid each will do.</summary>
    public static double RingWidth(Scenario scenario) => scenario.Model.Cutoff > 0 ? scenario.Model.Cutoff
        : Enumerable.Range(0, scenario.World.Dimensions).Min(scenario.World.Length)
            / Math.Pow(Budget(scenario), 1.0 / scenario.World.Dimensions);

    /// <summary>How many boids one ring of cells would hold round each, were they spread evenly.</summary>
    public static double Candidates(Scenario scenario) => Enumerable.Range(0, scenario.World.Dimensions).Aggregate(
        (double)scenario.Boids, (boids, axis) => boids * Math.Min(1, 3 * RingWidth(scenario) / scenario.World.Length(axis)));

    /// <summary>How many rings of cells cover a radius.</summary>
    public static int Rings(Scenario scenario, double radius) => (int)Math.Min(1 << 29, Math.Ceiling(radius / RingWidth(scenario)));

    /// <summary>How many columns either side of a boid's own cover a radius; 0 if that is none, or over half of a ring.</summary>
    public static int CloseColumns(Scenario scenario, in Grid grid, double radius) =>
        Math.Ceiling((Padded(radius) + Rounding(scenario.World.Length(0))) * grid.ScaleX) is var columns
        && radius > 0 && 2 * columns <= grid.ColumnsPerCutoff ? (int)columns : 0;

    private static double Budget(Scenario scenario) => CellsAnyway + ((double)CellsPerBoid * scenario.Boids);

    /// <summary>A cell for every place in the world, with the finest columns that fit; null if none do.</summary>
    private static Axis[]? Covering(World world, int[] axes, double cutoff, double budget)
    {
        for (int perCutoff = FinestColumns; perCutoff >= 1; perCutoff--)
        {
            double Cells(int axis) => Math.Max(1, Math.Floor(
                (axis == 0 ? perCutoff : 1) * world.Length(axis) / (Padded(cutoff) + Rounding(world.Length(axis)))));
            if (axes.Aggregate(1.0, (cells, axis) => cells * Cells(axis)) <= budget)
            {
                return [.. axes.Select(axis => new Axis(
                    (int)Cells(axis), perCutoff, world.Low(axis), (float)(Cells(axis) / world.Length(axis)),
                    0, (float)(Cells(axis) - 1), -1))];
            }
        }

        return null;
    }

    /// <summary>Cells a cutoff wide, hashed onto a table whose sides are powers of two.</summary>
    private static Axis[] Hashed(World world, int[] axes, double cutoff, double budget)
    {
        bool periodic = world.Boundary == Boundary.Periodic;
        double Extent(int axis)
        {
            double walls = Math.Max(Math.Abs(world.Low(axis)), Math.Abs(world.High(axis)));
            return world.Boundary == Boundary.Open ? Math.Max(4 * walls, OpenExtent * cutoff) : walls;
        }

        // Two different floats within a cutoff are no coarser than a cutoff, which bounds the rounding however far out they
        // are. Across a periodic boundary that holds for the high wall only, since a boid can sit exactly on the low one.
        bool Bounded(int axis) => Rounding(Extent(axis)) > 5 * cutoff
            && !(periodic && Math.Abs(world.Low(axis)) > Math.Abs(world.High(axis)));
        double Width(int axis) => Padded(cutoff) + (Bounded(axis) ? 5 * cutoff : Rounding(Extent(axis)));

        double[] cells = [.. axes.Select(axis =>
        {
            // A period must be a whole number of tables. An open flock spreads, so it gets all the cells allowed.
            ulong spanned = (ulong)Math.Clamp(world.Length(axis) / Width(axis), 1, FarthestCell);
            return periodic ? 1UL << BitOperations.Log2(spanned)
                : (double)BitOperations.RoundUpToPowerOf2(spanned) * (world.Boundary == Boundary.Open ? 1024 : 1);
        })];
        while (cells.Aggregate((a, b) => a * b) > budget)
            cells[Array.LastIndexOf(cells, cells.Max())] /= 2;

        return [.. axes.Select(axis =>
        {
            double tables = Math.Max(1, Math.Floor(world.Length(axis) / Width(axis) / cells[axis]));
            double scale = periodic ? tables * cells[axis] / world.Length(axis) : 1 / Width(axis);
            float last = world.Boundary == Boundary.Open && !Bounded(axis) ? (float)(Extent(axis) * scale) : FarthestCell;
            return new Axis((int)cells[axis], 1, 0, (float)scale, -last, last, (int)cells[axis] - 1);
        })];
    }

    /// <summary>Float32 may count a pair just beyond the cutoff as within it; such a pair must be found too.</summary>
    private static double Padded(double cutoff) => (cutoff * (1 + 1e-5)) + (2 * Math.Sqrt(SquaredDistance.Coincident));

    /// <summary>A bound on how far rounding can move two coordinates of some size apart on their way to cell numbers.</summary>
    private static double Rounding(double size) => size / (1 << 21);

    private readonly record struct Axis(int Cells, int PerCutoff, float Origin, float Scale, float First, float Last, int Mask);
}
