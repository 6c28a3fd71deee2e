namespace Boids.Gpu.Kernels;

/// <summary>The second pass of the metrics: sums over the state before a step, once the step has counted neighbours.</summary>
internal static class Tally<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    [MethodImpl(Jit.Inline)]
    public static void Run<TSink>(ref TMemory memory, in Model model, in Focus focus, in Slice slice, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        SumMotion(ref memory, focus, slice, ref sink);
        SumSpin(ref memory, model, focus, slice, ref sink);
        SumNeighbors(ref memory, slice, ref sink);
    }

    [MethodImpl(Jit.Stage)]
    private static void SumMotion<TSink>(ref TMemory memory, in Focus focus, in Slice slice, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        T deficits = default, squares = default, moving = default, perTop = LaneMath.Ratio<T>(1f, focus.TopSpeed);
        Vec<T, Yes> headings = default;
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T active = Totals.FirstLanes<T>(slice.End - slot);
            Vec<T, T3D> velocity = Planes<T, T3D, TMemory>.Velocities(ref memory, slot);
            T speed = velocity.Length();

            // Measured from the top, a constant speed has a spread of zero and not the root of a rounding error.
            T deficit = (focus.TopSpeed - speed) * perTop;
            deficits = T.AddBits(deficits, Totals.Fixed(active, deficit));
            squares = T.AddBits(squares, Totals.Fixed(active, deficit * deficit));
            moving = T.AddBits(moving, T.Select(active & (speed > 0f), T.Bits(1), default));

            Vec<T, T3D> heading = LaneMath.Ratio<T>(1f, speed) * velocity;
            headings.X = T.AddBits(headings.X, Totals.Fixed(active, heading.X));
            headings.Y = T.AddBits(headings.Y, Totals.Fixed(active, heading.Y));
            if (T3D.On)
                headings.Z = T.AddBits(headings.Z, Totals.Fixed(active, heading.Z));
        }

        sink.Put(Totals.Deficit, T.SumBits(deficits));
        sink.Put(Totals.DeficitSquared, T.SumBits(squares));
        sink.Put(Totals.Moving, T.SumBits(moving));
        Put(Totals.Heading, headings, ref sink);
    }

    /// <summary>Σ unit(p − centre) × unit(v).</summary>
    [MethodImpl(Jit.Stage)]
    private static void SumSpin<TSink>(ref TMemory memory, in Model model, in Focus focus, in Slice slice, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        Vec<T, T3D> centre = new(focus.X, focus.Y, focus.Z);
        Vec<T, Yes> spins = default;
        T perTop = LaneMath.Ratio<T>(1f, focus.TopSpeed);
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T active = Totals.FirstLanes<T>(slice.End - slot);
            Vec<T, T3D> position = Planes<T, T3D, TMemory>.Positions(ref memory, slot);
            Vec<T, T3D> arm = model.Boundary == BoundaryKind.Periodic
                ? Space<T, T3D>.ShortestOffset(model, centre, position) : position - centre;

            // At most 1 long, so that the product of the squares cannot overflow.
            Vec<T, T3D> velocity = perTop * Planes<T, T3D, TMemory>.Velocities(ref memory, slot);
            T scale = LaneMath.Ratio<T>(1f, T.Sqrt(arm.Dot(arm) * velocity.Dot(velocity)));
            Vec<T, Yes> spin = arm.Cross(velocity);
            spins.Z = T.AddBits(spins.Z, Totals.Fixed(active, scale * spin.Z));
            if (T3D.On)
            {
                spins.X = T.AddBits(spins.X, Totals.Fixed(active, scale * spin.X));
                spins.Y = T.AddBits(spins.Y, Totals.Fixed(active, scale * spin.Y));
            }
        }

        Put(Totals.Spin, spins, ref sink);
    }

    [MethodImpl(Jit.Stage)]
    private static void SumNeighbors<TSink>(ref TMemory memory, in Slice slice, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        // A square can pass 32 bits, so a count is split as 4096·high + low and the products are added up apart.
        T lows = default, highs = default, lowSquares = default, products = default;
        long highSquares = 0;
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T count = T.Select(Totals.FirstLanes<T>(slice.End - slot), T.LoadBits(ref memory.NeighborCount(slot)), default);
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

        sink.Put(Totals.Neighbors, (T.SumBits(highs) << 12) + T.SumBits(lows));
        sink.Put(Totals.NeighborsSquared, (highSquares << 24) + (T.SumBits(products) << 13) + T.SumBits(lowSquares));
    }

    [MethodImpl(Jit.Inline)]
    private static void Put<TSink>(int total, in Vec<T, Yes> sums, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        sink.Put(total, T.SumBits(sums.X));
        sink.Put(total + 1, T.SumBits(sums.Y));
        sink.Put(total + 2, T.SumBits(sums.Z));
    }
}
