namespace Skerry.Kernels;

/// <summary>
/// Elementary functions for any lane, within about one unit in the last place and with the same bits wherever Fma is fused.
/// Kernels use these in place of <see cref="Math"/>, whose CUDA forms in ILGPU are slow and inexact.
/// The polynomials are Chebyshev interpolants on the reduced ranges.
/// </summary>
internal static class LaneMath
{
    public const double Log2Pi = 1.8378770664093456;

    /// <summary>Stands for log 0 where an infinity could turn into NaN.</summary>
    public const double LogZero = -1e300;

    private const double Ln2High = 0.6931471805599453;
    private const double Ln2Low = 2.3190468138462996e-17;

    /// <summary>The first 32 bits of ln 2, whose product with an exponent is exact even where it is not fused, and the rest.</summary>
    private const double Ln2Head = 0.6931471803691238;
    private const double Ln2Tail = 1.9082149292705877e-10;

    private const double TwoTo52 = 4503599627370496.0;
    private const long SqrtHalfBits = 0x3FE6_A09E_667F_3BCD;
    private const long OneBits = 0x3FF0_0000_0000_0000;
    private const long MantissaBits = 0x000F_FFFF_FFFF_FFFF;

    /// <summary>exp x for x up to 709; zero below -708.</summary>
    [MethodImpl(Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILane<T>
    {
        // Adding 1.5 * 2^52 rounds x / ln 2 to an integer k, and leaves k + 1023, the exponent field of 2^k, in the low bits.
        const double Round = (1.5 * TwoTo52) + 1023;
        var shifted = T.Fma(x, 1.4426950408889634, Round);
        var k = shifted - Round;
        var r = T.Fma(k, -Ln2Tail, T.Fma(k, -Ln2Head, x));
        var p = T.Fma(2.510038549551032e-08, r, 2.7620088445409746e-07);
        p = T.Fma(p, r, 2.7557268459997064e-06);
        p = T.Fma(p, r, 2.4801521295954376e-05);
        p = T.Fma(p, r, 0.00019841269863053618);
        p = T.Fma(p, r, 0.0013888888917213717);
        p = T.Fma(p, r, 0.008333333333330062);
        p = T.Fma(p, r, 0.04166666666662413);
        p = T.Fma(p, r, 0.16666666666666669);
        p = T.Fma(p, r, 0.5000000000000001);
        p = T.Fma(T.Fma(p, r, 1.0), r, 1.0);
        return T.IfLess(x, -708.0, 0.0, p * T.ShiftLeft(shifted, 52));
    }

    /// <summary>log x for positive, normal, finite x. Zero gives about -709, not an infinity.</summary>
    [MethodImpl(Inline)]
    public static T Log<T>(T x)
        where T : struct, ILane<T>
    {
        var f = Mantissa(x, out var exponent) - 1.0;
        var s = f / (f + 2.0);
        var z = s * s;
        var p = T.Fma(0.14616585424888623, z, 0.15331710618210773);
        p = T.Fma(p, z, 0.18182889455674947);
        p = T.Fma(p, z, 0.22222211130259878);
        p = T.Fma(p, z, 0.2857142862600327);
        p = T.Fma(p, z, 0.39999999999899444);
        p = T.Fma(p, z, 0.666666666666667);
        return T.Fma(exponent, Ln2High, T.Fma(exponent, Ln2Low, T.Fma(s, T.Fma(z, p, -f), f)));
    }

    /// <summary>Splits positive x into m 2^exponent with m in [sqrt(1/2), sqrt 2), so that a long product needs only one log.</summary>
    [MethodImpl(Inline)]
    public static T Mantissa<T>(T x, out T exponent)
        where T : struct, ILane<T>
    {
        var bits = T.AddBits(x, T.Bits(OneBits - SqrtHalfBits));
        exponent = T.AddBits(T.ShiftRight(bits, 52), TwoTo52) - (TwoTo52 + 1023);
        return T.AddBits(T.AndBits(bits, T.Bits(MantissaBits)), T.Bits(SqrtHalfBits));
    }

    /// <summary>log(1 + x) for x above -1.</summary>
    [MethodImpl(Inline)]
    public static T Log1p<T>(T x)
        where T : struct, ILane<T>
    {
        // The second term restores what rounding 1 + x lost. Fma keeps ILGPU from folding (x + 1) - 1 into x.
        var u = T.Fma(x, 1.0, 1.0);
        return Log(u) + ((x - (u - 1.0)) / u);
    }

    /// <summary>log(1 + exp x) for any finite x.</summary>
    [MethodImpl(Inline)]
    public static T Softplus<T>(T x)
        where T : struct, ILane<T> => T.Max(x, 0.0) + Log1p(Exp(-T.Abs(x)));

    /// <summary>log Gamma(x) for positive x below 1e30, to about 1e-14 absolute or relative, whichever is larger.</summary>
    [MethodImpl(Inline)]
    public static T LogGamma<T>(T x)
        where T : struct, ILane<T>
    {
        // Stirling's series at x + 8, less the log of x (x + 1) ... (x + 7), whose factors pair up around q = x (x + 7).
        var q = x * (x + 7.0);
        var rising = q * (q + 6.0) * (q + 10.0) * (q + 12.0);
        var y = x + 8.0;
        var w = 1.0 / (y * y);
        var series = T.Fma(T.Fma(T.Fma(1.0 / 156, w, -691.0 / 360360), w, 1.0 / 1188), w, -1.0 / 1680);
        series = T.Fma(T.Fma(T.Fma(series, w, 1.0 / 1260), w, -1.0 / 360), w, 1.0 / 12);
        return T.Fma(x + 7.5, Log(y), (0.5 * Log2Pi) - y) + (series / y) - Log(rising);
    }

    [Subroutine]
    [MethodImpl(Hot)]
    public static double Exp(double x) => Exp<Scalar>(x).Value;

    [Subroutine]
    [MethodImpl(Hot)]
    public static double Log(double x) => Log<Scalar>(x).Value;

    [Subroutine]
    [MethodImpl(Hot)]
    public static double Log1p(double x) => Log1p<Scalar>(x).Value;

    [Subroutine]
    [MethodImpl(Hot)]
    public static double LogGamma(double x) => LogGamma<Scalar>(x).Value;
}
