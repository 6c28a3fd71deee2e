namespace Boids.Gpu.Kernels;

/// <summary>
/// The table of cells. Rows and layers are at least the reach thick; columns are narrower, since a run of them is one
/// range of slots however many there are. On each axis a cell is <c>floor(clamp((p − origin)·scale)) &amp; mask</c>:
/// the mask folds a vast or open world onto a small table, where far boids share cells and fail the distance test.
/// </summary>
/// <remarks>Flat and of 4-byte fields, as a kernel parameter must be.</remarks>
internal struct Grid
{
    public int Columns, Rows, Layers;

    /// <summary>How many columns either side of a boid's own cover its reach.</summary>
    public int ColumnReach;

    /// <summary>1 if the table's opposite edges adjoin: the world is periodic or folded.</summary>
    public int Wraps;

    public float OriginX, OriginY, OriginZ;
    public float ScaleX, ScaleY, ScaleZ;
    public float FirstX, FirstY, FirstZ;
    public float LastX, LastY, LastZ;
    public int MaskX, MaskY, MaskZ;

    public readonly int Cells => Columns * Rows * Layers;

    [MethodImpl(Jit.Inline)]
    public readonly T Column<T>(T x)
        where T : unmanaged, ILanes<T> => Place(x, OriginX, ScaleX, FirstX, LastX, MaskX);

    [MethodImpl(Jit.Inline)]
    public readonly T Row<T>(T y)
        where T : unmanaged, ILanes<T> => Place(y, OriginY, ScaleY, FirstY, LastY, MaskY);

    [MethodImpl(Jit.Inline)]
    public readonly T Layer<T>(T z)
        where T : unmanaged, ILanes<T> => Place(z, OriginZ, ScaleZ, FirstZ, LastZ, MaskZ);

    /// <summary>The cell's number, as integer lanes: columns run fastest, then rows, then layers.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly T Cell<T, T3D>(in Vec<T, T3D> position)
        where T : unmanaged, ILanes<T>
        where T3D : struct, IFlag
    {
        T row = Row(position.Y);
        if (T3D.On)
            row = T.AddBits(row, T.MultiplyBits(Layer(position.Z), T.Bits(Rows)));
        return T.AddBits(Column(position.X), T.MultiplyBits(row, T.Bits(Columns)));
    }

    [MethodImpl(Jit.Inline)]
    private static T Place<T>(T coordinate, float origin, float scale, float first, float last, int mask)
        where T : unmanaged, ILanes<T> =>
        T.AndBits(T.FloorToBits(LaneMath.Clamp<T>((coordinate - origin) * scale, first, last)), T.Bits(mask));
}
