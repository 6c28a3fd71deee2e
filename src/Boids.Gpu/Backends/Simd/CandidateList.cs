using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Boids.Gpu.Kernels;
using static Boids.Gpu.Backends.Simd.ListSpace;

namespace Boids.Gpu.Backends.Simd;

/// <summary>
/// Lists those slots of a run's ranges that are within the cutoff of the box round it, which leaves out half of a stencil in 3D.
/// The neighbour loop then has one exit to mispredict, not one for each row of cells.
/// </summary>
internal static unsafe class CandidateList
{
    /// <summary>Gives the list's length, and where the run's own boids begin in it: past any list's end if they are not there.</summary>
    [MethodImpl(Jit.Entry)]
    public static nint Make<T3D, TOffset>(ref StepContext<HostMemory> step, int ranges, in CellRun run, float cutoffSquared, out nint ownAt)
        where T3D : struct, IFlag
        where TOffset : struct, IOffset
    {
        ListSpace* space = step.Memory.Lists;
        RunExtent x = new(ref step.Memory.Sorted(0, 0), run), y = new(ref step.Memory.Sorted(1, 0), run);
        RunExtent z = T3D.On ? new(ref step.Memory.Sorted(2, 0), run) : default;
        nuint tiles = Tile(space, ranges, run.Slot, out nint ownTile), count = 0;
        Vector256<float> cutoff = Vector256.Create(cutoffSquared);
        for (nuint tile = 0; tile < tiles; tile++)
        {
            Vector256<float> squared = GapSquared<T3D, TOffset>(x, y, z, step.Domain, (uint)space->TileSlots[tile]);
            nuint mask = Vector256.LessThanOrEqual(squared, cutoff).ExtractMostSignificantBits() & space->TileMasks[tile];
            (Vector256.Create(space->TileSlots[tile]) + Vector256.Load(space->Lanes + (mask * Width))).Store(space->Slots + count);
            space->TileCounts[tile] = (int)count;
            count += (uint)BitOperations.PopCount(mask);
        }

        ownAt = ownTile < 0 ? Capacity : Find(space->Slots, space->TileCounts[ownTile], run.Slot);
        return (nint)count;
    }

    /// <summary>Cuts the ranges into tiles, so that the test too is one loop, and gives their number.</summary>
    [MethodImpl(Jit.Inline)]
    private static nuint Tile(ListSpace* space, int ranges, int own, out nint ownTile)
    {
        nuint tiles = 0;
        ownTile = -1;
        for (SlotRange* range = Ranges(space); ranges > 0; ranges--, range++)
        {
            nuint first = tiles, length = (uint)(range->End - range->Start), tile = first;
            if ((uint)(own - range->Start) < length)
                ownTile = (nint)(first + ((uint)(own - range->Start) / Width));
            tiles += (length + Width - 1) / Width;
            Vector256<int> slots = Vector256.Create(range->Start) + (Vector256<int>.Indices * Width);
            Vector256<int> further = Vector256.Create(Width * Width);
            do
            {
                slots.Store(space->TileSlots + tile);
                (slots += further).Store(space->TileSlots + tile + Width);
                slots += further;
                Vector128<byte>.AllBitsSet.Store(space->TileMasks + tile);
            }
            while ((tile += 2 * Width) < tiles);
            space->TileMasks[first + (length / Width)] = (byte)((1 << (int)(length % Width)) - 1);
        }

        return tiles;
    }

    /// <summary>A slot's place in a list, given where its tile begins there. Only a boid that is at NaN can be missing.</summary>
    [MethodImpl(Jit.Inline)]
    private static nint Find(int* slots, nint first, int slot) => first + (nint)(uint)BitOperations.TrailingZeroCount(
        Vector256.Equals(Vector256.Load(slots + first), Vector256.Create(slot)).ExtractMostSignificantBits() | (1u << (Width - 1)));

    /// <summary>
    /// A tile's squared distances from the box. Rounding keeps the order of numbers, and these are the neighbour loop's
    /// operations, so no boid in the box can find a smaller one.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static Vector256<float> GapSquared<T3D, TOffset>(in RunExtent x, in RunExtent y, in RunExtent z, in Domain domain, nuint slot)
        where T3D : struct, IFlag
        where TOffset : struct, IOffset
    {
        Vector256<float> gap = x.Gap<TOffset>(slot, domain.LowX, domain.HighX), squared = gap * gap;
        gap = y.Gap<TOffset>(slot, domain.LowY, domain.HighY);
        squared = Vector256.FusedMultiplyAdd(gap, gap, squared);
        if (!T3D.On)
            return squared;
        gap = z.Gap<TOffset>(slot, domain.LowZ, domain.HighZ);
        return Vector256.FusedMultiplyAdd(gap, gap, squared);
    }
}
