namespace Boids.Gpu;

/// <summary>A count of flocks: the groups of boids that chains of neighbours join. A lone boid is a flock of one.</summary>
internal readonly record struct FlockCensus(int Flocks, double LargestShare)
{
    public static FlockCensus Of(Frame frame, Scenario scenario) => Of(frame, scenario.World, scenario.Reach);

    public static FlockCensus Of(Frame frame, World world, double radius)
    {
        // A union-find forest over the cells, since the boids of one cell are all neighbours.
        var cells = new CensusCells(frame, world, radius);
        int[] parent = [.. Enumerable.Range(0, cells.Count)], sizes = new int[cells.Count];

        // Near cells first: they nearly always touch, and then most farther ones are joined without a search.
        foreach (var offset in cells.ForwardOffsets().OrderBy(offset => offset.Length))
        {
            for (int cell = 0; cell < cells.Count; cell++)
            {
                if (cells.Beside(cell, offset) is >= 0 and var other && Root(cell) != Root(other) && cells.Touch(cell, other))
                    parent[Root(other)] = Root(cell);
            }
        }

        for (int cell = 0; cell < cells.Count; cell++)
            sizes[Root(cell)] += cells.BoidsIn(cell);
        return sizes is [] ? default : new(sizes.Count(size => size > 0), (double)sizes.Max() / frame.Count);

        int Root(int cell)
        {
            while (parent[cell] != cell)
                cell = parent[cell] = parent[parent[cell]];
            return cell;
        }
    }

    public FlockMetrics AddTo(FlockMetrics metrics) => metrics with { FlockCount = Flocks, LargestFlockShare = LargestShare };
}
