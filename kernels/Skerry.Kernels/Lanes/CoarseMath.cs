namespace Skerry.Kernels;

/// <summary>Arithmetic that need be no finer than the 32-bit uniform that it will meet.</summary>
internal static class CoarseMath
{
    /// <summary>total + exp x for x up to 0, within 3e-10 of the term. The least term, 1e-304, can never be chosen.</summary>
    [MethodImpl(Inline)]
    public static T AddExp<T>(T total, T x)
        where T : struct, ILane<T>
    {
        const double Round = (1.5 * 4503599627370496.0) + 1023;
        x = T.Max(x, -700.0);
        var shifted = T.Fma(x, 1.4426950408889634, Round);
        var r = T.Fma(shifted - Round, -0.6931471805599453, x);
        var p = T.Fma(T.Fma(T.Fma(T.Fma(1.0 / 40320, r, 1.0 / 5040), r, 1.0 / 720), r, 1.0 / 120), r, 1.0 / 24);
        p = T.Fma(T.Fma(T.Fma(T.Fma(p, r, 1.0 / 6), r, 0.5), r, 1.0), r, 1.0);
        return T.Fma(p, T.ShiftLeft(shifted, 52), total);
    }
}
