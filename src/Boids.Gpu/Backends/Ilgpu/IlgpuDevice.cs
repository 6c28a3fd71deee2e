using System.Reflection;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using CompiledKernel = ILGPU.Backends.CompiledKernel;

namespace Boids.Gpu.Backends.Ilgpu;

/// <summary>An ILGPU accelerator and its compiled kernels. It lives as long as the process, so each kernel compiles once.</summary>
/// <param name="info">What to tell the user.</param>
/// <param name="open">Creates the accelerator, when it is first needed.</param>
/// <param name="shape">How launches are cut up.</param>
/// <param name="ownMemory">The device's memory, or null if it uses the host's.</param>
/// <param name="amend">Changes generated OpenCL C before it is loaded. Only tests do.</param>
internal sealed class IlgpuDevice(
    DeviceInfo info, Func<Accelerator> open, LaunchShape shape, long? ownMemory, Func<string, string>? amend = null) : ISlabDevice
{
    private readonly Lazy<Accelerator> accelerator = new(open);
    private readonly Dictionary<MethodInfo, Kernel> kernels = [];

    public DeviceInfo Info => info;

    public long? OwnMemory => ownMemory;

    public LaunchShape Shape { get; set; } = shape;

    public Accelerator Accelerator => accelerator.Value;

    /// <summary>Held while launching: an OpenCL kernel's arguments are state that every flock on the device shares.</summary>
    public Lock Launches { get; } = new();

    public long BytesFor(long boids, int planes, long cells) => DeviceFlock.Bytes(boids, planes, cells);

    public ISlabEngine Create(Scenario scenario, Slab slab) => new IlgpuEngine(this, scenario, slab);

    public KernelSet KernelsFor(Scenario scenario) => new(Load, ModelPlan.DimensionsOf(scenario), ModelPlan.VariantOf(scenario));

    public Kernel Load(MethodInfo method)
    {
        lock (Launches)
        {
            if (kernels.TryGetValue(method, out Kernel? kernel))
                return kernel;
            CompiledKernel compiled = Accelerator.CompileKernel(EntryPointDescription.FromExplicitlyGroupedKernel(method));
            if (compiled is CLCompiledKernel openCL)
                compiled = openCL.WithSource(OpenCLSource.FenceLocalMemory(amend?.Invoke(openCL.Source) ?? openCL.Source));
            try
            {
                return kernels[method] = Accelerator.LoadKernel(compiled);
            }
            catch (CLException error)
            {
                // ILGPU's exception has no message and its build log goes only to Trace. A second build gives us the log.
                var source = (CLCompiledKernel)compiled;
                CLKernel.LoadKernel((CLAccelerator)Accelerator, source.Name, source.Source, source.CVersion, out _, out _, out string? log);
                throw new InvalidOperationException(
                    $"The OpenCL driver could not build the {method.Name} kernel ({error.Error}): {log?.TrimEnd('\0').Trim()}", error);
            }
        }
    }
}
