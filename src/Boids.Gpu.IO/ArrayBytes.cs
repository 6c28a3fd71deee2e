using System.Runtime.InteropServices;

namespace Boids.Gpu.IO;

/// <summary>Hands an array's bytes to a reader or writer in slices, since a span of bytes ends at 2 GB.</summary>
internal static class ArrayBytes
{
    private const int Slice = 1 << 18;

    public static void InSlices<T>(T[] values, Action<Span<byte>> use)
        where T : struct
    {
        for (long at = 0; at < values.Length; at += Slice)
            use(MemoryMarshal.AsBytes(values.AsSpan((int)at, (int)Math.Min(Slice, values.Length - at))));
    }
}
