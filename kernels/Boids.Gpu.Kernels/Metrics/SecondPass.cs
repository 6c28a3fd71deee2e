namespace Boids.Gpu.Kernels;

/// <summary>The second pass of the metrics: sums over the state before a step, once the step has counted neighbours.</summary>
internal static class SecondPass<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    [MethodImpl(Jit.Inline)]
    public static void Run<TTotals>(ref TMemory memory, in Domain domain, in FirstPassResult flock, in Slice slice, TTotals totals)
        where TTotals : struct, ITotals
    {
        SumMotion(ref memory, flock, slice, totals);
        SumSpin(ref memory, domain, flock, slice, totals);
        SumNeighbors(ref memory, slice, totals);
    }

    [MethodImpl(Jit.Stage)]
    private static void SumMotion<TTotals>(ref TMemory memory, in FirstPassResult flock, in Slice slice, TTotals totals)
        where TTotals : struct, ITotals
    {
        T deficits = default, squares = default, moving = default, perTop = LaneMath.Ratio<T>(1f, flock.TopSpeed);
        Vec<T, Yes> headings = default;
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T active = LaneMath.FirstLanes<T>(slice.End - slot);
            Vec<T, T3D> velocity = Columns<T, T3D, TMemory>.Velocities(ref memory, slot);
            T speed = velocity.Length();

            // Measured from the top, a constant speed has a spread of zero and not the root of a rounding error.
            T deficit = (flock.TopSpeed - speed) * perTop;
            deficits = T.AddBits(deficits, Totals.Fixed(active, deficit));
            squares = T.AddBits(squares, Totals.Fixed(active, deficit * deficit));
            moving = T.AddBits(moving, T.Select(active & (speed > 0f), T.Bits(1), default));

            Vec<T, T3D> heading = LaneMath.Ratio<T>(1f, speed) * velocity;
            headings.X = T.AddBits(headings.X, Totals.Fixed(active, heading.X));
            headings.Y = T.AddBits(headings.Y, Totals.Fixed(active, heading.Y));
            if (T3D.On)
                headings.Z = T.AddBits(headings.Z, Totals.Fixed(active, heading.Z));
        }

        totals.Add(Totals.Deficit, T.SumBits(deficits));
        totals.Add(Totals.DeficitSquared, T.SumBits(squares));
        totals.Add(Totals.Moving, T.SumBits(moving));
        Add(Totals.Heading, headings, totals);
    }

    /// <summary>Σ unit(p − centre) × unit(v).</summary>
    [MethodImpl(Jit.Stage)]
    private static void SumSpin<TTotals>(ref TMemory memory, in Domain domain, in FirstPassResult flock, in Slice slice, TTotals totals)
        where TTotals : struct, ITotals
    {
        Vec<T, T3D> centre = new(flock.X, flock.Y, flock.Z);
        Vec<T, Yes> spins = default;
        T perTop = LaneMath.Ratio<T>(1f, flock.TopSpeed);
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T active = LaneMath.FirstLanes<T>(slice.End - slot);
            Vec<T, T3D> position = Columns<T, T3D, TMemory>.Positions(ref memory, slot);
            Vec<T, T3D> arm = domain.Boundary == BoundaryKind.Periodic
                ? Boundaries<T, T3D>.MinimumImage(domain, Boundaries<T, T3D>.AllSides, centre, position) : position - centre;

            // At most 1 long, so that the product of the squares cannot overflow.
            Vec<T, T3D> velocity = perTop * Columns<T, T3D, TMemory>.Velocities(ref memory, slot);
            T scale = LaneMath.Ratio<T>(1f, T.Sqrt(arm.Dot(arm) * velocity.Dot(velocity)));
            Vec<T, Yes> spin = arm.Cross(velocity);
            spins.Z = T.AddBits(spins.Z, Totals.Fixed(active, scale * spin.Z));
            if (T3D.On)
            {
                spins.X = T.AddBits(spins.X, Totals.Fixed(active, scale * spin.X));
                spins.Y = T.AddBits(spins.Y, Totals.Fixed(active, scale * spin.Y));
            }
        }

        Add(Totals.Spin, spins, totals);
    }

    [MethodImpl(Jit.Stage)]
    private static void SumNeighbors<TTotals>(ref TMemory memory, in Slice slice, TTotals totals)
        where TTotals : struct, ITotals
    {
        // A square can pass 32 bits, so a count is split as 4096·high + low and the products are added up apart.
        T lows = default, highs = default, lowSquares = default, products = default;
        long highSquares = 0;
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T count = T.Select(LaneMath.FirstLanes<T>(slice.End - slot), T.LoadBits(ref memory.NeighborCount(slot)), default);
            T low = T.AndBits(count, T.Bits(4095)), high = T.ShiftBitsRight(count, 12);
            lows = T.AddBits(lows, low);
            lowSquares = T.AddBits(lowSquares, T.MultiplyBits(low, low));
            if (T.Any(T.BitsToFloat(high) > 0f))
            {
                highs = T.AddBits(highs, high);
                products = T.AddBits(products, T.MultiplyBits(high, low));
                highSquares += T.SumBits(T.MultiplyBits(high, high));
            }
        }

        totals.Add(Totals.Neighbors, (T.SumBits(highs) << 12) + T.SumBits(lows));
        totals.Add(Totals.NeighborsSquared, (highSquares << 24) + (T.SumBits(products) << 13) + T.SumBits(lowSquares));
    }

    [MethodImpl(Jit.Inline)]
    private static void Add<TTotals>(int total, in Vec<T, Yes> sums, TTotals totals)
        where TTotals : struct, ITotals
    {
        totals.Add(total, T.SumBits(sums.X));
        totals.Add(total + 1, T.SumBits(sums.Y));
        totals.Add(total + 2, T.SumBits(sums.Z));
    }
}
