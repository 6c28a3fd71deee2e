using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Boids.Gpu.Backends.Simd;

/// <summary>
/// Threads that share out numbered tasks, with the caller as worker 0. A step has two short phases, so the workers spin
/// briefly between them, and nothing is allocated; the thread pool does neither.
/// </summary>
internal sealed class Team : IDisposable
{
    private static readonly long SpinTicks = Stopwatch.Frequency / 10_000;

    private readonly object signal = new();
    private Action<int, int> work = (_, _) => { };
    private int tasks, unclaimed, unfinished, sleepers;
    private ExceptionDispatchInfo? failure;
    private volatile bool disposed;

    public Team(int workers)
    {
        Workers = workers;
        for (int worker = 1; worker < workers; worker++)
            new Thread(Serve) { IsBackground = true, Name = "boids worker" }.Start(worker);
    }

    public int Workers { get; }

    /// <summary>Calls <paramref name="task"/>(task, worker) for each task, and returns when all are done.</summary>
    public void Run(int count, Action<int, int> task)
    {
        (work, tasks, unfinished) = (task, count, count);
        Interlocked.Exchange(ref unclaimed, count);
        WakeSleepers();
        Drain(0);
        Await(static team => Volatile.Read(ref team.unfinished) == 0);
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    public void Dispose()
    {
        disposed = true;
        lock (signal)
            Monitor.PulseAll(signal);
    }

    private void Serve(object? worker)
    {
        while (!disposed)
        {
            Drain((int)worker!);
            Await(static team => Volatile.Read(ref team.unclaimed) > 0 || team.disposed);
        }
    }

    private void Drain(int worker)
    {
        for (int left; (left = Volatile.Read(ref unclaimed)) > 0;)
        {
            // Only after a claim are the job's fields read: it cannot end, and so be replaced, without this task.
            if (Interlocked.CompareExchange(ref unclaimed, left - 1, left) != left)
                continue;
            try
            {
                work(tasks - left, worker);
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }

            if (Interlocked.Decrement(ref unfinished) == 0)
                WakeSleepers();
        }
    }

    private void Await(Func<Team, bool> ready)
    {
        for (long until = Stopwatch.GetTimestamp() + SpinTicks; Stopwatch.GetTimestamp() < until; Thread.SpinWait(4))
        {
            if (ready(this))
                return;
        }

        lock (signal)
        {
            Interlocked.Increment(ref sleepers);
            while (!ready(this))
                Monitor.Wait(signal);
            Interlocked.Decrement(ref sleepers);
        }
    }

    private void WakeSleepers()
    {
        if (Volatile.Read(ref sleepers) == 0)
            return;
        lock (signal)
            Monitor.PulseAll(signal);
    }
}
