namespace Skerry.Kernels.Bclust;

/// <summary>Short polynomials, good to about six digits: enough to rule out all but the closest rivals of the best merge.</summary>
internal readonly struct Rough : IPrecision
{
    /// <summary>
    /// The most by which one variable's term of a score can be off: 1.2e-5 from <see cref="OnePlusExps"/>, and at most the error of log B.
    /// That takes an Exp (within 3.5e-6, relatively), a Mills (1.5e-6) and two Logs (3e-7 each).
    /// </summary>
    public const double ErrorPerVariable = 2e-5;

    [MethodImpl(Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILane<T>
    {
        // 2^k 2^r, with the whole number k found as in LaneMath.Exp. Beside a term of 1, exp(-100) is as good as anything smaller.
        const double Round = 6755399441055744.0 + 1023;
        const double Log2E = 1.4426950408889634;
        x = T.Max(x, -100.0);
        var shifted = T.Fma(x, Log2E, Round);
        var r = T.Fma(x, Log2E, Round - shifted);
        var p = T.Fma(T.Fma(0.009666368515385448, r, 0.05592197584225585), r, 0.2402234903802036);
        return T.Fma(T.Fma(p, r, 0.6931210452034271), r, 1.0) * T.ShiftLeft(shifted, 52);
    }

    /// <summary>Beside the 1 only the absolute error counts, so a power of a polynomial will do, with no range reduction.</summary>
    [MethodImpl(Inline)]
    public static T OnePlusExps<T>(T a, T b)
        where T : struct, ILane<T>
    {
        T first = RootOfExp(a), second = RootOfExp(b);
        return T.Fma(first, first, T.Fma(second, second, 1.0));
    }

    [MethodImpl(Inline)]
    public static T Log<T>(T x)
        where T : struct, ILane<T>
    {
        var f = LaneMath.Mantissa(x, out var exponent) - 1.0;
        var p = T.Fma(T.Fma(0.11324218501808453, f, -0.18732522000730997), f, 0.20690039666690221);
        p = T.Fma(T.Fma(p, f, -0.24902802756946948), f, 0.3329829970953889);
        p = T.Fma(T.Fma(p, f, -0.5000142842637967), f, 1.0000042239200484);
        return T.Fma(p, f, T.Fma(exponent, 0.6931471805599453, 3.59022928822503e-08));
    }

    [MethodImpl(Inline)]
    public static T Mills<T>(T z)
        where T : struct, ILane<T>
    {
        var r = 1.0 / (z + 3.0);
        var x = T.Fma(r, 6.0, -1.0);
        var p = T.Fma(T.Fma(-0.00033717538653345514, x, 0.0018796942166446349), x, 0.0023752295326983893);
        p = T.Fma(T.Fma(p, x, -0.016952700480435894), x, -0.026174036611888673);
        p = T.Fma(T.Fma(p, x, 0.11832873599001252), x, 0.576565071938335);
        return r * T.Fma(T.Fma(p, x, 1.2767165002507022), x, 1.8275417922606199);
    }

    /// <summary>The eighth power of the cubic whose sixteenth power is closest to exp x on [-16, 0].</summary>
    [MethodImpl(Inline)]
    private static T RootOfExp<T>(T x)
        where T : struct, ILane<T>
    {
        x = T.Max(x, -16.0);
        var p = T.Fma(T.Fma(T.Fma(3.609565242931195e-05, x, 0.0019438071722431614), x, 0.06249491397700232), x, 0.9999996525154213);
        p *= p;
        p *= p;
        return p * p;
    }
}
