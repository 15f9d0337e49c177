using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Skerry.Kernels;

/// <summary>Four doubles: AVX2.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Lane256(Vector256<double> value) : ILane<Lane256>
{
    private readonly Vector256<double> v = value;

    public static int Count => 4;

    [MethodImpl(Inline)]
    public static implicit operator Lane256(double value) => new(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static Lane256 operator +(Lane256 a, Lane256 b) => new(a.v + b.v);

    [MethodImpl(Inline)]
    public static Lane256 operator -(Lane256 a, Lane256 b) => new(a.v - b.v);

    [MethodImpl(Inline)]
    public static Lane256 operator *(Lane256 a, Lane256 b) => new(a.v * b.v);

    [MethodImpl(Inline)]
    public static Lane256 operator /(Lane256 a, Lane256 b) => new(a.v / b.v);

    [MethodImpl(Inline)]
    public static Lane256 operator -(Lane256 a) => new(-a.v);

    [MethodImpl(Inline)]
    public static Lane256 Load(ref double source) => new(Vector256.LoadUnsafe(ref source));

    [MethodImpl(Inline)]
    public static void Store(Lane256 value, ref double destination) => value.v.StoreUnsafe(ref destination);

    [MethodImpl(Inline)]
    public static Lane256 Sequence(double first) => new(Vector256<double>.Indices + Vector256.Create(first));

    [MethodImpl(Inline)]
    public static Lane256 Fma(Lane256 a, Lane256 b, Lane256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lane256 Abs(Lane256 a) => new(Vector256.Abs(a.v));

    [MethodImpl(Inline)]
    public static Lane256 Sqrt(Lane256 a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(Inline)]
    public static Lane256 Min(Lane256 a, Lane256 b) => new(Vector256.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane256 Max(Lane256 a, Lane256 b) => new(Vector256.MaxNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane256 IfLess(Lane256 a, Lane256 b, Lane256 then, Lane256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Lane256 IfEqual(Lane256 a, Lane256 b, Lane256 then, Lane256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static int LessMask(Lane256 a, Lane256 b) => (int)Vector256.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static double Sum(Lane256 a) => Vector256.Sum(a.v);

    [MethodImpl(Inline)]
    public static Lane256 Bits(long bits) => new(Vector256.Create(bits).AsDouble());

    [MethodImpl(Inline)]
    public static Lane256 ShiftLeft(Lane256 a, int count) => new((a.v.AsUInt64() << count).AsDouble());

    [MethodImpl(Inline)]
    public static Lane256 ShiftRight(Lane256 a, int count) => new((a.v.AsUInt64() >>> count).AsDouble());

    [MethodImpl(Inline)]
    public static Lane256 AddBits(Lane256 a, Lane256 b) => new((a.v.AsUInt64() + b.v.AsUInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lane256 AndBits(Lane256 a, Lane256 b) => new(a.v & b.v);

    [MethodImpl(Inline)]
    public static Lane256 XorBits(Lane256 a, Lane256 b) => new(a.v ^ b.v);

    [MethodImpl(Inline)]
    public static Lane256 MultiplyLowBits(Lane256 a, Lane256 b) => Avx2.IsSupported
        ? new(Avx2.Multiply(a.v.AsUInt32(), b.v.AsUInt32()).AsDouble())
        : new(((a.v.AsUInt64() << 32 >>> 32) * (b.v.AsUInt64() << 32 >>> 32)).AsDouble());
}
