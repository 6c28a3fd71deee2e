using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>Hints to fetch a cache line. Any address is safe, and where there is no such instruction they do nothing.</summary>
internal static unsafe class Prefetch
{
    /// <summary>For use within the next few hundred cycles.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Near(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    /// <summary>For later: into the second-level cache.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Far(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch1(address);
    }
}
