using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Boids.Gpu.Backends.Ilgpu;

/// <summary>
/// Asks the GPU drivers directly what is wrong, since ILGPU's discovery swallows their errors. It also spares a machine
/// with no GPU the time to start ILGPU.
/// </summary>
internal static unsafe class Drivers
{
    private const ulong GpuType = 1 << 2, AnyType = 0xFFFFFFFF;

    // ILGPU asks for libcuda.so and libOpenCL.so, which only development packages install.
    static Drivers() => AssemblyLoadContext.GetLoadContext(typeof(Drivers).Assembly)!.ResolvingUnmanagedDll += (_, name) =>
        Versioned(name) is string versioned && NativeLibrary.TryLoad(versioned, out nint library) ? library : 0;

    private static string Cuda => OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1";

    private static string OpenCL => OperatingSystem.IsWindows() ? "OpenCL.dll"
        : OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/OpenCL.framework/OpenCL" : "libOpenCL.so.1";

    /// <summary>The file that a plain driver installation has for a library that ILGPU asks for.</summary>
    public static string? Versioned(string name) => name switch
    {
        "cuda" or "libcuda" or "libcuda.so" => Cuda,
        "OpenCL" or "libOpenCL" or "libOpenCL.so" => OpenCL,
        _ => null,
    };

    /// <summary>Why CUDA cannot run, or null if the driver starts.</summary>
    public static string? CudaProblem()
    {
        if (!NativeLibrary.TryLoad(Cuda, out nint driver))
            return $"the NVIDIA driver ({Cuda}) is not installed, or not visible in this container";
        int error = ((delegate* unmanaged<uint, int>)NativeLibrary.GetExport(driver, "cuInit"))(0);
        if (error == 0)
            return null;
        nint text = 0;
        _ = ((delegate* unmanaged<int, nint*, int>)NativeLibrary.GetExport(driver, "cuGetErrorString"))(error, &text);
        return $"the NVIDIA driver does not start: {Marshal.PtrToStringUTF8(text)} (error {error})";
    }

    /// <summary>Why OpenCL has no device, or no GPU; null if it has one.</summary>
    public static string? OpenCLProblem(bool gpuOnly)
    {
        if (!NativeLibrary.TryLoad(OpenCL, out nint loader))
            return $"the OpenCL loader ({OpenCL}) is not installed";

        const int MostPlatforms = 16;
        nint* platforms = stackalloc nint[MostPlatforms];
        uint count = 0;
        var getPlatforms = (delegate* unmanaged<uint, nint*, uint*, int>)NativeLibrary.GetExport(loader, "clGetPlatformIDs");
        if (getPlatforms(MostPlatforms, platforms, &count) != 0 || count == 0)
            return "no OpenCL driver is installed";

        var getDevices = (delegate* unmanaged<nint, ulong, uint, nint*, uint*, int>)NativeLibrary.GetExport(loader, "clGetDeviceIDs");
        for (int platform = 0; platform < Math.Min(count, MostPlatforms); platform++)
        {
            uint devices = 0;
            if (getDevices(platforms[platform], gpuOnly ? GpuType : AnyType, 0, null, &devices) == 0 && devices > 0)
                return null;
        }

        return gpuOnly ? "no OpenCL driver has a GPU" : "no OpenCL driver has a device";
    }
}
