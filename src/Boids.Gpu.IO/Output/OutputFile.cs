namespace Boids.Gpu.IO;

/// <summary>Opens and replaces the files that we write.</summary>
internal static class OutputFile
{
    /// <summary>Opens or creates a file, unbuffered and with its contents kept. Others may read it but not write.</summary>
    public static FileStream Open(string path)
    {
        var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        try
        {
            if (!file.CanSeek)
                throw new IOException("it is not a regular file");
            KeepOutOtherWriters(file);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Opens a file for a sink, which then owns it. It is closed if the sink cannot be made.</summary>
    public static Sink OpenFor(string path, Func<FileStream, Sink> make)
    {
        FileStream file = Open(path);
        try
        {
            return make(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Writes a file beside the path and then renames it, so that the path never holds a part of it.</summary>
    public static void Replace(string path, Action<FileStream> write)
    {
        path = OutputPaths.Resolve(path);
        string draft = DraftOf(path);
        var file = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        try
        {
            using (file)
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        catch
        {
            File.Delete(draft);
            throw;
        }
    }

    /// <summary>The name is fixed, so that the draft of a killed run is cleared by the next.</summary>
    public static string DraftOf(string path) => Path.Join(Path.GetDirectoryName(path), $".{Path.GetFileName(path)}.draft");

    // Only Windows enforces FileShare.Read.
    private static void KeepOutOtherWriters(FileStream file)
    {
        const int TryAgain = 11;
        try
        {
            if (OperatingSystem.IsLinux())
                file.Lock(0, 1);
        }
        catch (IOException error) when (error.HResult == TryAgain)
        {
            throw new IOException("another run is writing it", error);
        }
        catch (IOException)
        {
            // Some network file systems have no locks, which is no reason not to write.
        }
    }
}
