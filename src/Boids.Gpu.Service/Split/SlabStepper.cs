using Boids.Gpu.Backends;
using Boids.Gpu.Kernels;
using Boids.Gpu.Mpi;

namespace Boids.Gpu.Service.Split;

/// <summary>Steps one rank's slab, and trades its border with the other ranks after each step. Every rank must make every call.</summary>
internal sealed class SlabStepper : IDisposable
{
    /// <summary>The whole slab moves this many boids at a time, which bounds the buffers.</summary>
    private const int Round = 1 << 15;

    /// <summary>The slabs are cut again if one has this many times the mean.</summary>
    private const double Imbalance = 1.1;

    /// <summary>Cutting again costs several steps, so it is considered no more often than this.</summary>
    private const int StepsBetweenCuts = 100;

    private readonly ICommunicator ranks;
    private readonly Scenario scenario;
    private readonly ISlabDevice device;
    private readonly SlabPlan plan;
    private readonly RowShare share;
    private readonly BoidPost post;
    private ISlabEngine engine;
    private Slab slab;
    private long nextCut, patience = StepsBetweenCuts;

    /// <summary>Takes the boids of every rank's rows to their slabs.</summary>
    /// <exception cref="AgreedRefusal">A slab is too large.</exception>
    public SlabStepper(ICommunicator ranks, Scenario scenario, ISlabDevice device, SlabPlan plan, RowShare share)
    {
        (this.ranks, this.scenario, this.device, this.plan, this.share) = (ranks, scenario, device, plan, share);
        (post, Step, nextCut) = (new(ranks, scenario.Planes), share.Rows.Step, share.Rows.Step + patience);
        slab = Cut()!;
        engine = device.Create(scenario, slab);
        SpreadRows();
    }

    public long Step { get; private set; }

    /// <summary>As <see cref="IEngine.Advance"/>, with the metrics of the whole flock.</summary>
    public void Advance(int steps, Span<FlockMetrics> metrics)
    {
        for (int taken = 0; taken < steps; taken++)
        {
            engine.Advance(Step, 1, metrics.IsEmpty ? [] : metrics.Slice(taken, 1));
            if (!metrics.IsEmpty)
                metrics[taken] = metrics[taken] with { Step = Step };
            int steered = engine.Count;
            engine.Copy(.., slab.Border, post.Outgoing);
            Admit(post.ToSlabs(plan, scenario.World.Dimensions, holder: ranks.Rank));
            if (++Step >= nextCut)
                Balance(steered);
        }
    }

    public FlockMetrics Measure() => engine.Measure() with { Step = Step };

    /// <summary>Brings every rank's rows up to the present step.</summary>
    public void GatherRows()
    {
        if (share.Rows.Step == Step)
            return;
        foreach (var (first, count) in Rounds(engine.Count))
        {
            engine.Copy(first..(first + count), slab.Own, post.Outgoing);
            post.ToRows(share.FirstRows).CopyTo(share.Rows, share.First);
        }

        share.Rows.Step = Step;
    }

    public void Dispose() => engine.Dispose();

    /// <summary>This rank's slab for the boids where the rows have them; null if no cut has moved.</summary>
    private Slab? Cut()
    {
        long[] counts = plan.Count(share.Rows);
        ranks.Sum(counts);
        return plan.Cut(counts) ? ranks.Together(() => plan.SlabOf(ranks.Rank, counts)) with { Pool = Pool } : null;
    }

    private void SpreadRows()
    {
        foreach (var (first, count) in Rounds(share.Rows.Count))
        {
            post.Outgoing.Add(share.Rows, share.First, first, count);
            Admit(post.ToSlabs(plan, scenario.World.Dimensions));
        }
    }

    private void Balance(int steered)
    {
        if (Largest(steered) > Imbalance * scenario.Boids / ranks.Size)
        {
            GatherRows();
            Slab? better = Cut();

            // Slabs of a few tiers cannot be made even, so each try that changes nothing is followed by a longer wait.
            patience = better is null ? 2 * patience : StepsBetweenCuts;
            if (better is not null)
            {
                engine.Dispose();
                (slab, engine) = (better, device.Create(scenario, better));
                SpreadRows();
            }
        }

        nextCut = Step + patience;
    }

    private void Admit(BoidRecords arrivals)
    {
        if (arrivals.Count > engine.Room)
            Grow(plan.CapacityFor((long)slab.Capacity - engine.Room + arrivals.Count));
        engine.Add(arrivals);
    }

    private void Grow(int capacity)
    {
        using ISlabEngine outgrown = engine;
        slab = slab with { Capacity = capacity };
        engine = device.Create(scenario, slab);
        var moving = new BoidRecords(scenario.Planes);
        for (int first = 0; first < outgrown.Count; first += Round)
        {
            moving.Clear();
            outgrown.Copy(first..Math.Min(outgrown.Count, first + Round), CellRange.All, moving);
            engine.Add(moving);
        }
    }

    /// <summary>Stretches of some boids, with empty ones after them for as long as another rank has more.</summary>
    private IEnumerable<(int First, int Count)> Rounds(int boids)
    {
        for (long first = 0, most = Largest(boids); first < most; first += Round)
            yield return ((int)Math.Min(first, boids), (int)Math.Clamp(boids - first, 0, Round));
    }

    private long Largest(long value)
    {
        ranks.Largest(new(ref value));
        return value;
    }

    private void Pool(Span<long> totals, int first, int end)
    {
        if (first == Totals.TopSpeed)
            ranks.Largest(totals[first..++first]);
        ranks.Sum(totals[first..end]);
    }
}
