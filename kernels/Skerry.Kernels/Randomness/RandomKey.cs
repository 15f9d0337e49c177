namespace Skerry.Kernels;

/// <summary>
/// Names the random numbers of one sweep of one rung of one chain. They come from Philox4x32-10 (Salmon et al. 2011), a pure function of
/// this key, a purpose, an item and a position, so they do not depend on who draws them or when, and there is no generator to save.
/// </summary>
internal readonly struct RandomKey
{
    /// <summary>The purpose that the ladder keeps for its swaps. A sampler numbers its own from 0.</summary>
    public const int SwapPurpose = 255;

    public const int MostChains = 65_535;
    public const int MostRungs = 255;

    private const long Multiplier0 = 0xD251_1F53;
    private const long Multiplier1 = 0xCD9E_8D57;
    private const long Weyl0 = 0x9E37_79B9;
    private const long Weyl1 = 0xBB67_AE85;
    private const long Low32 = 0xFFFF_FFFF;
    private const long OneBits = 0x3FF0_0000_0000_0000;

    private readonly long seed;
    private readonly long stream;
    private readonly long sweep;

    [MethodImpl(Inline)]
    public RandomKey(long seed, int chain = 0, int rung = 0, int sweep = 0)
    {
        this.seed = seed;
        stream = ((long)chain << 16) | ((long)rung << 8);
        this.sweep = sweep;
    }

    /// <summary>A stream of its own for one item, such as a sample or a cluster. No two draws may share both numbers.</summary>
    [MethodImpl(Inline)]
    public RandomStream Stream(int purpose, int item = 0) => new(this, purpose, item);

    /// <summary>The first uniform of the streams of items <paramref name="firstItem"/>, <paramref name="firstItem"/> + 1, ...</summary>
    [MethodImpl(Inline)]
    public T Uniform<T>(int purpose, int firstItem)
        where T : struct, ILane<T>
    {
        Block(purpose, T.Sequence(firstItem), 0, out var bits, out _);
        return ToUniform(bits);
    }

    /// <summary>The block at one position of the streams of a lane of items, as twice 64 random bits.</summary>
    [MethodImpl(Inline)]
    internal void Block<T>(int purpose, T items, int position, out T first, out T second)
        where T : struct, ILane<T>
    {
        // Adding 2^52 leaves a whole number in the low bits. The high bits of every word are ignored until the end.
        Philox(
            T.Bits(position), T.Fma(items, 1.0, 4503599627370496.0), T.Bits(sweep), T.Bits(stream | (uint)purpose), seed,
            out first, out second);
    }

    /// <summary>The block at one position of a stream, as two uniforms.</summary>
    [MethodImpl(Hot)]
    internal double Block(int purpose, int item, int position, out double second)
    {
        Philox(position, item, sweep, stream | (uint)purpose, seed, out var high, out var low);
        second = ToUniform(Scalar.Bits(low)).Value;
        return ToUniform(Scalar.Bits(high)).Value;
    }

    /// <summary>Ten rounds in integer registers. The four output words come two to a long, the earlier in the high half.</summary>
    [MethodImpl(Inline)]
    internal static void Philox(long c0, long c1, long c2, long c3, long key, out long first, out long second)
    {
        var k0 = key;
        var k1 = key >>> 32;
        for (var round = 0; round < 10; round++, k0 += Weyl0, k1 += Weyl1)
        {
            var p0 = Intrinsics.MultiplyUnsigned(c0 & Low32, Multiplier0);
            var p1 = Intrinsics.MultiplyUnsigned(c2 & Low32, Multiplier1);
            c0 = (p1 >>> 32) ^ c1 ^ k0;
            c1 = p1;
            c2 = (p0 >>> 32) ^ c3 ^ k1;
            c3 = p0;
        }

        first = (c0 << 32) ^ (c1 & Low32);
        second = (c2 << 32) ^ (c3 & Low32);
    }

    /// <summary>The same rounds on a lane of counters.</summary>
    [MethodImpl(Inline)]
    private static void Philox<T>(T c0, T c1, T c2, T c3, long key, out T first, out T second)
        where T : struct, ILane<T>
    {
        var k0 = key;
        var k1 = key >>> 32;
        for (var round = 0; round < 10; round++, k0 += Weyl0, k1 += Weyl1)
        {
            var p0 = T.MultiplyLowBits(c0, T.Bits(Multiplier0));
            var p1 = T.MultiplyLowBits(c2, T.Bits(Multiplier1));
            c0 = T.XorBits(T.ShiftRight(p1, 32), T.XorBits(c1, T.Bits(k0)));
            c2 = T.XorBits(T.ShiftRight(p0, 32), T.XorBits(c3, T.Bits(k1)));
            c1 = p1;
            c3 = p0;
        }

        first = T.XorBits(T.ShiftLeft(c0, 32), T.AndBits(c1, T.Bits(Low32)));
        second = T.XorBits(T.ShiftLeft(c2, 32), T.AndBits(c3, T.Bits(Low32)));
    }

    /// <summary>The top 52 bits as the middle of one of 2^52 equal cells of (0, 1), so never 0 or 1.</summary>
    [MethodImpl(Inline)]
    internal static T ToUniform<T>(T bits)
        where T : struct, ILane<T> => T.XorBits(T.ShiftRight(bits, 12), T.Bits(OneBits)) - 0.9999999999999999;
}
