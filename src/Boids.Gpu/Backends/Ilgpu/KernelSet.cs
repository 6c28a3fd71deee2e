using System.Reflection;
using Boids.Gpu.Kernels;
using ILGPU;
using ILGPU.Runtime;
using Grid = Boids.Gpu.Kernels.Grid;

namespace Boids.Gpu.Backends.Ilgpu;

using Floats = ArrayView<float>;
using Ints = ArrayView<int>;
using Longs = ArrayView<long>;
using Queue = AcceleratorStream;

/// <summary>Every kernel that one scenario needs, typed for launching.</summary>
internal sealed class KernelSet(Func<MethodInfo, Kernel> load, Type dimensions, Type variant)
{
    public Launcher<Action<Queue, KernelConfig, Share, Floats, int, Grid, Ints, Ints, Ints>> Bin { get; } =
        new(load, typeof(CellListKernels), nameof(CellListKernels.Bin), dimensions);

    public Launcher<Action<Queue, KernelConfig, Share, Ints, Ints>> SumTiles { get; } =
        new(load, typeof(ScanKernels), nameof(ScanKernels.SumTiles));

    public Launcher<Action<Queue, KernelConfig, Share, Ints, Ints>> ScanTiles { get; } =
        new(load, typeof(ScanKernels), nameof(ScanKernels.ScanTiles));

    public Launcher<Action<Queue, KernelConfig, Share, Ints, Ints, Ints, Ints, Ints, Ints>> Scatter { get; } =
        new(load, typeof(CellListKernels), nameof(CellListKernels.Scatter));

    public Launcher<Action<Queue, KernelConfig, Share, Ints, Ints, Ints, Ints, Floats, int, int, Floats, Ints>> Order { get; } =
        new(load, typeof(CellListKernels), nameof(CellListKernels.Order));

    public Launcher<Action<Queue, KernelConfig, Share, Floats, Ints, Ints, int, Grid, Model, RandomStream, Floats, Ints>> Steer { get; } =
        new(load, typeof(SteerKernel), nameof(SteerKernel.Steer), dimensions, variant);

    public Launcher<Action<Queue, KernelConfig, Share, Floats, Ints, Slice, int, Model, Longs>> Survey { get; } =
        new(load, typeof(MetricKernels), nameof(MetricKernels.Survey), dimensions);

    public Launcher<Action<Queue, KernelConfig, Share, Floats, Ints, Slice, int, Model, Longs, int, int, Longs>> Tally { get; } =
        new(load, typeof(MetricKernels), nameof(MetricKernels.Tally), dimensions);

    public Launcher<Action<Queue, KernelConfig, Longs, int, int, Longs, int>> Reduce { get; } =
        new(load, typeof(MetricKernels), nameof(MetricKernels.Reduce));

    public Launcher<Action<Queue, KernelConfig, Share, Floats, int, int, int, Floats, Ints>> Import { get; } =
        new(load, typeof(FrameKernels), nameof(FrameKernels.Import));

    public Launcher<Action<Queue, KernelConfig, Share, Floats, int, int, int, Floats, Ints>> Export { get; } =
        new(load, typeof(FrameKernels), nameof(FrameKernels.Export));

    public Launcher<Action<Queue, KernelConfig, Share, Floats, int, int, int, int, Floats>> ImportTraits { get; } =
        new(load, typeof(FrameKernels), nameof(FrameKernels.ImportTraits));

    public Launcher<Action<Queue, KernelConfig, Share, Floats, int, int, int, int, Floats, Ints>> ExportTraits { get; } =
        new(load, typeof(FrameKernels), nameof(FrameKernels.ExportTraits));

    public Launcher<Action<Queue, KernelConfig, Share, Floats, Ints, Slice, int, Habitat, Longs>> TallyTraits { get; } =
        new(load, typeof(MetricKernels), nameof(MetricKernels.TallyTraits));

    public Launcher<Action<Queue, KernelConfig, Share, Ints, Ints, Ints>> ByRow { get; } =
        new(load, typeof(FrameKernels), nameof(FrameKernels.ByRow));

    public Launcher<Action<Queue, KernelConfig, Share, Floats, Ints, int, int, Grid, CellRange, Ints, Ints, int>> Pack { get; } =
        new(load, typeof(SlabKernels), nameof(SlabKernels.Pack), dimensions);

    public Launcher<Action<Queue, KernelConfig, Share, Ints, int, int, int, Floats, Ints>> Unpack { get; } =
        new(load, typeof(SlabKernels), nameof(SlabKernels.Unpack));
}

/// <summary>A kernel, compiled when it is first launched.</summary>
internal sealed class Launcher<TLaunch>(Func<MethodInfo, Kernel> load, Type owner, string name, params Type[] typeArguments)
    where TLaunch : Delegate
{
    public TLaunch Launch => field ??= load(Method).CreateLauncherDelegate<TLaunch>();

    private MethodInfo Method =>
        typeArguments.Length == 0 ? owner.GetMethod(name)! : owner.GetMethod(name)!.MakeGenericMethod(typeArguments);
}
