namespace Skerry.Kernels;

/// <summary>
/// A few floats that move together: 16, 8 or 4 in a SIMD register, or one in a GPU thread. It is for work whose rounding is bounded or
/// harmless. Only <see cref="IfMissing"/> is defined on NaN.
/// </summary>
internal interface ISingleLane<T> : IArithmetic<T>
    where T : struct, ISingleLane<T>
{
    /// <summary>Read it through <see cref="SingleLane.Width{T}"/>.</summary>
    static abstract int Count { get; }

    static abstract implicit operator T(float value);

    static abstract T Load(ref float source);

    /// <summary>The lane that starts so many words into a window. A constant offset becomes part of the instruction.</summary>
    static abstract T Load<TMemory>(TMemory words, int offset)
        where TMemory : struct, IMemory<TMemory>;

    /// <summary>sum += a b, in the sum's own register. The JIT copies the result of <c>Fma</c> through that of a or b.</summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    /// <summary>As many doubles as the lane has elements, each rounded to a float.</summary>
    static abstract T LoadDoubles(ref double source);

    static abstract void Store(T value, ref float destination);

    /// <summary>first, first + 1, ...</summary>
    static abstract T Sequence(float first);

    /// <summary>a == b ? then : otherwise.</summary>
    static abstract T IfEqual(T a, T b, T then, T otherwise);

    /// <summary>a is NaN ? then : otherwise.</summary>
    static abstract T IfMissing(T a, T then, T otherwise);

    /// <summary>Bit i is set where element i of a is less than that of b.</summary>
    static abstract int LessMask(T a, T b);

    /// <summary>The sum of the elements.</summary>
    static abstract float Sum(T a);

    // The rest treat each element as 32 bits.
    static abstract T Bits(int bits);

    static abstract T ShiftLeft(T a, int count);

    static abstract T ShiftRight(T a, int count);

    static abstract T AddBits(T a, T b);

    static abstract T AndBits(T a, T b);
}
