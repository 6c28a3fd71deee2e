using System.Globalization;

namespace Boids.Gpu;

/// <summary>A number for each axis: two in 2D, three in 3D, or one that stands for every axis.</summary>
public readonly record struct Axes
{
    /// <summary>The same number on every axis.</summary>
    public Axes(double all) => (X, Y, Z, Count) = (all, all, all, 1);

    /// <summary>Two axes. <see cref="Z"/> is zero.</summary>
    public Axes(double x, double y) => (X, Y, Z, Count) = (x, y, 0, 2);

    /// <summary>Three axes.</summary>
    public Axes(double x, double y, double z) => (X, Y, Z, Count) = (x, y, z, 3);

    /// <summary>The number on the first axis.</summary>
    public double X { get; }

    /// <summary>The number on the second axis.</summary>
    public double Y { get; }

    /// <summary>The number on the third axis.</summary>
    public double Z { get; }

    /// <summary>How many numbers were given: 1, 2 or 3.</summary>
    public int Count { get; }

    /// <summary>The number on axis 0, 1 or 2.</summary>
    public double this[int axis] => axis switch
    {
        0 => X,
        1 => Y,
        2 => Z,
        _ => throw new ArgumentOutOfRangeException(nameof(axis), axis, "An axis is 0, 1 or 2."),
    };

    /// <summary>The numbers as a scenario file spells them.</summary>
    public override string ToString() => Count switch
    {
        2 => string.Create(CultureInfo.InvariantCulture, $"[{X}, {Y}]"),
        3 => string.Create(CultureInfo.InvariantCulture, $"[{X}, {Y}, {Z}]"),
        _ => X.ToString(CultureInfo.InvariantCulture),
    };

    internal Axes Map(Func<double, double> change) => Count switch
    {
        2 => new(change(X), change(Y)),
        3 => new(change(X), change(Y), change(Z)),
        _ => new(change(X)),
    };
}
