using System.Reflection;
using System.Text.RegularExpressions;
using Boids.Gpu.Backends.Ilgpu;
using Boids.Gpu.Kernels;
using ILGPU;
using ILGPU.Runtime.OpenCL;

namespace Boids.Gpu.Tests.Gpu;

/// <summary>
/// Lets the real OpenCL backend run on PoCL and Oclgrind. They lack the generic address space, so ILGPU hides them; the
/// shim admits them, and rewrites the places where the generated source depends on it.
/// </summary>
internal static partial class OpenCLShim
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Lazy<Context> Context = new(() => Drivers.OpenCLProblem(gpuOnly: false) is not null ? null
        : DeviceCompiler.CreateContext(builder => builder.OpenCL(device =>
            device.PlatformName is "Portable Computing Language" or "Oclgrind" && Admit(device))));

    /// <summary>A new device with a GPU's launch shapes, whose source a test may damage. Without a driver, the test skips.</summary>
    public static IlgpuDevice Open(Func<string, string> damage = null)
    {
        CLDevice device = Context.Value?.Devices.OfType<CLDevice>().FirstOrDefault();
        Assert.SkipWhen(device is null, "PoCL is not installed (Debian: pocl-opencl-icd).");
        return GpuDiscovery.Describe(
            Backend.OpenCL, 0, Context.Value, device, source => damage is null ? Rewrite(source) : damage(Rewrite(source)));
    }

    private static bool Admit(CLDevice device)
    {
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace), Hidden)
            .SetValue(device.Capabilities, true);
        return true;
    }

    /// <summary>
    /// Pointers to shared memory keep their address space, so every generic one is global. The rest is OpenCL 1.2's
    /// spelling.
    /// </summary>
    private static string Rewrite(string source) => AtomicAdd()
        .Replace(Generic().Replace(source, "global"), "atomic_add((volatile __global int*)")
        .Replace("work_group_barrier", "barrier", StringComparison.Ordinal);

    [GeneratedRegex(@"\b(__)?generic\b")]
    private static partial Regex Generic();

    [GeneratedRegex(@"atomic_fetch_add\s*\(\s*\(atomic_int\*\)")]
    private static partial Regex AtomicAdd();
}
