using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends;

/// <summary>
/// An engine whose boids come and go. They are known by their row in the whole flock. A step drops the halo and leaves
/// the slab's own boids, wherever they have moved to, so the other slabs' boids must be added before the next.
/// </summary>
internal interface ISlabEngine : IEngine
{
    /// <summary>How many boids it holds.</summary>
    int Count { get; }

    /// <summary>How many more can be added.</summary>
    int Room { get; }

    /// <summary>Goes on with the same boids as another slab of the same capacities.</summary>
    void Become(Slab slab);

    void Add(BoidRecords boids);

    /// <summary>Of the boids held, looks at some, and adds those that are in some cells to a list, in any order.</summary>
    void Copy(Range held, CellRange cells, BoidRecords target);
}
