namespace Skerry.Kernels;

/// <summary>What lanes of doubles and of floats have in common, for a formula that serves both.</summary>
internal interface IArithmetic<T>
    where T : struct, IArithmetic<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>a b + c, rounded once where the processor can.</summary>
    static abstract T Fma(T a, T b, T c);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    /// <summary>a &lt; b ? then : otherwise.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);
}
