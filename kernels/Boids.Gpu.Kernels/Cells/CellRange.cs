namespace Boids.Gpu.Kernels;

/// <summary>The cells [First, End). If End is the smaller, it is every cell but [End, First).</summary>
internal readonly struct CellRange(int first, int end)
{
    public readonly int First = first, End = end;

    public static CellRange All => new(0, int.MaxValue);

    [MethodImpl(Jit.Inline)]
    public bool Has(int cell) => First <= End ? cell >= First && cell < End : cell >= First || cell < End;

    /// <summary>Whether it has any cell from one to another, both included.</summary>
    [MethodImpl(Jit.Inline)]
    public bool Meets(int lowest, int highest) => First <= End ? highest >= First && lowest < End : highest >= First || lowest < End;
}
