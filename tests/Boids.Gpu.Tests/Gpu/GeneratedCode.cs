using System.Reflection;
using Boids.Gpu.Kernels;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Boids.Gpu.Tests.Gpu;

/// <summary>Compiles kernels for GPUs that are not there.</summary>
internal static class GeneratedCode
{
    private static readonly Context Context = DeviceCompiler.CreateContext(_ => { });
    private static readonly PTXBackend Ptx = new(Context, CudaArchitecture.SM_75, CudaInstructionSet.ISA_70, nvvmAPI: null);

    private static readonly CLBackend OpenCL = new(
        Context, new CLCapabilityContext(float16: false, float64: false, genericAddressSpace: true, int64_Atomics: false, subGroups: false),
        CLDeviceVendor.Other, CLCVersion.CL20);

    /// <summary>Every variant of every kernel, found by reflection so that a new one cannot be forgotten.</summary>
    public static IReadOnlyDictionary<string, MethodInfo> Kernels { get; } = typeof(Share).Assembly.GetTypes()
        .Where(type => type.Name.EndsWith("Kernel", StringComparison.Ordinal) || type.Name.EndsWith("Kernels", StringComparison.Ordinal))
        .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
        .SelectMany(method => method.IsGenericMethod ? Choices(method.GetGenericArguments()).Select(method.MakeGenericMethod) : [method])
        .ToDictionary(method => string.Join(' ', [method.Name, .. method.GetGenericArguments().Select(Spell)]));

    public static string ToPtx(MethodInfo kernel) => ((PTXCompiledKernel)Compile(Ptx, kernel)).PTXAssembly;

    public static string ToOpenCL(MethodInfo kernel) => ((CLCompiledKernel)Compile(OpenCL, kernel)).Source;

    private static ILGPU.Backends.CompiledKernel Compile(ILGPU.Backends.Backend backend, MethodInfo kernel) =>
        backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(kernel), KernelSpecialization.Empty);

    private static IEnumerable<Type[]> Choices(Type[] parameters) => parameters.Aggregate(
        (IEnumerable<Type[]>)[[]], (chosen, parameter) => chosen.SelectMany(
            some => Choices(parameter).Select(one => (Type[])[.. some, one])));

    private static IEnumerable<Type> Choices(Type parameter) => parameter.GetGenericParameterConstraints().Contains(typeof(IVariant))
        ? Choices(typeof(Variant<,>).GetGenericArguments()).Select(typeof(Variant<,>).MakeGenericType)
        : parameter.GetGenericParameterConstraints().Contains(typeof(IOwnRule)) ? [typeof(NoOwnRule)]
        : [typeof(No), typeof(Yes)];

    private static string Spell(Type type) => type.IsGenericType ? string.Join('/', type.GetGenericArguments().Select(Spell)) : type.Name;
}
