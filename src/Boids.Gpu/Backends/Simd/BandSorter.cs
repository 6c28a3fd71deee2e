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

    /// <summary>For each of the band's slots, once grouped by cell: the boid's source, row and cell.</summary>
    private const int SlotSource = 2, SlotRow = 3, SlotCell = 4, Lists = 5;

    /// <summary>Spare entries on both sides of a list, for the vectors that overhang it.</summary>
    private const int Margin = 80;

    private NativeBlock scratch = new(Lists * 2 * Margin);
    private int capacity;

    /// <summary>Sorts the boids of cells [low, high), and returns the slots that they fill.</summary>
    [MethodImpl(Jit.Entry)]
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
        if (OrderById(members, flock.Cancellation))
            CopyState(flock, before, members);
        lap.End(Stage.Order);
        return (before, before + members);
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Lists the band's members and counts them by cell. Also counts the boids of all earlier bands.</summary>
    [MethodImpl(Jit.Entry)]
    private (int Before, int Members) Count(HostFlock flock, int low, int high)
    {
        int[] lowest = flock.LowestCells, highest = flock.HighestCells, holes = flock.Holes;
        int before = 0, members = 0;
        for (int first = flock.First, last = flock.End, end; first < last; first = end)
        {
            int block = (int)((uint)first / HostFlock.BlockSize);
            end = Math.Min(last, (block + 1) * HostFlock.BlockSize);
            if (highest[block] < low)
            {
                before += end - first - holes[block];
            }
            else if (lowest[block] < high)
            {
                Reserve(members);
                members = lowest[block] >= low && highest[block] < high && holes[block] == 0
                    ? TakeAll(flock, first, end, members)
                    : TakeSome(flock, first, end, low, high, members, ref before);
            }
        }

        return (before, members);
    }

    [MethodImpl(Jit.Entry)]
    private int TakeAll(HostFlock flock, nint first, nint end, int members)
    {
        int* cells = flock.Cells.Ints, counts = flock.CellStarts.Ints;
        int* source = List(Source) + members - first, arrival = List(Arrival) + members - first;
        for (nint at = first; at < end; at += Vector<int>.Count)
            (Vector<int>.Indices + new Vector<int>((int)at)).Store(source + at);
        int* rows = flock.MovedRows.Ints;
        for (nint at = first; at < end; at += 16)
            Prefetch.Far(rows + at);
        for (nint at = first; at < end; at++)
            arrival[at] = counts[(uint)cells[at]]++;

        return members + (int)(end - first);
    }

    [MethodImpl(Jit.Entry)]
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
    [MethodImpl(Jit.Entry)]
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

    [MethodImpl(Jit.Entry)]
    private void GroupByCell(HostFlock flock, int before, nint members)
    {
        int* cells = flock.Cells.Ints, starts = flock.CellStarts.Ints;
        int* source = List(Source), arrival = List(Arrival);
        for (nint member = 0; member < members; member++)
            arrival[member] += starts[(uint)cells[(uint)source[member]]];
        Scatter(source, members, arrival, List(SlotSource) - before);

        // Scattered loads are cheaper than scattered stores.
        Gather(List(SlotSource), members, flock.MovedRows.Ints, List(SlotRow) - before, before);
        Gather(List(SlotSource), members, cells, List(SlotCell) - before, before);
    }

    /// <summary>
    /// Lists the sources in (cell, id) order. A boid moves up for each smaller id after it in its cell, and down for each
    /// larger one before it, so no branch depends on the ids. It is false if it was cancelled: a crowded cell takes long.
    /// </summary>
    [MethodImpl(Jit.Entry)]
    private bool OrderById(int members, CancellationToken cancellation)
    {
        int* rows = List(SlotRow), cells = List(SlotCell), places = List(Arrival), slotSource = List(SlotSource), source = List(Source);

        // Beyond either end, no two slots share a cell.
        for (int spare = 0; spare < Margin; spare++)
            (cells[-1 - spare], cells[members + spare]) = (-1, -2 - spare);

        nint width = Vector<int>.Count;
        for (nint slot = 0; slot < members; slot += 2 * width)
        {
            if (cancellation.IsCancellationRequested)
                return false;
            Vector<int> first = Vector<int>.Indices + new Vector<int>((int)slot), second = first + new Vector<int>((int)width);
            for (nint earlier = slot - 1, later = slot + 1; ; earlier--, later++)
            {
                // A crowded cell would lead the search out of the list, so it stays on the spare entries once there.
                earlier += earlier < -2 * width ? 1 : 0;
                later -= later > members + (2 * width) ? 1 : 0;
                Vector<int> mates = Shift(cells, rows, slot, earlier, later, ref first)
                    | Shift(cells + width, rows + width, slot, earlier, later, ref second);
                if (mates == Vector<int>.Zero)
                    break;
            }

            first.Store(places + slot);
            second.Store(places + slot + width);
        }

        Scatter(slotSource, members, places, source);
        return true;
    }

    /// <summary>Moves places by an earlier and a later boid each, and returns the lanes where either is in the same cell.</summary>
    [MethodImpl(Jit.Inline)]
    private static Vector<int> Shift(int* cells, int* rows, nint slot, nint earlier, nint later, ref Vector<int> places)
    {
        Vector<int> cell = Vector.Load(cells + slot), row = Vector.Load(rows + slot);
        Vector<int> before = Vector.Equals(cell, Vector.Load(cells + earlier)), after = Vector.Equals(cell, Vector.Load(cells + later));
        places += (before & ((row - Vector.Load(rows + earlier)) >> 31)) - (after & ((Vector.Load(rows + later) - row) >> 31));
        return before | after;
    }

    [MethodImpl(Jit.Entry)]
    private void CopyState(HostFlock flock, int before, int members)
    {
        Gather(List(Source), members, flock.MovedRows.Ints, flock.SortedRows.Ints, before);
        for (nint column = 0; column < flock.Columns; column++)
            Gather(List(Source), members, flock.Moved.Ints + (column * flock.Stride), flock.Sorted.Ints + (column * flock.Stride), before);
    }

    [MethodImpl(Jit.Entry)]
    private static void Scatter(int* values, nint count, int* places, int* to)
    {
        nint at = 0;
        for (; at + 4 <= count; at += 4)
        {
            nuint a = (uint)places[at], b = (uint)places[at + 1], c = (uint)places[at + 2], d = (uint)places[at + 3];
            int first = values[at], second = values[at + 1], third = values[at + 2], fourth = values[at + 3];
            to[a] = first;
            to[b] = second;
            to[c] = third;
            to[d] = fourth;
        }

        for (; at < count; at++)
            to[(uint)places[at]] = values[at];
    }

    /// <summary>Plain loads and a vector store: gather instructions are several times slower on some CPUs.</summary>
    [MethodImpl(Jit.Entry)]
    private static void Gather(int* sources, nint count, int* from, int* column, int first)
    {
        const int Line = 16, WriteAhead = 512, ReadAhead = 2500;
        int* to = column + first, nearby = from + first + ReadAhead;
        nint slot = 0;
        for (; slot + Line <= count; slot += Line)
        {
            // Boids come from slots near their new ones, but too jumbled for the hardware to see it coming.
            Prefetch.Near(to + slot + WriteAhead);
            Prefetch.Near(nearby + slot);
            Four(sources + slot, from).Store(to + slot);
            Four(sources + slot + 4, from).Store(to + slot + 4);
            Four(sources + slot + 8, from).Store(to + slot + 8);
            Four(sources + slot + 12, from).Store(to + slot + 12);
        }

        for (; slot < count; slot++)
            to[slot] = from[sources[slot]];
    }

    [MethodImpl(Jit.Inline)]
    private static Vector128<int> Four(int* at, int* from) =>
        Vector128.Create(from[(uint)at[0]], from[(uint)at[1]], from[(uint)at[2]], from[(uint)at[3]]);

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
