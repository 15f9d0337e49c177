namespace Skerry.Kernels.Bclust;

/// <summary>
/// Single precision and short approximations, good to about five digits: enough to rule out all but the closest rivals of the best
/// merge. Each stated error includes rounding, and <see cref="ScreenError"/> adds them up.
/// </summary>
internal readonly struct Rough<T> : IPrecision<T>
    where T : struct, ISingleLane<T>
{
    [MethodImpl(Inline)]
    public static T Of(double literal) => (float)literal;

    [MethodImpl(Inline)]
    public static T Of(Constant constant) => constant.Single;

    [MethodImpl(Inline)]
    public static int Elements(int lanes) => lanes * SingleLane.Width<T>();

    [MethodImpl(Inline)]
    public static T Load<TMemory>(TMemory row, int index)
        where TMemory : struct, IMemory<TMemory> => T.Load(ref row.Single(index));

    [MethodImpl(Inline)]
    public static void Store<TMemory>(T value, TMemory row, int index)
        where TMemory : struct, IMemory<TMemory> => T.Store(value, ref row.Single(index));

    [MethodImpl(Inline)]
    public static TMemory From<TMemory>(TMemory row, int offset)
        where TMemory : struct, IMemory<TMemory> => row.FromWords(offset);

    /// <summary>A prefetch counts in doubles.</summary>
    [MethodImpl(Inline)]
    public static void PrefetchTwo<TMemory>(TMemory row, int index)
        where TMemory : struct, IMemory<TMemory>
    {
        row.Prefetch(index);
        if (SingleLane.Width<T>() == SingleLane.Widest)
        {
            row.Prefetch(index + Lane.Widest);
        }
    }

    /// <summary>Dekker's compensated sum, whose error is one rounding of each term however many there are.</summary>
    [MethodImpl(Inline)]
    public static void Accumulate(T term, ref T total, ref T lost)
    {
        var sum = total + term;
        lost += term - (sum - total);
        total = sum;
    }

    [MethodImpl(Inline)]
    public static double Sum(T value) => T.Sum(value);

    /// <summary>Within 4e-6 of the result, plus 5e-18.</summary>
    [MethodImpl(Inline)]
    public static T Exp(T x)
    {
        // 2^k 2^r, with the whole number k found as in SingleMath.Exp2.
        const float Round = (1.5f * 8388608f) + 127;
        x = T.Max(x, -40f);
        var shifted = T.Fma(x, SingleMath.Log2E, Round);
        var r = T.Fma(x, SingleMath.Log2E, Round - shifted);
        var p = T.Fma(T.Fma(0.0095828698f, r, 0.0559064683f), r, 0.2402409859f);
        return T.Fma(T.Fma(p, r, 0.6931241884f), r, 1f) * T.ShiftLeft(shifted, 23);
    }

    /// <summary>Within 1.6e-5. Beside the 1 only the absolute error counts, so a power of a polynomial will do.</summary>
    [MethodImpl(Inline)]
    public static T OnePlusExps(T a, T b)
    {
        var first = RootOfExp(a);
        var second = RootOfExp(b);
        return T.Fma(first, first, T.Fma(second, second, 1f));
    }

    /// <summary>Within 1.6e-6, plus two roundings of the result.</summary>
    [MethodImpl(Inline)]
    public static T Log(T x)
    {
        var f = SingleMath.Mantissa(x, out var exponent) - 1f;
        var p = T.Fma(T.Fma(-0.1431995264f, f, 0.223302402f), f, -0.2547248848f);
        p = T.Fma(T.Fma(T.Fma(p, f, 0.3322585739f), f, -0.4998504972f), f, 1.0000127846f);
        return T.Fma(p, f, exponent * SingleMath.Ln2);
    }

    /// <summary>Within 3e-6 of the results, for arguments up to 1e9.</summary>
    [MethodImpl(Inline)]
    public static void Mills(ref T first, ref T second)
    {
        first = Mills(first);
        second = Mills(second);
    }

    /// <summary>The cubic over a quartic with the least relative error. All their terms are positive, so nothing cancels.</summary>
    [MethodImpl(Inline)]
    private static T Mills(T z)
    {
        var above = T.Fma(T.Fma(z + 6.311921686f, z, 17.85062908f), z, 22.54555219f);
        var below = T.Fma(T.Fma(T.Fma(z + 6.311602014f, z, 18.8665462f), z, 28.59428155f), z, 17.98878096f);
        return above / below;
    }

    /// <summary>The eighth power of the cubic whose sixteenth power is closest to exp x on [-16, 0].</summary>
    [MethodImpl(Inline)]
    private static T RootOfExp(T x)
    {
        x = T.Max(x, -16f);
        var p = T.Fma(T.Fma(T.Fma(3.60956524e-05f, x, 0.00194380717f), x, 0.062494914f), x, 0.999999653f);
        p *= p;
        p *= p;
        return p * p;
    }
}
