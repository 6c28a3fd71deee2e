namespace Boids.Gpu;

/// <summary>One of some equal parts of a flock's rows.</summary>
internal readonly record struct Portion(int Index, int Parts)
{
    public static Portion All => new(0, 1);

    public (int First, int Count) Of(int rows)
    {
        int first = (int)((long)rows * Index / Parts);
        return (first, (int)((long)rows * (Index + 1) / Parts) - first);
    }
}
