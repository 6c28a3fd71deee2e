namespace Boids.Gpu;

/// <summary>What steps the flock.</summary>
public enum Backend
{
    /// <summary>CUDA, else OpenCL, else <see cref="Simd"/>; the reference for a sequential update.</summary>
    Auto,

    /// <summary>The ILGPU kernels on an NVIDIA GPU.</summary>
    Cuda,

    /// <summary>The ILGPU kernels on an OpenCL device.</summary>
    OpenCL,

    /// <summary>The same rules on the CPU's vector units and threads.</summary>
    Simd,

    /// <summary>The ILGPU kernels on ILGPU's CPU accelerator, which is for checking and debugging.</summary>
    Cpu,

    /// <summary>Float64 arithmetic over all pairs: slow, and simple enough to check by eye.</summary>
    Reference,
}

/// <summary>Where a simulation runs. None of this changes the result on a CPU.</summary>
public sealed record SimulationOptions
{
    /// <summary>The backend to use.</summary>
    public Backend Backend { get; init; }

    /// <summary>How many CPU threads to use. Null means one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>Which of the backend's GPUs to use, by <see cref="DeviceInfo.Index"/>. The best comes first.</summary>
    public int Device { get; init; }

    /// <summary>The vector width of <see cref="Backend.Simd"/>: 128, 256 or 512. Null means the CPU's widest.</summary>
    public int? VectorBits { get; init; }
}

/// <summary>A device that a backend can run on, or the reason why the backend has none.</summary>
/// <param name="Backend">The backend.</param>
/// <param name="Index">The device's number among the backend's devices.</param>
/// <param name="Available">Whether a simulation can run on it.</param>
/// <param name="Description">What the device is, or what is missing.</param>
public sealed record DeviceInfo(Backend Backend, int Index, bool Available, string Description);
