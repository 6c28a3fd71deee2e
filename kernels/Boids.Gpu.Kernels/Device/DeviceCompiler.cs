using System.Reflection;
using ILGPU;
using ILGPU.Frontend;
using ILGPU.Frontend.Intrinsic;

namespace Boids.Gpu.Kernels;

/// <summary>The settings that the kernels must be compiled with.</summary>
internal static class DeviceCompiler
{
    static DeviceCompiler()
    {
        foreach (MethodInfo onDevice in typeof(DevicePrimitives).GetMethods(BindingFlags.Public | BindingFlags.Static))
        {
            MethodInfo onCpu = typeof(Primitives).GetMethod(onDevice.Name)!;
            RemappedIntrinsics.AddRemapping(onCpu, (ref InvocationContext call) => call.Method = onDevice);
        }
    }

    /// <summary>
    /// Not O2: its code placement moves a load past a store to the same address, which breaks the scan. LibDevice stays
    /// off, since it fails on the newest cards.
    /// </summary>
    public static Context CreateContext(Action<Context.Builder> addDevices) => Context.Create(builder =>
        addDevices(builder.Optimize(OptimizationLevel.O1).Inlining(InliningMode.Aggressive).DebugSymbols(DebugSymbolsMode.Disabled)
            .EnableAlgorithms()));
}
