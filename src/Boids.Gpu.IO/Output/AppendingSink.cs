namespace Boids.Gpu.IO;

/// <summary>A file that grows by whole records. If a write fails, the part that got through is cut off again.</summary>
internal abstract class AppendingSink(Stream file) : Sink
{
    private const int CachedBytes = 16 << 20;

    private long whole = long.MaxValue, released;

    protected Stream File => file;

    public override OutputMark Commit()
    {
        (file as FileStream)?.Flush(flushToDisk: true);
        return OutputMark.At(file, whole);
    }

    public override void Dispose()
    {
        using (file)
        {
            if (file.Length > whole)
                file.SetLength(whole);
        }
    }

    /// <summary>Drops all past a length, and goes on from there.</summary>
    protected void CutTo(long length)
    {
        if (file.Length > length)
            file.SetLength(length);
        file.Position = whole = length;
    }

    /// <summary>Notes that all before the file's position is whole.</summary>
    protected void EndRecord()
    {
        whole = file.Position;
        if (whole - released < CachedBytes)
            return;
        PageCache.Release(file);
        released = whole;
    }
}
