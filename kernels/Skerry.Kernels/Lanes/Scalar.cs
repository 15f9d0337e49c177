namespace Skerry.Kernels;

/// <summary>One double: the lane of a GPU thread, and of the serial parts of a kernel.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Scalar(double value) : ILane<Scalar>
{
    public readonly double Value = value;

    public static int Count => 1;

    [MethodImpl(Inline)]
    public static implicit operator Scalar(double value) => new(value);

    [MethodImpl(Inline)]
    public static Scalar operator +(Scalar a, Scalar b) => new(a.Value + b.Value);

    [MethodImpl(Inline)]
    public static Scalar operator -(Scalar a, Scalar b) => new(a.Value - b.Value);

    [MethodImpl(Inline)]
    public static Scalar operator *(Scalar a, Scalar b) => new(a.Value * b.Value);

    [MethodImpl(Inline)]
    public static Scalar operator /(Scalar a, Scalar b) => new(a.Value / b.Value);

    [MethodImpl(Inline)]
    public static Scalar operator -(Scalar a) => new(-a.Value);

    [MethodImpl(Inline)]
    public static Scalar Load(ref double source) => new(source);

    [MethodImpl(Inline)]
    public static void Store(Scalar value, ref double destination) => destination = value.Value;

    [MethodImpl(Inline)]
    public static Scalar Sequence(double first) => new(first);

    [MethodImpl(Inline)]
    public static Scalar Fma(Scalar a, Scalar b, Scalar c) => new(Intrinsics.Fma(a.Value, b.Value, c.Value));

    [MethodImpl(Inline)]
    public static Scalar Abs(Scalar a) => new(Math.Abs(a.Value));

    [MethodImpl(Inline)]
    public static Scalar Sqrt(Scalar a) => new(Math.Sqrt(a.Value));

    [MethodImpl(Inline)]
    public static Scalar Min(Scalar a, Scalar b) => new(a.Value < b.Value ? a.Value : b.Value);

    [MethodImpl(Inline)]
    public static Scalar Max(Scalar a, Scalar b) => new(a.Value < b.Value ? b.Value : a.Value);

    [MethodImpl(Inline)]
    public static Scalar IfLess(Scalar a, Scalar b, Scalar then, Scalar otherwise) =>
        new(a.Value < b.Value ? then.Value : otherwise.Value);

    [MethodImpl(Inline)]
    public static Scalar IfEqual(Scalar a, Scalar b, Scalar then, Scalar otherwise) =>
        new(a.Value == b.Value ? then.Value : otherwise.Value);

    [MethodImpl(Inline)]
    public static int LessMask(Scalar a, Scalar b) => a.Value < b.Value ? 1 : 0;

    [MethodImpl(Inline)]
    public static double Sum(Scalar a) => a.Value;

    [MethodImpl(Inline)]
    public static Scalar Bits(long bits) => new(BitConverter.Int64BitsToDouble(bits));

    [MethodImpl(Inline)]
    public static Scalar ShiftLeft(Scalar a, int count) => Bits(BitsOf(a) << count);

    [MethodImpl(Inline)]
    public static Scalar ShiftRight(Scalar a, int count) => Bits(BitsOf(a) >>> count);

    [MethodImpl(Inline)]
    public static Scalar AddBits(Scalar a, Scalar b) => Bits(BitsOf(a) + BitsOf(b));

    [MethodImpl(Inline)]
    public static Scalar AndBits(Scalar a, Scalar b) => Bits(BitsOf(a) & BitsOf(b));

    [MethodImpl(Inline)]
    public static Scalar XorBits(Scalar a, Scalar b) => Bits(BitsOf(a) ^ BitsOf(b));

    [MethodImpl(Inline)]
    public static Scalar MultiplyLowBits(Scalar a, Scalar b) =>
        Bits(Intrinsics.MultiplyUnsigned(BitsOf(a) & 0xFFFF_FFFFL, BitsOf(b) & 0xFFFF_FFFFL));

    [MethodImpl(Inline)]
    private static long BitsOf(Scalar a) => BitConverter.DoubleToInt64Bits(a.Value);
}
