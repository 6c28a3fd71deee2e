namespace Boids.Gpu.Kernels;

/// <summary>Takes in the obstacles near a group of boids, one after another.</summary>
internal interface IObstacleVisitor<T, T3D>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
{
    /// <summary>Each lane's distance to the surface, vast where the obstacle is not on its list, and the way out from it.</summary>
    void Meet(in T gap, in Vec<T, T3D> normal);
}

/// <summary>Finds obstacles through a coarse grid, where each cell lists all that can matter to a boid in it.</summary>
internal static class ObstacleSearch<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    public const float FarAway = 1e30f;

    /// <summary>A bit for each lane whose cell lists any obstacle.</summary>
    [MethodImpl(Jit.Stage)]
    public static int LanesNear(ref TMemory memory, in Habitat habitat, in Vec<T, T3D> position)
    {
        T cells = Cells(habitat, position);
        int near = 0;
        for (int lane = 0; lane < T.Count; lane++)
        {
            int at = habitat.ObstacleCellsAt + T.Element(cells, lane).Integer;
            near |= ((Entry(ref memory, at) - Entry(ref memory, at + 1)) >>> 31) << lane;
        }

        return near;
    }

    /// <summary>Goes through the list of each cell that holds one of the lanes, once, for just the lanes in that cell.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Run<TVisitor>(ref TMemory memory, in Habitat habitat, in Vec<T, T3D> position, int lanes, ref TVisitor visitor)
        where TVisitor : struct, IObstacleVisitor<T, T3D>
    {
        T cells = Cells(habitat, position), waiting = T.BitsToFloat(cells);
        for (int lane = 0; lane < T.Count; lane++)
        {
            if (((lanes >> lane) & 1) == 0 || T.Element(waiting, lane).Value < 0)
                continue;
            int cell = T.Element(cells, lane).Integer;
            T inCell = T.Abs(waiting - cell) < 0.5f;
            waiting = T.Select(inCell, -1f, waiting);
            int end = Entry(ref memory, habitat.ObstacleCellsAt + cell + 1);
            for (int at = Entry(ref memory, habitat.ObstacleCellsAt + cell); at < end; at++)
            {
                T gap = Gap(ref memory, Entry(ref memory, at), position, out var normal);
                visitor.Meet(T.Select(inCell, gap, FarAway), normal);
            }
        }
    }

    /// <summary>An obstacle is two points and a radius: a segment's ends, or with no radius a box's corners.</summary>
    [MethodImpl(Jit.Stage)]
    private static T Gap(ref TMemory memory, int at, in Vec<T, T3D> p, out Vec<T, T3D> normal)
    {
        Vec<T, T3D> a = Urges<T, T3D, TMemory>.Point(ref memory, at), b = Urges<T, T3D, TMemory>.Point(ref memory, at + 3), away;
        float radius = memory.Table(at + 6);
        if (radius > 0)
        {
            Vec<T, T3D> axis = b - a;
            away = p - a;
            away.AddScaled(-LaneMath.Clamp<T>(LaneMath.Ratio(away.Dot(axis), axis.Dot(axis)), 0f, 1f), axis);
        }
        else
        {
            away = p - new Vec<T, T3D>(
                LaneMath.Clamp(p.X, a.X, b.X), LaneMath.Clamp(p.Y, a.Y, b.Y), T3D.On ? LaneMath.Clamp(p.Z, a.Z, b.Z) : default);
        }

        T distance = away.Length();
        normal = LaneMath.Ratio<T>(1f, distance) * away;
        return distance - radius;
    }

    [MethodImpl(Jit.Inline)]
    private static T Cells(in Habitat habitat, in Vec<T, T3D> position)
    {
        T row = Place(position.Y, habitat.ObstacleLowY, habitat.ObstacleScale, habitat.ObstacleRows);
        if (T3D.On)
        {
            T layer = Place(position.Z, habitat.ObstacleLowZ, habitat.ObstacleScale, habitat.ObstacleLayers);
            row = T.AddBits(row, T.MultiplyBits(layer, T.Bits(habitat.ObstacleRows)));
        }

        T column = Place(position.X, habitat.ObstacleLowX, habitat.ObstacleScale, habitat.ObstacleColumns);
        return T.AddBits(column, T.MultiplyBits(row, T.Bits(habitat.ObstacleColumns)));
    }

    [MethodImpl(Jit.Inline)]
    private static T Place(T p, float low, float scale, int cells) => T.FloorToBits(LaneMath.Clamp<T>((p - low) * scale, 0f, cells - 1));

    [MethodImpl(Jit.Inline)]
    private static int Entry(ref TMemory memory, int at) => BitConverter.SingleToInt32Bits(memory.Table(at));
}
