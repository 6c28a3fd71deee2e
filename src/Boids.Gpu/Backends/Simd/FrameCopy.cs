using System.Runtime.CompilerServices;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>Moves boids between a frame's rows and the planes.</summary>
internal static unsafe class FrameCopy
{
    [MethodImpl(Jit.Entry)]
    public static void Import(Frame frame, HostFlock flock, int first, int end)
    {
        int dimensions = frame.Dimensions;
        for (int row = first; row < end; row++)
            flock.MovedIds.Ints[row] = row;
        for (int plane = 0; plane < 2 * dimensions; plane++)
        {
            float[] rows = plane < dimensions ? frame.PositionArray : frame.VelocityArray;
            float* values = flock.Moved.Floats + ((nint)plane * flock.Stride);
            for (int row = first, at = (first * dimensions) + (plane % dimensions); row < end; row++, at += dimensions)
                values[row] = rows[at];
        }

        for (int trait = 0; trait < frame.Traits.Count; trait++)
            frame.Values(frame.Traits[trait])[first..end].CopyTo(new(TraitPlane(flock, frame, trait) + first, end - first));
    }

    [MethodImpl(Jit.Entry)]
    public static void Export(HostFlock flock, Frame frame, int first, int end)
    {
        Export(flock, 0, frame.PositionArray, frame.Dimensions, first, end);
        Export(flock, frame.Dimensions, frame.VelocityArray, frame.Dimensions, first, end);
        for (int trait = 0; trait < frame.Traits.Count; trait++)
        {
            Span<float> rows = frame.Values(frame.Traits[trait]);
            float* values = TraitPlane(flock, frame, trait);
            for (int slot = first; slot < end; slot++)
                rows[flock.MovedIds.Ints[slot]] = values[slot];
        }
    }

    private static float* TraitPlane(HostFlock flock, Frame frame, int trait) =>
        flock.Moved.Floats + ((nint)((2 * frame.Dimensions) + trait) * flock.Stride);

    [MethodImpl(Jit.Entry)]
    private static void Export(HostFlock flock, int plane, float[] target, int dimensions, nint first, nint end)
    {
        float* x = flock.Moved.Floats + ((nint)plane * flock.Stride), y = x + flock.Stride, z = y + flock.Stride;
        int* ids = flock.MovedIds.Ints;
        fixed (float* rows = target)
        {
            for (nint slot = first; slot < end; slot++)
            {
                // Ids are in no order, so every row is a cache miss. The ids have slack at the end for this look ahead.
                Prefetch.Near(rows + ((nint)ids[slot + (NativeBlock.Slack / 2)] * dimensions));
                float* row = rows + ((nint)ids[slot] * dimensions);
                row[0] = x[slot];
                row[1] = y[slot];
                if (dimensions == 3)
                    row[2] = z[slot];
            }
        }
    }
}
