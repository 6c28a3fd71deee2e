using ILGPU;
using ILGPU.Runtime;

namespace Boids.Gpu.Backends.Ilgpu;

/// <summary>An exclusive prefix sum, in place, over a fixed number of values.</summary>
internal sealed class DeviceScan : IDisposable
{
    private readonly KernelSet kernels;
    private readonly LaunchShape shape;
    private readonly int length, tiles;

    /// <summary>The tiles' sums, and after them a zero for the scan of those sums to start from.</summary>
    private readonly MemoryBuffer1D<int, Stride1D.Dense> tileSums;

    public DeviceScan(IlgpuDevice device, KernelSet kernels, AcceleratorStream stream, int length)
    {
        (this.kernels, shape, this.length) = (kernels, device.Shape, length);
        tiles = shape.Over(length, leastPerThread: LaunchShape.ScanRun).Config.GridDim.X;
        tileSums = device.Accelerator.Allocate1D<int>(tiles + 1);
        tileSums.MemSetToZero(stream);
    }

    public void Run(AcceleratorStream stream, ArrayView<int> values)
    {
        var (eachTile, share) = shape.Over(length, leastPerThread: LaunchShape.ScanRun);
        var (oneGroup, sumsShare) = shape.OneGroupOver(tiles);
        kernels.SumTiles.Launch(stream, eachTile, share, values, tileSums.View);
        kernels.ScanTiles.Launch(stream, oneGroup, sumsShare, tileSums.View, tileSums.View.SubView(tiles, 1));
        kernels.ScanTiles.Launch(stream, eachTile, share, values, tileSums.View);
    }

    public void Dispose() => tileSums.Dispose();
}
