using ILGPU.Algorithms;

namespace Boids.Gpu.Kernels;

/// <summary>One float: the lanes of a GPU thread. A mask is zero or positive.</summary>
internal readonly struct Lane : ILanes<Lane>
{
    public readonly float Value;

    [MethodImpl(Jit.Inline)]
    private Lane(float value) => Value = value;

    public static int Count => 1;

    public static Lane IndexBits => default;

    public int Integer
    {
        [MethodImpl(Jit.Inline)]
        get => BitConverter.SingleToInt32Bits(Value);
    }

    [MethodImpl(Jit.Inline)]
    public static implicit operator Lane(float value) => new(value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator +(Lane a, Lane b) => new(a.Value + b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator -(Lane a, Lane b) => new(a.Value - b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator *(Lane a, Lane b) => new(a.Value * b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator /(Lane a, Lane b) => new(a.Value / b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator -(Lane a) => new(-a.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator <(Lane a, Lane b) => Mask(a.Value < b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator >(Lane a, Lane b) => Mask(a.Value > b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator <=(Lane a, Lane b) => Mask(a.Value <= b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator >=(Lane a, Lane b) => Mask(a.Value >= b.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator &(Lane mask, Lane other) => new(mask.Value * other.Value);

    [MethodImpl(Jit.Inline)]
    public static Lane operator |(Lane mask, Lane other) => new(mask.Value + other.Value);

    [MethodImpl(Jit.Inline)]
    public static bool Any(Lane mask) => mask.Value > 0;

    [MethodImpl(Jit.Inline)]
    public static Lane Select(Lane mask, Lane whereSet, Lane elsewhere) => new(Pick(mask.Value > 0, whereSet.Value, elsewhere.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane SelectWithin(Lane value, Lane limit, Lane within, Lane elsewhere) =>
        new(Pick(value.Value <= limit.Value, within.Value, elsewhere.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane AddWithin(Lane value, Lane limit, Lane sum, Lane term) =>
        new(sum.Value + Primitives.Within(value.Value, limit.Value, term.Value));

    [MethodImpl(Jit.Inline)]
    public static void AddFiniteWithin(Lane value, Lane limit, ref Lane sum, Lane term) => sum = AddWithin(value, limit, sum, term);

    [MethodImpl(Jit.Inline)]
    public static void AddProduct(ref Lane sum, Lane a, Lane b) => sum = MultiplyAdd(a, b, sum);

    [MethodImpl(Jit.Inline)]
    public static Lane CountWithin(Lane value, Lane limit, Lane countBits) =>
        Bits(countBits.Integer + (value.Value <= limit.Value ? 1 : 0));

    [MethodImpl(Jit.Inline)]
    public static Lane DivideWithin(Lane a, Lane value, Lane limit) =>
        new(Primitives.Within(value.Value, limit.Value, a.Value / value.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane MultiplyAdd(Lane a, Lane b, Lane c) => new(Primitives.MultiplyAdd(a.Value, b.Value, c.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane Min(Lane a, Lane b) => new(Primitives.Min(a.Value, b.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane Max(Lane a, Lane b) => new(Primitives.Max(a.Value, b.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane MinPositive(Lane a, Lane b) => Min(a, b);

    [MethodImpl(Jit.Inline)]
    public static Lane MaxPositive(Lane a, Lane b) => Max(a, b);

    [MethodImpl(Jit.Inline)]
    public static Lane Abs(Lane a) => new(XMath.Abs(a.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane Sqrt(Lane a) => new(XMath.Sqrt(a.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane Load(ref float first) => new(first);

    [MethodImpl(Jit.Inline)]
    public static void Store(Lane value, ref float first, int count) => first = value.Value;

    [MethodImpl(Jit.Inline)]
    public static Lane LoadBits(ref int first) => Bits(first);

    [MethodImpl(Jit.Inline)]
    public static void StoreBits(Lane value, ref int first, int count) => first = value.Integer;

    [MethodImpl(Jit.Inline)]
    public static Lane Bits(int value) => new(BitConverter.Int32BitsToSingle(value));

    [MethodImpl(Jit.Inline)]
    public static Lane FloorToBits(Lane a) => Bits(Primitives.Floor(a.Value));

    [MethodImpl(Jit.Inline)]
    public static Lane BitsToFloat(Lane a) => new(a.Integer);

    [MethodImpl(Jit.Inline)]
    public static Lane AddBits(Lane a, Lane b) => Bits(a.Integer + b.Integer);

    [MethodImpl(Jit.Inline)]
    public static Lane MultiplyBits(Lane a, Lane b) => Bits(a.Integer * b.Integer);

    [MethodImpl(Jit.Inline)]
    public static Lane AndBits(Lane a, Lane b) => Bits(a.Integer & b.Integer);

    [MethodImpl(Jit.Inline)]
    public static Lane XorBits(Lane a, Lane b) => Bits(a.Integer ^ b.Integer);

    [MethodImpl(Jit.Inline)]
    public static Lane ShiftBitsLeft(Lane a, int by) => Bits(a.Integer << by);

    [MethodImpl(Jit.Inline)]
    public static Lane ShiftBitsRight(Lane a, int by) => Bits(a.Integer >>> by);

    [MethodImpl(Jit.Inline)]
    public static Lane RotateBitsLeft(Lane a, int by) => Bits((a.Integer << by) | (a.Integer >>> (32 - by)));

    [MethodImpl(Jit.Inline)]
    public static void Copy<TStruct>(ref TStruct from, out TStruct to)
        where TStruct : struct => to = from;

    [MethodImpl(Jit.Inline)]
    public static Lane Element(in Lane a, int lane) => a;

    [MethodImpl(Jit.Inline)]
    public static long SumBits(Lane a) => a.Integer;

    [MethodImpl(Jit.Inline)]
    public static int LargestBits(Lane a) => a.Integer;

    [MethodImpl(Jit.Inline)]
    private static Lane Mask(bool set) => new(Pick(set, 1, 0));

    /// <summary>Both values are ready before the choice, so that a device compiler makes a select and not a branch.</summary>
    [MethodImpl(Jit.Inline)]
    private static float Pick(bool first, float a, float b) => ILGPU.Util.Utilities.Select(first, a, b);
}
