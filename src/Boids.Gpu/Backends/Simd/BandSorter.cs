using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>
/// One thread's counting sort of a band of cells into (cell, id) order. Boids move little in a step, so a band finds
/// nearly all of its own in a few blocks, works in cache, and needs nothing from any other band.
/// </summary>
internal sealed unsafe class BandSorter : IDisposable
{
    /// <summary>For each member, in the order found: where it is now, and how many of its cell came before it.</summary>
    private const int Source = 0, Arrival = 1;

    /// <summary>For each of the band's slots, once grouped by cell: the boid's source, id and cell.</summary>
    private const int SlotSource = 2, SlotId = 3, SlotCell = 4, Lists = 5;

    private NativeBlock scratch = new(0);
    private int capacity;

    /// <summary>Sorts the boids of cells [low, high), and returns the slots that they fill.</summary>
    [MethodImpl(Jit.Stage)]
    public (int Start, int End) Sort(HostFlock flock, int low, int high, ref StageClock.Lap lap)
    {
        int* starts = flock.CellStarts.Ints;
        new Span<int>(starts + low, high - low).Clear();
        var (before, members) = Count(flock, low, high);
        lap.End(Stage.Bin);
        Scan(starts + low, high - low, before);
        lap.End(Stage.Scan);
        GroupByCell(flock, before, members);
        lap.End(Stage.Scatter);
        OrderById(members);
        CopyState(flock, before, members);
        lap.End(Stage.Order);
        return (before, before + members);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Lists the band's members and counts them by cell. Also counts the boids of all earlier bands.</summary>
    [MethodImpl(Jit.Stage)]
    private (int Before, int Members) Count(HostFlock flock, int low, int high)
    {
        int[] lowest = flock.LowestCells, highest = flock.HighestCells;
        int before = 0, members = 0;
        for (int block = 0; block < lowest.Length; block++)
        {
            int first = block * HostFlock.BlockSize, end = Math.Min(flock.Boids, first + HostFlock.BlockSize);
            if (highest[block] < low)
            {
                before += end - first;
            }
            else if (lowest[block] < high)
            {
                Reserve(members);
                members = lowest[block] >= low && highest[block] < high
                    ? TakeAll(flock, first, end, members)
                    : TakeSome(flock, first, end, low, high, members, ref before);
            }
        }

        return (before, members);
    }

    [MethodImpl(Jit.Stage)]
    private int TakeAll(HostFlock flock, nint first, nint end, int members)
    {
        int* cells = flock.Cells.Ints, counts = flock.CellStarts.Ints;
        int* source = List(Source) + members - first, arrival = List(Arrival) + members - first;
        for (nint at = first; at < end; at++)
        {
            source[at] = (int)at;
            arrival[at] = counts[(uint)cells[at]]++;
        }

        return members + (int)(end - first);
    }

    [MethodImpl(Jit.Stage)]
    private int TakeSome(HostFlock flock, int first, int end, int low, int high, int members, ref int before)
    {
        int* cells = flock.Cells.Ints, counts = flock.CellStarts.Ints, source = List(Source), arrival = List(Arrival);
        for (int run = first; run < end; run += 64)
        {
            ulong below = 0, inOrBelow = 0, present = ulong.MaxValue >> Math.Max(0, 64 - (end - run));
            for (int lane = 0; lane < 64; lane += 8)
            {
                Vector256<int> eight = Vector256.Load(cells + run + lane);
                below |= (ulong)(eight - Vector256.Create(low)).ExtractMostSignificantBits() << lane;
                inOrBelow |= (ulong)(eight - Vector256.Create(high)).ExtractMostSignificantBits() << lane;
            }

            before += BitOperations.PopCount(below & present);
            for (ulong inside = inOrBelow & ~below & present; inside != 0; inside &= inside - 1)
            {
                int at = run + BitOperations.TrailingZeroCount(inside);
                source[members] = at;
                arrival[members++] = counts[(uint)cells[at]]++;
            }
        }

        return members;
    }

    /// <summary>Replaces counts by the running total before each.</summary>
    [MethodImpl(Jit.Stage)]
    internal static void Scan(int* counts, int length, int start)
    {
        int at = 0;
        Vector128<int> carry = Vector128.Create(start);
        for (; at + 4 <= length; at += 4)
        {
            // An index out of range shuffles in a zero.
            Vector128<int> own = Vector128.Load(counts + at);
            Vector128<int> sums = own + Vector128.Shuffle(own, Vector128.Create(4, 0, 1, 2));
            sums += Vector128.Shuffle(sums, Vector128.Create(4, 4, 0, 1));
            (carry + sums - own).Store(counts + at);
            carry += Vector128.Shuffle(sums, Vector128.Create(3));
        }

        for (int total = carry.ToScalar(); at < length; at++)
            (counts[at], total) = (total, total + counts[at]);
    }

    [MethodImpl(Jit.Stage)]
    private void GroupByCell(HostFlock flock, int before, nint members)
    {
        int* cells = flock.Cells.Ints, starts = flock.CellStarts.Ints, ids = flock.MovedIds.Ints;
        int* source = List(Source), arrival = List(Arrival), slotSource = List(SlotSource), slotId = List(SlotId), slotCell = List(SlotCell);
        for (nint member = 0; member < members; member++)
        {
            uint from = (uint)source[member], cell = (uint)cells[from], slot = (uint)(starts[cell] - before + arrival[member]);
            slotSource[slot] = (int)from;
            slotId[slot] = ids[from];
            slotCell[slot] = (int)cell;
        }
    }

    /// <summary>
    /// Overwrites the arrivals with each slot's final place. A boid moves up for each smaller id after it in its cell and
    /// down for each larger one before it: no branch depends on the ids.
    /// </summary>
    [MethodImpl(Jit.Stage)]
    private void OrderById(int members)
    {
        if (members == 0)
            return;
        int* ids = List(SlotId), cells = List(SlotCell), places = List(Arrival);
        new Span<int>(cells - Margin, Margin).Fill(-1);
        new Span<int>(cells + members, Margin).Fill(-1);
        for (int slot = 0; slot < members; slot += Vector<int>.Count)
        {
            Vector<int> id = Vector.Load(ids + slot), place = Vector<int>.Indices + new Vector<int>(slot);
            Vector<int> cell = Vector.Max(Vector.Load(cells + slot), Vector<int>.Zero) | Vector.GreaterThanOrEqual(place, new(members)) << 31;
            for (int* after = cells + slot + 1; ; after++)
            {
                Vector<int> mates = Vector.Equals(cell, Vector.Load(after));
                if (mates == Vector<int>.Zero)
                    break;
                place -= mates & Vector.LessThan(Vector.Load(ids + (after - cells)), id);
            }

            for (int* earlier = cells + slot - 1; ; earlier--)
            {
                Vector<int> mates = Vector.Equals(cell, Vector.Load(earlier));
                if (mates == Vector<int>.Zero)
                    break;
                place += mates & Vector.GreaterThan(Vector.Load(ids + (earlier - cells)), id);
            }

            place.Store(places + slot);
        }
    }

    [MethodImpl(Jit.Stage)]
    private void CopyState(HostFlock flock, int before, nint members)
    {
        int* places = List(Arrival), slotSource = List(SlotSource), slotId = List(SlotId), ids = flock.SortedIds.Ints + before;
        for (nint slot = 0; slot < members; slot++)
            ids[(uint)places[slot]] = slotId[slot];
        for (int plane = 0; plane < flock.Planes; plane += 2)
        {
            float* from = flock.Moved.Floats + ((nint)plane * flock.Stride), fromNext = from + flock.Stride;
            float* to = flock.Sorted.Floats + ((nint)plane * flock.Stride) + before, toNext = to + flock.Stride;
            for (nint slot = 0; slot < members; slot++)
            {
                uint source = (uint)slotSource[slot], place = (uint)places[slot];
                to[place] = from[source];
                toNext[place] = fromNext[source];
            }
        }
    }

    private const int Margin = 80;

    [MethodImpl(Jit.Inline)]
    private int* List(int list) => scratch.Ints + Margin + ((nint)list * (capacity + (2 * Margin)));

    /// <summary>Makes room for another block of members.</summary>
    [MethodImpl(Jit.Inline)]
    private void Reserve(int members)
    {
        if (members + HostFlock.BlockSize > capacity)
            Grow(members);
    }

    private void Grow(int members)
    {
        using NativeBlock old = scratch;
        int* source = List(Source), arrival = List(Arrival);
        capacity = (2 * members) + (4 * HostFlock.BlockSize);
        scratch = new NativeBlock((long)Lists * (capacity + (2 * Margin)));
        new Span<int>(source, members).CopyTo(new(List(Source), members));
        new Span<int>(arrival, members).CopyTo(new(List(Arrival), members));
    }
}
