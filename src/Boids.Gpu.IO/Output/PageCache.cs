using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Boids.Gpu.IO;

/// <summary>
/// Keeps a growing file from filling Linux's page cache. Each frame then reuses the pages of an earlier one, which on
/// a virtual machine costs a fraction of the CPU time of memory that has never been touched.
/// </summary>
internal static class PageCache
{
    private const int DontNeed = 4;

    /// <summary>Starts writing the file out, and frees the pages that are on the disk already. It is only a hint.</summary>
    public static void Release(Stream stream)
    {
        if (OperatingSystem.IsLinux() && Environment.Is64BitProcess && stream is FileStream file)
            _ = Advise(file.SafeFileHandle, 0, 0, DontNeed);
    }

    [DllImport("libc", EntryPoint = "posix_fadvise")]
    private static extern int Advise(SafeFileHandle file, long offset, long length, int advice);
}
