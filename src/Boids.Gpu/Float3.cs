namespace Boids.Gpu;

/// <summary>A vector that an <see cref="ICustomRule"/> can use on every backend. In 2D, Z comes as zero and is ignored.</summary>
/// <param name="X">The first component.</param>
/// <param name="Y">The second component.</param>
/// <param name="Z">The third component.</param>
public readonly record struct Float3(float X, float Y, float Z)
{
    /// <summary>The length.</summary>
    public float Length => Kernels.Lane.Sqrt(Dot(this)).Value;

    /// <summary>The direction; zero for zero.</summary>
    public Float3 Unit => Kernels.LaneMath.Ratio<Kernels.Lane>(1f, Length).Value * this;

    /// <summary>The sum.</summary>
    public static Float3 operator +(Float3 a, Float3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference.</summary>
    public static Float3 operator -(Float3 a, Float3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The opposite.</summary>
    public static Float3 operator -(Float3 a) => new(-a.X, -a.Y, -a.Z);

    /// <summary>A multiple.</summary>
    public static Float3 operator *(float k, Float3 a) => new(k * a.X, k * a.Y, k * a.Z);

    /// <summary>A fraction.</summary>
    public static Float3 operator /(Float3 a, float k) => new(a.X / k, a.Y / k, a.Z / k);

    /// <summary>The dot product.</summary>
    public float Dot(Float3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    /// <summary>The cross product.</summary>
    public Float3 Cross(Float3 other) => new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));
}
