namespace Boids.Gpu.Kernels;

/// <summary>
/// The numbers that the rules are written in: one float on a GPU, a vector of floats on a CPU, a boid to a lane.
/// Every operation is exactly rounded, so each lane gets the same bits at any width.
/// </summary>
/// <remarks>
/// Comparisons give a mask, which only the operators and methods that take a mask understand. Members with
/// <c>Bits</c> in their name treat each lane as a 32-bit integer.
/// </remarks>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2, … as integers.</summary>
    static abstract T IndexBits { get; }

    static abstract implicit operator T(float value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator <(T a, T b);

    static abstract T operator >(T a, T b);

    static abstract T operator <=(T a, T b);

    static abstract T operator >=(T a, T b);

    static abstract T operator &(T mask, T other);

    static abstract T operator |(T mask, T other);

    static abstract bool Any(T mask);

    static abstract T Select(T mask, T whereSet, T elsewhere);

    // The hot loop's operations take a comparison's operands and not its mask: the JIT then shares one comparison between
    // them in a mask register, which it does not do for a mask kept in a struct.

    /// <summary>One value where value ≤ limit, and another elsewhere.</summary>
    static abstract T SelectWithin(T value, T limit, T within, T elsewhere);

    /// <summary>The sum, plus the term where value ≤ limit. The sum must not be −0.</summary>
    static abstract T AddWithin(T value, T limit, T sum, T term);

    /// <summary><see cref="AddWithin"/> for a term that is finite, which takes fewer operations on some CPUs.</summary>
    static abstract void AddFiniteWithin(T value, T limit, ref T sum, T term);

    /// <summary>Adds a·b to the sum, rounded once. Unlike an assignment, this keeps the sum in one register.</summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    /// <summary>The integer count, plus one where value ≤ limit.</summary>
    static abstract T CountWithin(T value, T limit, T countBits);

    /// <summary>a / value where value ≤ limit, and zero elsewhere.</summary>
    static abstract T DivideWithin(T a, T value, T limit);

    /// <summary>a·b + c, rounded once on every CPU.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    /// <summary><see cref="Min"/> of numbers that are not negative. Some CPUs compare them twice as fast, as integers.</summary>
    static abstract T MinPositive(T a, T b);

    static abstract T MaxPositive(T a, T b);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    static abstract T Load(ref float first);

    /// <summary>Writes the first <paramref name="count"/> lanes.</summary>
    static abstract void Store(T value, ref float first, int count);

    static abstract T LoadBits(ref int first);

    static abstract void StoreBits(T value, ref int first, int count);

    static abstract T Bits(int value);

    /// <summary>The floor of a value within ±2³¹, as an integer.</summary>
    static abstract T FloorToBits(T a);

    static abstract T BitsToFloat(T a);

    static abstract T AddBits(T a, T b);

    static abstract T MultiplyBits(T a, T b);

    static abstract T AndBits(T a, T b);

    static abstract T XorBits(T a, T b);

    static abstract T ShiftBitsLeft(T a, int by);

    static abstract T RotateBitsLeft(T a, int by);

    /// <summary>Shifts zeros in.</summary>
    static abstract T ShiftBitsRight(T a, int by);

    /// <summary>Assigns a struct of lanes, in a way that lets its fields stay in registers.</summary>
    static abstract void Copy<TStruct>(ref TStruct from, out TStruct to)
        where TStruct : struct;

    static abstract Lane Element(in T a, int lane);

    static abstract long SumBits(T a);

    static abstract int LargestBits(T a);
}
