using System.Runtime.CompilerServices;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;

namespace Boids.Gpu.Backends.Ilgpu;

/// <summary>Corrections to the OpenCL C that ILGPU generates.</summary>
internal static class OpenCLSource
{
    /// <summary>ILGPU's barriers fence global memory only, which leaves a group's shared memory open to races.</summary>
    public static string FenceLocalMemory(string source) =>
        source.Replace("CLK_GLOBAL_MEM_FENCE", "CLK_GLOBAL_MEM_FENCE | CLK_LOCAL_MEM_FENCE", StringComparison.Ordinal);

    public static CLCompiledKernel WithSource(this CLCompiledKernel kernel, string source) =>
        new(kernel.Context, EntryPointOf(kernel), kernel.Info, source, kernel.CVersion);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_EntryPoint")]
    private static extern SeparateViewEntryPoint EntryPointOf(CLCompiledKernel kernel);
}
