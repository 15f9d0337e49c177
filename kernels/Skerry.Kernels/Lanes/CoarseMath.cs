namespace Skerry.Kernels;

/// <summary>Arithmetic that need be no finer than the 32-bit uniform that it will meet.</summary>
internal static class CoarseMath
{
    /// <summary>total + exp x for x up to 0, within 5e-11 of the term. The least term, 1e-304, can never be chosen.</summary>
    [MethodImpl(Inline)]
    public static T AddExp<T>(T total, T x)
        where T : struct, ILane<T>
    {
        const double Log2E = 1.4426950408889634;
        const double Round = (1.5 * 4503599627370496.0) + 1023;
        x = T.Max(x, -700.0);
        var shifted = T.Fma(x, Log2E, Round);
        var r = T.Fma(x, Log2E, Round - shifted);

        // The minimax polynomial of 2^r on [-1/2, 1/2], in Estrin's order: a few clusters are too few to hide Horner's long chain.
        var square = r * r;
        var low = T.Fma(T.Fma(0.05550410365991293, r, 0.24022651066561487), square, T.Fma(0.6931471807045324, r, 1.0));
        var high = T.Fma(
            T.Fma(1.5196156573976313e-05, r, 0.00015466756328543808), square, T.Fma(0.0013333935055515403, r, 0.009618038132018059));
        return T.Fma(T.Fma(high, square * square, low), T.ShiftLeft(shifted, 52), total);
    }
}
