using System.Runtime.Intrinsics;

namespace Boids.Gpu.Kernels;

/// <summary>A 512-bit vector of floats. The build stamps the other widths out of the widest one's source.</summary>
internal struct Lanes512 : ILanes<Lanes512>
{
    private const bool HasMaskRegisters = 512 > 256;

    private Vector512<float> floats;

    [MethodImpl(Jit.Inline)]
    private Lanes512(Vector512<float> floats) => this.floats = floats;

    public static int Count => Vector512<float>.Count;

    public static Lanes512 IndexBits
    {
        [MethodImpl(Jit.Inline)]
        get => new(Vector512<int>.Indices.AsSingle());
    }

    [MethodImpl(Jit.Inline)]
    public static implicit operator Lanes512(float value) => new(Vector512.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.floats + b.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.floats - b.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.floats * b.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.floats / b.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 a) => new(-a.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator <(Lanes512 a, Lanes512 b) => new(Vector512.LessThan(a.floats, b.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator >(Lanes512 a, Lanes512 b) => new(Vector512.GreaterThan(a.floats, b.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator <=(Lanes512 a, Lanes512 b) => new(Vector512.LessThanOrEqual(a.floats, b.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator >=(Lanes512 a, Lanes512 b) => new(Vector512.GreaterThanOrEqual(a.floats, b.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator &(Lanes512 mask, Lanes512 other) => new(mask.floats & other.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator |(Lanes512 mask, Lanes512 other) => new(mask.floats | other.floats);

    [MethodImpl(Jit.Inline)]
    public static bool Any(Lanes512 mask) => mask.floats.ExtractMostSignificantBits() != 0;

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whereSet, Lanes512 elsewhere) =>
        new(Vector512.ConditionalSelect(mask.floats, whereSet.floats, elsewhere.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 SelectWithin(Lanes512 value, Lanes512 limit, Lanes512 within, Lanes512 elsewhere) =>
        new(Vector512.ConditionalSelect(Vector512.LessThanOrEqual(value.floats, limit.floats), within.floats, elsewhere.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 AddWithin(Lanes512 value, Lanes512 limit, Lanes512 sum, Lanes512 term) => new(HasMaskRegisters
        ? Vector512.ConditionalSelect(Vector512.LessThanOrEqual(value.floats, limit.floats), sum.floats + term.floats, sum.floats)
        : sum.floats + (Vector512.LessThanOrEqual(value.floats, limit.floats) & term.floats));

    [MethodImpl(Jit.Inline)]
    public static void AddFiniteWithin(Lanes512 value, Lanes512 limit, ref Lanes512 sum, Lanes512 term) => sum.floats = HasMaskRegisters
        ? Vector512.ConditionalSelect(Vector512.LessThanOrEqual(value.floats, limit.floats), sum.floats + term.floats, sum.floats)
        : Vector512.FusedMultiplyAdd(
            Vector512.LessThanOrEqual(value.floats, limit.floats) & Vector512<float>.One, term.floats, sum.floats);

    [MethodImpl(Jit.Inline)]
    public static void AddProduct(ref Lanes512 sum, Lanes512 a, Lanes512 b) =>
        sum.floats = Vector512.FusedMultiplyAdd(a.floats, b.floats, sum.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 CountWithin(Lanes512 value, Lanes512 limit, Lanes512 countBits)
    {
        Vector512<int> count = countBits.floats.AsInt32();
        return new((HasMaskRegisters
            ? Vector512.ConditionalSelect(
                Vector512.LessThanOrEqual(value.floats, limit.floats).AsInt32(), count + Vector512<int>.One, count)
            : count - Vector512.LessThanOrEqual(value.floats, limit.floats).AsInt32()).AsSingle());
    }

    [MethodImpl(Jit.Inline)]
    public static Lanes512 DivideWithin(Lanes512 a, Lanes512 value, Lanes512 limit) => new(HasMaskRegisters
        ? Vector512.ConditionalSelect(Vector512.LessThanOrEqual(value.floats, limit.floats), a.floats / value.floats, Vector512<float>.Zero)
        : (a.floats / value.floats) & Vector512.LessThanOrEqual(value.floats, limit.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) => new(Vector512.FusedMultiplyAdd(a.floats, b.floats, c.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a.floats, b.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.floats, b.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MinPositive(Lanes512 a, Lanes512 b) => new(Vector512.Min(a.floats.AsInt32(), b.floats.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MaxPositive(Lanes512 a, Lanes512 b) => new(Vector512.Max(a.floats.AsInt32(), b.floats.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.floats));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Load(ref float first) => new(Vector512.LoadUnsafe(ref first));

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes512 value, ref float first, int count)
    {
        if (count >= Count)
            value.floats.StoreUnsafe(ref first);
        else
            StoreSome(value.floats, ref first, count);
    }

    [MethodImpl(Jit.Inline)]
    public static Lanes512 LoadBits(ref int first) => new(Vector512.LoadUnsafe(ref first).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static void StoreBits(Lanes512 value, ref int first, int count) => Store(value, ref Unsafe.As<int, float>(ref first), count);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Bits(int value) => new(Vector512.Create(value).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 FloorToBits(Lanes512 a) => new(Vector512.ConvertToInt32Native(Vector512.Floor(a.floats)).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 BitsToFloat(Lanes512 a) => new(Vector512.ConvertToSingle(a.floats.AsInt32()));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 AddBits(Lanes512 a, Lanes512 b) => new((a.floats.AsInt32() + b.floats.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MultiplyBits(Lanes512 a, Lanes512 b) => new((a.floats.AsInt32() * b.floats.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 AndBits(Lanes512 a, Lanes512 b) => new(a.floats & b.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 XorBits(Lanes512 a, Lanes512 b) => new(a.floats ^ b.floats);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 ShiftBitsLeft(Lanes512 a, int by) => new((a.floats.AsInt32() << by).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 ShiftBitsRight(Lanes512 a, int by) => new((a.floats.AsInt32() >>> by).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 RotateBitsLeft(Lanes512 a, int by) =>
        new(((a.floats.AsInt32() << by) | (a.floats.AsInt32() >>> (32 - by))).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static void Copy<TStruct>(ref TStruct from, out TStruct to)
        where TStruct : struct => Registers<Lanes512, TStruct>.Copy(ref from, out to);

    [MethodImpl(Jit.Inline)]
    public static Lane Element(in Lanes512 a, int lane) => Unsafe.Add(ref Unsafe.As<Lanes512, float>(ref Unsafe.AsRef(in a)), lane);

    [MethodImpl(Jit.Inline)]
    public static long SumBits(Lanes512 a) =>
        Vector512.Sum(Vector512.WidenLower(a.floats.AsInt32()) + Vector512.WidenUpper(a.floats.AsInt32()));

    [MethodImpl(Jit.Inline)]
    public static int LargestBits(Lanes512 a)
    {
        int largest = int.MinValue;
        for (int lane = 0; lane < Count; lane++)
            largest = Math.Max(largest, a.floats.AsInt32()[lane]);
        return largest;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void StoreSome(Vector512<float> floats, ref float first, int count)
    {
        for (int lane = 0; lane < count; lane++)
            Unsafe.Add(ref first, lane) = floats[lane];
    }
}
