namespace Boids.Gpu.Server;

/// <summary>Counts the subscribers of all runs, and holds them to the limit.</summary>
internal sealed class Audience(ServerSettings settings)
{
    private int count;
    private long framesSent;

    public int Count => Volatile.Read(ref count);

    public long FramesSent => Interlocked.Read(ref framesSent);

    public void Enter()
    {
        if (Interlocked.Increment(ref count) <= settings.MaxSubscribers)
            return;
        Leave();
        throw new Refusal(429, $"The service already has {settings.MaxSubscribers} subscribers (max_subscribers). Try again later.");
    }

    public void Leave() => Interlocked.Decrement(ref count);

    public void CountFrame() => Interlocked.Increment(ref framesSent);
}
