using System.Numerics;
using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>One thread's memory for listing candidate neighbours.</summary>
internal unsafe struct ListSpace
{
    /// <summary>The most candidates and ranges in a batch. Three rings of cells in 3D are 49 ranges.</summary>
    public const int Capacity = 2048, MaxRanges = 49;

    /// <summary>The candidates that are tested at once, which are a tile.</summary>
    public const int Width = 8;

    /// <summary>Whole vectors are stored, and may reach this far past a list's end.</summary>
    public const int Overhang = 2 * Width;

    /// <summary>
    /// The distance floors are all the coincident value, but for the infinite one here. Each candidate's are loaded from one place
    /// earlier, which moves the infinite one a lane up, so each of a run's boids is infinitely far from itself.
    /// </summary>
    public const int InfiniteAt = Capacity;

    private const int MaxTiles = (Capacity / Width) + 56 + Overhang;

#pragma warning disable CS0649 // It is filled through pointers.
    /// <summary>For each mask of a tile, the lanes that are set.</summary>
    public fixed int Lanes[Width << Width];

    public fixed int Slots[Capacity + Overhang];

    public fixed float Floors[InfiniteAt + Capacity + (2 * Width)];

    /// <summary>For each tile: its first slot, and how long the list was before it.</summary>
    public fixed int TileSlots[MaxTiles], TileCounts[MaxTiles];

    /// <summary>For each tile, a bit for each slot that is in its range.</summary>
    public fixed byte TileMasks[MaxTiles];

    private fixed int ranges[2 * MaxRanges];
#pragma warning restore CS0649

    [MethodImpl(Jit.Inline)]
    public static SlotRange* Ranges(ListSpace* space) => (SlotRange*)space->ranges;

    /// <summary>Makes a block that holds one.</summary>
    public static NativeBlock Create()
    {
        var block = new NativeBlock(sizeof(ListSpace) / sizeof(int));
        var space = (ListSpace*)block.Ints;
        new Span<float>(space->Floors, InfiniteAt + Capacity + (2 * Width)).Fill(SquaredDistance.Coincident);
        space->Floors[InfiniteAt] = SquaredDistance.Infinite;
        for (int mask = 0; mask < 1 << Width; mask++)
        {
            for (int rest = mask, at = mask * Width; rest != 0; rest &= rest - 1)
                space->Lanes[at++] = BitOperations.TrailingZeroCount(rest);
        }

        return block;
    }
}

/// <summary>The slots [Start, End).</summary>
internal struct SlotRange
{
    public int Start, End;

    /// <summary>Gives their number.</summary>
    [MethodImpl(Jit.Inline)]
    public int Set(int start, int end) => (End = end) - (Start = start);
}
