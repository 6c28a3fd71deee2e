using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>Steers runs of slots in a richer world.</summary>
internal interface IWorldSteering : IDisposable
{
    Habitat Habitat { get; }

    void Begin(long step, in Grid cells);

    void Steer(int slot, int end, int worker);
}

/// <summary>Takes each group through the step once for every species in it, a batch at a time as the plain engine does.</summary>
internal sealed unsafe class WorldSteering<T, T3D, TVariant, TRule> : IWorldSteering
    where T : unmanaged, ILanes<T>
    where T3D : struct, IFlag
    where TVariant : struct, IVariant
    where TRule : struct, IOwnRule
{
    private const int Batch = 12, Room = Batch + Species.Most;

    private readonly HostFlock flock;
    private readonly HabitatPlan plan;
    private readonly TRule rule;
    private readonly long seed;
    private readonly NativeBlock table;
    private readonly NativeBlock[] flights;
    private Grid grid;
    private Habitat habitat;
    private RandomStream random;

    public WorldSteering(Scenario scenario, HostFlock flock, int workers)
    {
        (this.flock, seed, rule) = (flock, scenario.Seed, (TRule)ModelPlan.RuleOf(scenario));
        plan = new HabitatPlan(scenario);
        table = new NativeBlock(plan.Table.Length);
        plan.Table.CopyTo(new Span<float>(table.Floats, plan.Table.Length));
        int length = Unsafe.SizeOf<WorldFlight<T, T3D, TVariant, HostMemory>>() / sizeof(float);
        flights = [.. Enumerable.Range(0, workers).Select(_ => new NativeBlock(Room * length))];
        habitat = plan.At(0);
    }

    public Habitat Habitat => habitat;

    public void Begin(long step, in Grid cells) => (grid, habitat, random) = (cells, plan.At(step), new RandomStream(seed, step));

    [MethodImpl(Jit.Entry)]
    public void Steer(int slot, int end, int worker)
    {
        Span<WorldFlight<T, T3D, TVariant, HostMemory>> room = new(flights[worker].Floats, Room);
        HostMemory memory = flock.MemoryWith(table.Floats);
        while (slot < end)
        {
            int parties = 0;
            while (parties < Batch && slot < end)
            {
                Window window = Window.From<T3D, HostMemory>(ref memory, grid, slot, Math.Min(T.Count, end - slot));
                for (int plane = 0; plane < flock.Planes; plane++)
                    Prefetch.Near(Unsafe.AsPointer(ref memory.Moved(plane, slot + T.Count)));
                Prefetch.Near(Unsafe.AsPointer(ref memory.NeighborCount(slot + T.Count)));
                for (int present = SpeciesIn(ref memory, window), follows = 0; present != 0; present &= present - 1, follows = 1)
                {
                    int species = int.TrailingZeroCount(present);
                    room[parties++].Look(ref memory, grid, plan.Models[species], habitat, window, species, follows, end);
                }

                slot += window.Boids;
            }

            Act(room[..parties], ref memory);
        }
    }

    public void Dispose()
    {
        table.Dispose();
        foreach (NativeBlock block in flights)
            block.Dispose();
    }

    [MethodImpl(Jit.Entry)]
    private int SpeciesIn(ref HostMemory memory, in Window window)
    {
        if (habitat.SpeciesPlane == 0)
            return 1;
        float* species = (float*)Unsafe.AsPointer(ref memory.Sorted(T3D.On ? 6 : 4, window.Slot));
        int present = 1 << Primitives.Truncate(*species);
        if (T.Any(T.Abs(T.Load(ref *species) - *species) > 0f))
        {
            for (int lane = 1; lane < window.Boids; lane++)
                present |= 1 << Primitives.Truncate(species[lane]);
        }

        return present;
    }

    /// <summary>Each stage writes in slot order, so that a group overwrites the surplus lanes of the one before.</summary>
    [MethodImpl(Jit.Entry)]
    private void Act(Span<WorldFlight<T, T3D, TVariant, HostMemory>> parties, ref HostMemory memory)
    {
        var (models, breeds) = (plan.Models, plan.Breeds);
        foreach (ref var party in parties)
            party.Steer(ref memory, grid, models[party.Species], habitat, breeds[party.Species], random, rule);
        foreach (ref var party in parties)
            party.Accelerate(ref memory, models[party.Species], habitat, breeds[party.Species], random);
        foreach (ref var party in parties)
            party.Land(ref memory, models[party.Species], habitat, random);
    }
}
