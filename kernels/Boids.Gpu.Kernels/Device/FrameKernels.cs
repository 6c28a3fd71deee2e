using ILGPU;

namespace Boids.Gpu.Kernels;

/// <summary>Moves boids between the planes and a frame's layout: all positions by row, then all velocities, then each trait.</summary>
internal static class FrameKernels
{
    [MethodImpl(Jit.Stage)]
    public static void Import(
        Share share, ArrayView<float> frame, int boids, int dimensions, int stride, ArrayView<float> planes, ArrayView<int> ids)
    {
        for (var (row, end) = share.Mine(); row < end; row++)
        {
            ids[row] = row;
            for (int axis = 0; axis < dimensions; axis++)
            {
                planes[(axis * stride) + row] = frame[(row * dimensions) + axis];
                planes[((dimensions + axis) * stride) + row] = frame[((boids + row) * dimensions) + axis];
            }
        }
    }

    [MethodImpl(Jit.Stage)]
    public static void Export(
        Share share, ArrayView<float> frame, int boids, int dimensions, int stride, ArrayView<float> planes, ArrayView<int> ids)
    {
        for (var (slot, end) = share.Mine(); slot < end; slot++)
        {
            int row = ids[slot];
            for (int axis = 0; axis < dimensions; axis++)
            {
                frame[(row * dimensions) + axis] = planes[(axis * stride) + slot];
                frame[((boids + row) * dimensions) + axis] = planes[((dimensions + axis) * stride) + slot];
            }
        }
    }

    [MethodImpl(Jit.Stage)]
    public static void ImportTraits(
        Share share, ArrayView<float> frame, int boids, int firstPlane, int endPlane, int stride, ArrayView<float> planes)
    {
        for (var (row, end) = share.Mine(); row < end; row++)
        {
            for (int plane = firstPlane; plane < endPlane; plane++)
                planes[(plane * stride) + row] = frame[(plane * boids) + row];
        }
    }

    [MethodImpl(Jit.Stage)]
    public static void ExportTraits(
        Share share, ArrayView<float> frame, int boids, int firstPlane, int endPlane, int stride,
        ArrayView<float> planes, ArrayView<int> ids)
    {
        for (var (slot, end) = share.Mine(); slot < end; slot++)
        {
            for (int plane = firstPlane; plane < endPlane; plane++)
                frame[(plane * boids) + ids[slot]] = planes[(plane * stride) + slot];
        }
    }

    [MethodImpl(Jit.Stage)]
    public static void ByRow(Share share, ArrayView<int> bySlot, ArrayView<int> ids, ArrayView<int> byRow)
    {
        for (var (slot, end) = share.Mine(); slot < end; slot++)
            byRow[ids[slot]] = bySlot[slot];
    }
}
