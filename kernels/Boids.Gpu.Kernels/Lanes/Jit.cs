// Zeroing every stage's vector temporaries on entry would cost as much as some stages do.
[module: SkipLocalsInit]

namespace Boids.Gpu.Kernels;

/// <summary>How lanes code is compiled on a CPU. ILGPU inlines both kinds.</summary>
internal static class Jit
{
    /// <summary>An operation that must melt into its caller for the vectors to stay in registers.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// A stage of a few dozen operations, optimised from its first call. The JIT stops inlining in a method with too
    /// many temporaries, so larger work is split into stages.
    /// </summary>
    public const MethodImplOptions Stage = MethodImplOptions.AggressiveOptimization;
}
