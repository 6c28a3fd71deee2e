namespace Boids.Gpu.Tool.Tests;

/// <summary>A file in memory that takes what fits and then fails as a full disk does, and can report each write.</summary>
public sealed class FakeDisk(long room = long.MaxValue) : MemoryStream
{
    public Action AfterWrite { get; set; }

    public override void Write(ReadOnlySpan<byte> buffer) => Write(buffer.ToArray(), 0, buffer.Length);

    public override void Write(byte[] buffer, int offset, int count)
    {
        int fits = (int)Math.Clamp(room - Position, 0, count);
        if (fits > 0)
            base.Write(buffer, offset, fits);
        AfterWrite?.Invoke();
        if (fits < count)
            throw new IOException("No space left on device", 28);
    }
}
