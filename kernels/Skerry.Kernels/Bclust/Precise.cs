namespace Skerry.Kernels.Bclust;

/// <summary>Full double precision.</summary>
internal readonly struct Precise : IPrecision
{
    [MethodImpl(Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILane<T> => LaneMath.Exp(x);

    [MethodImpl(Inline)]
    public static T OnePlusExps<T>(T a, T b)
        where T : struct, ILane<T> => 1.0 + (LaneMath.Exp(a) + LaneMath.Exp(b));

    [MethodImpl(Inline)]
    public static T Log<T>(T x)
        where T : struct, ILane<T> => LaneMath.Log(x);

    /// <summary>(z + 5) M(z) is smooth in x = (5 - z) / (5 + z) over the whole half-line; this is its Chebyshev interpolant.</summary>
    [MethodImpl(Inline)]
    public static T Mills<T>(T z)
        where T : struct, ILane<T>
    {
        var r = 1.0 / (z + 5.0);
        var x = T.Fma(r, 10.0, -1.0);
        var square = x * x;
        var even = T.Fma(1.2912874213654849e-08, square, -1.4573727205857554e-07);
        even = T.Fma(T.Fma(even, square, 1.0573006226025633e-06), square, -6.91798056161122e-06);
        even = T.Fma(T.Fma(even, square, 4.180171633069977e-05), square, -0.00014882918529688415);
        even = T.Fma(T.Fma(even, square, -0.001999962677058995), square, 0.052125502482600936);
        even = T.Fma(T.Fma(even, square, 0.4136447157294455), square, 1.2415470615739104);
        even = T.Fma(even, square, 1.9280810471531578);
        var odd = T.Fma(5.9226128658589914e-09, square, -7.476919614349497e-08);
        odd = T.Fma(T.Fma(odd, square, 8.10888036367098e-07), square, -9.956429010606643e-06);
        odd = T.Fma(T.Fma(odd, square, 0.0001247270507920554), square, -0.0013658565999337816);
        odd = T.Fma(T.Fma(odd, square, 0.007503282358809736), square, 0.17325473413322579);
        odd = T.Fma(T.Fma(odd, square, 0.7859110755444265), square, 1.6678665951889888);
        return r * T.Fma(odd, x, even);
    }
}
