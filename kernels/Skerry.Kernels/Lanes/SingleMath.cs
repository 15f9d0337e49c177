namespace Skerry.Kernels;

/// <summary>
/// Elementary functions for any single-precision lane. The polynomials are fitted at Chebyshev points of the reduced ranges.
/// </summary>
internal static class SingleMath
{
    public const float Ln2 = 0.693147181f;
    public const float Log2E = 1.44269504f;

    private const float TwoTo23 = 8388608f;
    private const int SqrtHalfBits = 0x3F35_04F3;
    private const int OneBits = 0x3F80_0000;
    private const int MantissaBits = 0x007F_FFFF;

    /// <summary>log2 x for positive, normal, finite x, with a relative error below 4e-7. It is exactly 0 at 1.</summary>
    [MethodImpl(Inline)]
    public static T Log2<T>(T x)
        where T : struct, ISingleLane<T>
    {
        var f = Mantissa(x, out var exponent) - 1f;
        var p = T.Fma(-0.146203534f, f, 0.234209851f);
        p = T.Fma(p, f, -0.248821806f);
        p = T.Fma(p, f, 0.287075611f);
        p = T.Fma(p, f, -0.360241986f);
        p = T.Fma(p, f, 0.480924039f);
        p = T.Fma(p, f, -0.721352759f);
        p = T.Fma(p, f, 1.44269496f);
        return T.Fma(p, f, exponent);
    }

    /// <summary>2^x for x up to 127, with a relative error below 2e-7. Below -126 it is 2^-126.</summary>
    [MethodImpl(Inline)]
    public static T Exp2<T>(T x)
        where T : struct, ISingleLane<T>
    {
        // Adding 1.5 * 2^23 rounds x to an integer k, and leaves k + 127, the exponent field of 2^k, in the low bits.
        // Fma keeps ILGPU from folding (x + Round) - Round into x.
        const float Round = (1.5f * TwoTo23) + 127;
        x = T.Max(x, -126f);
        var shifted = T.Fma(x, 1f, Round);
        var r = x - (shifted - Round);
        var p = T.Fma(0.000154614475f, r, 0.00133908674f);
        p = T.Fma(p, r, 0.00961805667f);
        p = T.Fma(p, r, 0.055503571f);
        p = T.Fma(p, r, 0.240226509f);
        p = T.Fma(p, r, 0.693147188f);
        return T.Fma(p, r, 1f) * T.ShiftLeft(shifted, 23);
    }

    /// <summary>Splits positive x into m 2^exponent with m in [sqrt(1/2), sqrt 2), so that a long product needs only one log.</summary>
    [MethodImpl(Inline)]
    public static T Mantissa<T>(T x, out T exponent)
        where T : struct, ISingleLane<T>
    {
        var bits = T.AddBits(x, T.Bits(OneBits - SqrtHalfBits));
        exponent = T.AddBits(T.ShiftRight(bits, 23), TwoTo23) - (TwoTo23 + 127);
        return T.AddBits(T.AndBits(bits, T.Bits(MantissaBits)), T.Bits(SqrtHalfBits));
    }
}
