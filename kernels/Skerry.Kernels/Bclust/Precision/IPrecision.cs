namespace Skerry.Kernels.Bclust;

/// <summary>
/// The numbers, buffers and elementary functions of a pair score, so that one formula serves both the screen, in floats, and the
/// confirmation, in doubles.
/// </summary>
internal interface IPrecision<T>
    where T : struct, IArithmetic<T>
{
    /// <summary>A number that is written in the code.</summary>
    static abstract T Of(double literal);

    static abstract T Of(Constant constant);

    /// <summary>The elements of so many lanes.</summary>
    static abstract int Elements(int lanes);

    static abstract T Load<TMemory>(TMemory row, int index)
        where TMemory : struct, IMemory<TMemory>;

    static abstract void Store<TMemory>(T value, TMemory row, int index)
        where TMemory : struct, IMemory<TMemory>;

    static abstract TMemory From<TMemory>(TMemory row, int offset)
        where TMemory : struct, IMemory<TMemory>;

    /// <summary>Hints that the two lanes from twice this index on will be read soon.</summary>
    static abstract void PrefetchTwo<TMemory>(TMemory row, int index)
        where TMemory : struct, IMemory<TMemory>;

    /// <summary>Adds a term to a total. What rounding takes from the total goes into <paramref name="lost"/>, where that matters.</summary>
    static abstract void Accumulate(T term, ref T total, ref T lost);

    /// <summary>The sum of the elements.</summary>
    static abstract double Sum(T value);

    /// <summary>exp x for x at most 0.</summary>
    static abstract T Exp(T x);

    /// <summary>1 + exp a + exp b, for a and b at most 0.</summary>
    static abstract T OnePlusExps(T a, T b);

    static abstract T Log(T x);

    /// <summary>Replaces each of two arguments z, at least 0, by Mills' ratio Phi(-z) / phi(z) = sqrt(pi / 2) erfcx(z / sqrt 2).</summary>
    static abstract void Mills(ref T first, ref T second);
}

/// <summary>A number in both precisions, so that a loop over floats has no double to convert.</summary>
internal readonly struct Constant(double precise, double rough)
{
    /// <summary>As a float, this stands for the log of 0.</summary>
    public const float Lowest = -1e30f;

    public readonly double Double = precise;
    public readonly float Single = (float)Math.Max(rough, Lowest);

    public Constant(double value)
        : this(value, value)
    {
    }
}
