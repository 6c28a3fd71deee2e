namespace Boids.Gpu.IO;

/// <summary>How far an output had got at a checkpoint.</summary>
/// <param name="Length">Its length in bytes.</param>
/// <param name="Tail">Its last bytes, by which a file that has since been replaced is told apart.</param>
/// <param name="State">Whatever else the format needs to go on.</param>
internal sealed record OutputMark(long Length, byte[] Tail, long[] State)
{
    /// <summary>No more than the smallest GSD frame, before which may lie an index that is still changing.</summary>
    private const int TailLength = 32;

    /// <summary>The mark of an output that has yet to be made.</summary>
    public static OutputMark Unwritten { get; } = new(0, [], []);

    /// <summary>The mark at a length, where the file's position is left.</summary>
    public static OutputMark At(Stream file, long length)
    {
        byte[] tail = new byte[Math.Min(TailLength, length)];
        file.Position = length - tail.Length;
        file.ReadExactly(tail);
        return new(length, tail, []);
    }

    public bool IsIn(Stream file) => file.Length >= Length && At(file, Length).Tail.AsSpan().SequenceEqual(Tail);
}
