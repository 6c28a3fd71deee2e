namespace Boids.Gpu.Kernels;

/// <summary>A choice made when a kernel is compiled, so that the branch not taken costs nothing.</summary>
internal interface IFlag
{
    static abstract bool On { get; }
}

internal readonly struct Yes : IFlag
{
    public static bool On => true;
}

internal readonly struct No : IFlag
{
    public static bool On => false;
}
