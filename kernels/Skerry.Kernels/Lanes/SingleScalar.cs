namespace Skerry.Kernels;

/// <summary>One float: the single-precision lane of a GPU thread, and of the last few elements of an array.</summary>
[method: MethodImpl(Inline)]
internal readonly struct SingleScalar(float value) : ISingleLane<SingleScalar>
{
    private const int InfinityBits = 0x7F80_0000;

    public readonly float Value = value;

    public static int Count => 1;

    [MethodImpl(Inline)]
    public static implicit operator SingleScalar(float value) => new(value);

    [MethodImpl(Inline)]
    public static SingleScalar operator +(SingleScalar a, SingleScalar b) => new(a.Value + b.Value);

    [MethodImpl(Inline)]
    public static SingleScalar operator -(SingleScalar a, SingleScalar b) => new(a.Value - b.Value);

    [MethodImpl(Inline)]
    public static SingleScalar operator *(SingleScalar a, SingleScalar b) => new(a.Value * b.Value);

    [MethodImpl(Inline)]
    public static SingleScalar operator /(SingleScalar a, SingleScalar b) => new(a.Value / b.Value);

    [MethodImpl(Inline)]
    public static SingleScalar operator -(SingleScalar a) => new(-a.Value);

    [MethodImpl(Inline)]
    public static SingleScalar Load(ref float source) => new(source);

    [MethodImpl(Inline)]
    public static SingleScalar Load<TMemory>(TMemory words, int offset)
        where TMemory : struct, IMemory<TMemory> => new(words.Single(offset));

    [MethodImpl(Inline)]
    public static void AddProduct(ref SingleScalar sum, SingleScalar a, SingleScalar b) => sum = Fma(a, b, sum);

    [MethodImpl(Inline)]
    public static SingleScalar LoadDoubles(ref double source) => new((float)source);

    [MethodImpl(Inline)]
    public static void Store(SingleScalar value, ref float destination) => destination = value.Value;

    [MethodImpl(Inline)]
    public static SingleScalar Sequence(float first) => new(first);

    [MethodImpl(Inline)]
    public static SingleScalar Fma(SingleScalar a, SingleScalar b, SingleScalar c) => new(Intrinsics.FmaSingle(a.Value, b.Value, c.Value));

    [MethodImpl(Inline)]
    public static SingleScalar Abs(SingleScalar a) => new(Math.Abs(a.Value));

    [MethodImpl(Inline)]
    public static SingleScalar Sqrt(SingleScalar a) => new(MathF.Sqrt(a.Value));

    [MethodImpl(Inline)]
    public static SingleScalar Min(SingleScalar a, SingleScalar b) => new(a.Value < b.Value ? a.Value : b.Value);

    [MethodImpl(Inline)]
    public static SingleScalar Max(SingleScalar a, SingleScalar b) => new(a.Value < b.Value ? b.Value : a.Value);

    [MethodImpl(Inline)]
    public static SingleScalar IfLess(SingleScalar a, SingleScalar b, SingleScalar then, SingleScalar otherwise) =>
        new(a.Value < b.Value ? then.Value : otherwise.Value);

    [MethodImpl(Inline)]
    public static SingleScalar IfEqual(SingleScalar a, SingleScalar b, SingleScalar then, SingleScalar otherwise) =>
        new(a.Value == b.Value ? then.Value : otherwise.Value);

    /// <summary>It looks at the bits, since ILGPU gets comparisons with NaN wrong.</summary>
    [MethodImpl(Inline)]
    public static SingleScalar IfMissing(SingleScalar a, SingleScalar then, SingleScalar otherwise) =>
        new((BitsOf(a) & int.MaxValue) > InfinityBits ? then.Value : otherwise.Value);

    [MethodImpl(Inline)]
    public static int LessMask(SingleScalar a, SingleScalar b) => a.Value < b.Value ? 1 : 0;

    [MethodImpl(Inline)]
    public static float Sum(SingleScalar a) => a.Value;

    [MethodImpl(Inline)]
    public static SingleScalar Bits(int bits) => new(BitConverter.Int32BitsToSingle(bits));

    [MethodImpl(Inline)]
    public static SingleScalar ShiftLeft(SingleScalar a, int count) => Bits(BitsOf(a) << count);

    [MethodImpl(Inline)]
    public static SingleScalar ShiftRight(SingleScalar a, int count) => Bits(BitsOf(a) >>> count);

    [MethodImpl(Inline)]
    public static SingleScalar AddBits(SingleScalar a, SingleScalar b) => Bits(BitsOf(a) + BitsOf(b));

    [MethodImpl(Inline)]
    public static SingleScalar AndBits(SingleScalar a, SingleScalar b) => Bits(BitsOf(a) & BitsOf(b));

    [MethodImpl(Inline)]
    private static int BitsOf(SingleScalar a) => BitConverter.SingleToInt32Bits(a.Value);
}
