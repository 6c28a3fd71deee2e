using ILGPU;
using ILGPU.Frontend;
using ILGPU.Frontend.Intrinsic;

namespace Boids.Gpu.Kernels;

/// <summary>The settings that the kernels must be compiled with.</summary>
internal static class DeviceCompiler
{
    // ILGPU has no fused multiply-add. A device gets a product and a sum, which its driver is free to fuse.
    static DeviceCompiler() => RemappedIntrinsics.AddRemapping(
        typeof(MathF).GetMethod(nameof(MathF.FusedMultiplyAdd))!,
        (ref InvocationContext context) => context.Method = new Func<float, float, float, float>(MultiplyThenAdd).Method);

    /// <summary>
    /// Not O2: its code placement moves a load past a store to the same address, which breaks the scan. LibDevice stays
    /// off, since it fails on the newest cards.
    /// </summary>
    public static Context CreateContext(Action<Context.Builder> addDevices) => Context.Create(builder =>
        addDevices(builder.Optimize(OptimizationLevel.O1).Inlining(InliningMode.Aggressive).DebugSymbols(DebugSymbolsMode.Disabled).EnableAlgorithms()));

    private static float MultiplyThenAdd(float a, float b, float c) => (a * b) + c;
}
