using System.Runtime.InteropServices;

namespace Boids.Gpu.IO;

/// <summary>Puts the file system's errors into plain words.</summary>
internal static class FileProblem
{
    private const int UnixDiskFull = 28, WindowsDiskFull = unchecked((int)0x80070070);

    public static bool Is(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>The cause, as a clause with no full stop.</summary>
    public static string Describe(Exception error) => error switch
    {
        FileNotFoundException => "there is no such file",
        DirectoryNotFoundException => "its folder does not exist",
        PathTooLongException => "its name is too long",
        UnauthorizedAccessException => "permission is denied",
        IOException { HResult: UnixDiskFull or WindowsDiskFull } => "the disk is full",
        // On Unix this is errno, whose own text does not repeat the path.
        IOException { HResult: > 0 } => Marshal.GetPInvokeErrorMessage(error.HResult).ToLowerInvariant(),
        _ => error.Message.TrimEnd('.'),
    };

    /// <summary>Opens a file that another process may still be writing.</summary>
    /// <exception cref="BadInputException">It cannot be opened.</exception>
    public static FileStream OpenToRead(string path)
    {
        if (Directory.Exists(path))
            throw new BadInputException($"Cannot read {path}: it is a folder. Name a file.");
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        }
        catch (Exception error) when (Is(error) || error is ArgumentException)
        {
            throw new BadInputException($"Cannot read {path}: {Describe(error)}.", error);
        }
    }
}
