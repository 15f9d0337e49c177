namespace Skerry.Kernels;

/// <summary>
/// A few doubles that move together: 8, 4 or 2 in a SIMD register, or one in a GPU thread. Every formula is written once against this.
/// No operation is defined on NaN, where the back ends differ; keep missing cells out with a mask of zeros and ones.
/// </summary>
internal interface ILane<T> : IArithmetic<T>
    where T : struct, ILane<T>
{
    /// <summary>Read it through <see cref="Lane.Width{T}"/>.</summary>
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T Load(ref double source);

    static abstract void Store(T value, ref double destination);

    /// <summary>first, first + 1, ...</summary>
    static abstract T Sequence(double first);

    /// <summary>a == b ? then : otherwise.</summary>
    static abstract T IfEqual(T a, T b, T then, T otherwise);

    /// <summary>Bit i is set where element i of a is less than that of b.</summary>
    static abstract int LessMask(T a, T b);

    /// <summary>The sum of the elements.</summary>
    static abstract double Sum(T a);

    // The rest treat each element as 64 bits.
    static abstract T Bits(long bits);

    static abstract T ShiftLeft(T a, int count);

    static abstract T ShiftRight(T a, int count);

    static abstract T AddBits(T a, T b);

    static abstract T AndBits(T a, T b);

    static abstract T XorBits(T a, T b);

    /// <summary>The 64-bit product of the low 32 bits of each.</summary>
    static abstract T MultiplyLowBits(T a, T b);
}
