namespace Boids.Gpu.Kernels;

/// <summary>What the second pass of the metrics measures against: the flock's centre and its top speed.</summary>
internal struct Focus
{
    public float X, Y, Z, TopSpeed;

    public static float TopSpeedOf(long total) => Lane.Sqrt(Lane.Bits((int)total)).Value;

    /// <summary>The centre on one axis from the survey's two sums for it.</summary>
    public static float CentreOf(in Model model, float low, float high, long first, long second, int boids)
    {
        if (model.Boundary != BoundaryKind.Periodic)
            return low + (((first / (float)boids) + (second / (float)boids / Totals.One)) * Step(low, high));
        float turns = LaneMath.Angle(first / (float)boids, second / (float)boids);
        return turns < 0 ? high + (turns * (high - low)) : low + (turns * (high - low));
    }

    /// <summary>The unit in which coordinates are added up where the world is not periodic.</summary>
    [MethodImpl(Jit.Inline)]
    public static float Step(float low, float high) => (high - low) * (1f / 16);
}

/// <summary>The first pass of the metrics, which finds the <see cref="Focus"/>.</summary>
internal static class Survey<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    [MethodImpl(Jit.Stage)]
    public static void Run<TSink>(ref TMemory memory, in Model model, in Slice slice, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        T top = default;
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            Vec<T, T3D> velocity = Planes<T, T3D, TMemory>.Velocities(ref memory, slot);
            top = T.Max(top, T.Select(Totals.FirstLanes<T>(slice.End - slot), velocity.Dot(velocity), default));
        }

        // Floats that are not negative are in the same order as their bits.
        sink.Put(Totals.TopSpeed, T.LargestBits(top));
        SumAxis(ref memory, model, 0, model.LowX, model.HighX, slice, ref sink);
        SumAxis(ref memory, model, 1, model.LowY, model.HighY, slice, ref sink);
        if (T3D.On)
            SumAxis(ref memory, model, 2, model.LowZ, model.HighZ, slice, ref sink);
    }

    /// <summary>A periodic axis is a circle: sums the cosines and sines. Otherwise sums whole steps and the remainders.</summary>
    [MethodImpl(Jit.Stage)]
    private static void SumAxis<TSink>(ref TMemory memory, in Model model, int axis, float low, float high, in Slice slice, ref TSink sink)
        where TSink : struct, ITotalsSink
    {
        bool periodic = model.Boundary == BoundaryKind.Periodic;
        T scale = 1 / (periodic ? high - low : Focus.Step(low, high)), first = default, second = default;
        for (int slot = slice.First; slot < slice.End; slot += slice.Stride)
        {
            T active = Totals.FirstLanes<T>(slice.End - slot), along = (T.Load(ref memory.Sorted(axis, slot)) - low) * scale;
            T a, b;
            if (periodic)
            {
                LaneMath.SinCos(along, out b, out a);
                a = Totals.Fixed(active, a);
            }
            else
            {
                along = LaneMath.Clamp<T>(T.Select(active, along, default), -Totals.One, Totals.One);
                a = T.FloorToBits(along);
                b = along - T.BitsToFloat(a);
            }

            first = T.AddBits(first, a);
            second = T.AddBits(second, Totals.Fixed(active, b));
        }

        sink.Put(Totals.CentreX + (2 * axis), T.SumBits(first));
        sink.Put(Totals.CentreX + (2 * axis) + 1, T.SumBits(second));
    }
}
