namespace Boids.Gpu.Kernels;

/// <summary>Places that boids make for: the leaders' waypoints, and food.</summary>
internal static class Goals<T, T3D, TMemory>
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TMemory : struct, IFlockMemory
{
    /// <summary>Steers leaders towards their waypoint, and gives those that have arrived the next one.</summary>
    [MethodImpl(Jit.Stage)]
    public static void Lead(ref TMemory memory, in Model model, in Habitat habitat, in Party<T, T3D> party, ref Vec<T, T3D> force)
    {
        T waypoint = party.Trait(ref memory, habitat.WaypointPlane), informed = waypoint >= 0f;
        if (T.Any(informed))
        {
            T at = T.FloorToBits(3f * T.Max(waypoint, 0f));
            Vec<T, T3D> place = new(
                Urges<T, T3D, TMemory>.Gather(ref memory, habitat.WaypointsAt, at),
                Urges<T, T3D, TMemory>.Gather(ref memory, habitat.WaypointsAt + 1, at),
                T3D.On ? Urges<T, T3D, TMemory>.Gather(ref memory, habitat.WaypointsAt + 2, at) : default);
            Vec<T, T3D> towards = Urges<T, T3D, TMemory>.Towards(model, party.Position, place);
            Urges<T, T3D, TMemory>.Add(model, T.Select(informed, habitat.LeaderWeight, default), towards, party.Velocity, ref force);
            T next = T.Select(waypoint < habitat.Waypoints - 1, waypoint + 1f, habitat.WaypointAfterLast);
            waypoint = T.Select(informed & (towards.Dot(towards) <= habitat.ArrivalRadiusSquared), next, waypoint);
        }

        party.Put(ref memory, habitat.WaypointPlane, waypoint);
    }

    /// <summary>Steers towards the nearest food in range, the more the hungrier, and gives a mask of those that are feeding.</summary>
    [MethodImpl(Jit.Stage)]
    public static T Forage(ref TMemory memory, in Model model, in Habitat habitat, in Party<T, T3D> party, ref Vec<T, T3D> force)
    {
        Vec<T, T3D> towards = default;
        T nearest = Model.OutOfSight;
        for (int place = 0; place < habitat.FoodPlaces; place++)
        {
            Vec<T, T3D> food = Urges<T, T3D, TMemory>.Point(ref memory, habitat.FoodAt + (3 * place));
            Vec<T, T3D> offset = Urges<T, T3D, TMemory>.Towards(model, party.Position, food);
            T distance = offset.Dot(offset);
            towards.Set(Vec<T, T3D>.Select(distance < nearest, offset, towards));
            nearest = T.Min(distance, nearest);
        }

        T weight = T.Select(nearest <= habitat.FoodRadiusSquared, habitat.FoodWeight, default);
        if (habitat.EnergyPlane != 0)
            weight *= 1f - party.Trait(ref memory, habitat.EnergyPlane);
        Urges<T, T3D, TMemory>.Add(model, weight, towards, party.Velocity, ref force);
        return nearest <= habitat.FeedingRadiusSquared;
    }
}
