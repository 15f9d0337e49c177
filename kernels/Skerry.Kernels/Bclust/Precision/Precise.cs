namespace Skerry.Kernels.Bclust;

/// <summary>Full double precision.</summary>
internal readonly struct Precise<T> : IPrecision<T>
    where T : struct, ILane<T>
{
    [MethodImpl(Inline)]
    public static T Of(double literal) => literal;

    [MethodImpl(Inline)]
    public static T Of(Constant constant) => constant.Double;

    [MethodImpl(Inline)]
    public static int Elements(int lanes) => lanes * Lane.Width<T>();

    [MethodImpl(Inline)]
    public static T Load<TMemory>(TMemory row, int index)
        where TMemory : struct, IMemory<TMemory> => T.Load(ref row[index]);

    [MethodImpl(Inline)]
    public static void Store<TMemory>(T value, TMemory row, int index)
        where TMemory : struct, IMemory<TMemory> => T.Store(value, ref row[index]);

    [MethodImpl(Inline)]
    public static TMemory From<TMemory>(TMemory row, int offset)
        where TMemory : struct, IMemory<TMemory> => row.From(offset);

    [MethodImpl(Inline)]
    public static void PrefetchTwo<TMemory>(TMemory row, int index)
        where TMemory : struct, IMemory<TMemory>
    {
        row.Prefetch(2 * index);
        if (Lane.Width<T>() == Lane.Widest)
        {
            row.Prefetch((2 * index) + Lane.Widest);
        }
    }

    [MethodImpl(Inline)]
    public static void Accumulate(T term, ref T total, ref T lost) => total += term;

    [MethodImpl(Inline)]
    public static double Sum(T value) => T.Sum(value);

    [MethodImpl(Inline)]
    public static T Exp(T x) => LaneMath.Exp(x);

    [MethodImpl(Inline)]
    public static T OnePlusExps(T a, T b) => 1.0 + (LaneMath.Exp(a) + LaneMath.Exp(b));

    [MethodImpl(Inline)]
    public static T Log(T x) => LaneMath.Log(x);

    /// <summary>A loop, because two copies of the long polynomial leave the JIT more temporaries than it keeps in registers.</summary>
    [MethodImpl(Inline)]
    public static void Mills(ref T first, ref T second)
    {
        for (var turn = 0; turn < 2; turn++)
        {
            var ratio = Mills(first);
            first = second;
            second = ratio;
        }
    }

    /// <summary>(z + 5) M(z) is smooth in x = (5 - z) / (5 + z) over the whole half-line; this is its Chebyshev interpolant.</summary>
    [MethodImpl(Inline)]
    private static T Mills(T z)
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
