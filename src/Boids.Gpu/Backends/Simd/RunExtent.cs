using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Boids.Gpu.Kernels;

namespace Boids.Gpu.Backends.Simd;

/// <summary>The extent of a run of boids along one axis.</summary>
internal readonly unsafe struct RunExtent
{
    private readonly float* column;
    private readonly Vector256<float> low, high;

    [MethodImpl(Jit.Inline)]
    public RunExtent(ref float first, in CellRun run)
    {
        column = (float*)Unsafe.AsPointer(ref first);
        float* boids = column + (uint)run.Slot;
        Vector256<float> least = Vector256.Load(boids), most = least;
        if (run.Boids != Vector256<float>.Count)
        {
            least = most = Vector256.Create(*boids);
            for (int lane = 0; lane < run.Boids; lane += Vector256<float>.Count)
            {
                Vector256<float> inRun = Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(run.Boids - lane)).AsSingle();
                Vector256<float> some = Vector256.ConditionalSelect(inRun, Vector256.Load(boids + lane), least);
                (least, most) = (Vector256.MinNative(least, some), Vector256.MaxNative(most, some));
            }
        }

        Vector128<float> min = Vector128.MinNative(least.GetLower(), least.GetUpper());
        Vector128<float> max = Vector128.MaxNative(most.GetLower(), most.GetUpper());
        min = Vector128.MinNative(min, Vector128.Shuffle(min, Vector128.Create(2, 3, 0, 1)));
        max = Vector128.MaxNative(max, Vector128.Shuffle(max, Vector128.Create(2, 3, 0, 1)));
        low = Vector256.Create(Vector128.MinNative(min, Vector128.Shuffle(min, Vector128.Create(1, 0, 3, 2))).ToScalar());
        high = Vector256.Create(Vector128.MaxNative(max, Vector128.Shuffle(max, Vector128.Create(1, 0, 3, 2))).ToScalar());
    }

    /// <summary>How far eight candidates are from it, with either sign. A periodic world has two more ways to it.</summary>
    [MethodImpl(Jit.Inline)]
    public Vector256<float> Gap<TOffset>(nuint slot, float lowWall, float highWall)
        where TOffset : struct, IOffset
    {
        Vector256<float> at = Vector256.Load(column + slot), gap = Vector256.MinNative(high, Vector256.MaxNative(low, at)) - at;
        if (!TOffset.Wraps)
            return gap;
        Vector256<float> floor = Vector256.Create(lowWall), ceiling = Vector256.Create(highWall);
        return Vector256.MinNative(
            Vector256.Abs(gap), Vector256.MinNative(ceiling - high + (at - floor), low - floor + (ceiling - at)));
    }
}
