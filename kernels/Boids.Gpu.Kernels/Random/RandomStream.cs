namespace Boids.Gpu.Kernels;

/// <summary>
/// The random numbers of one step. Each is a function of (seed, id, step, draw), so it does not matter who computes it
/// or when. The function is Threefry-2x32 with 20 rounds (Salmon et al. 2011), which needs no wide multiply.
/// </summary>
internal readonly struct RandomStream(long seed, long step)
{
    private const int KeyParity = 0x1BD11BDA;
    private const int DrawBits = 8;

    /// <summary>An odd multiplier, so that nearby seeds and draws do not share keys.</summary>
    private const int Spread = unchecked((int)0x9E3779B9);

    // The counter is (id, low half of the step); the step's high half and the draw go into the key.
    private readonly int keyLow = (int)seed;
    private readonly int keyHigh = (int)(seed >> 32) ^ (((int)(step >> 32) << DrawBits) * Spread);
    private readonly int stepLow = (int)step;

    public static float Uniform(long seed, int id, long step, Draw draw) => new RandomStream(seed, step).Uniform(Lane.Bits(id), draw).Value;

    /// <summary>The numbers of consecutive ids.</summary>
    [MethodImpl(Jit.Entry)]
    public void Fill(Span<float> numbers, int firstId, Draw draw)
    {
        for (int at = 0; at < numbers.Length; at += Lanes128.Count)
        {
            Lanes128 ids = Lanes128.AddBits(Lanes128.IndexBits, Lanes128.Bits(firstId + at));
            Lanes128.Store(Uniform(ids, draw), ref numbers[at], numbers.Length - at);
        }
    }

    /// <summary>A number in [0, 1), a multiple of 2⁻²⁴, for each id.</summary>
    [MethodImpl(Jit.Inline)]
    public T Uniform<T>(in T idBits, Draw draw)
        where T : unmanaged, ILanes<T>
    {
        T bits = Threefry(idBits, T.Bits(stepLow), keyLow, keyHigh ^ ((int)draw * Spread));
        return T.BitsToFloat(T.ShiftBitsRight(bits, 8)) * (1f / (1 << 24));
    }

    /// <summary>The first word of the generator's output.</summary>
    [MethodImpl(Jit.Stage)]
    public static T Threefry<T>(T a, T b, int key0, int key1)
        where T : unmanaged, ILanes<T>
    {
        int key2 = key0 ^ key1 ^ KeyParity;
        AddKey(ref a, ref b, key0, key1);
        FourRounds(ref a, ref b, 13, 15, 26, 6);
        AddKey(ref a, ref b, key1, key2 + 1);
        FourRounds(ref a, ref b, 17, 29, 16, 24);
        AddKey(ref a, ref b, key2, key0 + 2);
        FourRounds(ref a, ref b, 13, 15, 26, 6);
        AddKey(ref a, ref b, key0, key1 + 3);
        FourRounds(ref a, ref b, 17, 29, 16, 24);
        AddKey(ref a, ref b, key1, key2 + 4);
        FourRounds(ref a, ref b, 13, 15, 26, 6);
        return T.AddBits(a, T.Bits(key2));
    }

    [MethodImpl(Jit.Inline)]
    private static void AddKey<T>(ref T a, ref T b, int toA, int toB)
        where T : unmanaged, ILanes<T>
    {
        a = T.AddBits(a, T.Bits(toA));
        b = T.AddBits(b, T.Bits(toB));
    }

    [MethodImpl(Jit.Inline)]
    private static void FourRounds<T>(ref T a, ref T b, int first, int second, int third, int fourth)
        where T : unmanaged, ILanes<T>
    {
        Round(ref a, ref b, first);
        Round(ref a, ref b, second);
        Round(ref a, ref b, third);
        Round(ref a, ref b, fourth);
    }

    [MethodImpl(Jit.Inline)]
    private static void Round<T>(ref T a, ref T b, int rotation)
        where T : unmanaged, ILanes<T>
    {
        a = T.AddBits(a, b);
        b = T.XorBits(T.RotateBitsLeft(b, rotation), a);
    }
}
