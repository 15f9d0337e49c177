using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Skerry.Kernels;

/// <summary>Eight doubles: AVX-512.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Lane512(Vector512<double> value) : ILane<Lane512>
{
    private readonly Vector512<double> v = value;

    public static int Count => 8;

    [MethodImpl(Inline)]
    public static implicit operator Lane512(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Lane512 operator +(Lane512 a, Lane512 b) => new(a.v + b.v);

    [MethodImpl(Inline)]
    public static Lane512 operator -(Lane512 a, Lane512 b) => new(a.v - b.v);

    [MethodImpl(Inline)]
    public static Lane512 operator *(Lane512 a, Lane512 b) => new(a.v * b.v);

    [MethodImpl(Inline)]
    public static Lane512 operator /(Lane512 a, Lane512 b) => new(a.v / b.v);

    [MethodImpl(Inline)]
    public static Lane512 operator -(Lane512 a) => new(-a.v);

    [MethodImpl(Inline)]
    public static Lane512 Load(ref double source) => new(Vector512.LoadUnsafe(ref source));

    [MethodImpl(Inline)]
    public static void Store(Lane512 value, ref double destination) => value.v.StoreUnsafe(ref destination);

    [MethodImpl(Inline)]
    public static Lane512 Sequence(double first) => new(Vector512<double>.Indices + Vector512.Create(first));

    [MethodImpl(Inline)]
    public static Lane512 Fma(Lane512 a, Lane512 b, Lane512 c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lane512 Abs(Lane512 a) => new(Vector512.Abs(a.v));

    [MethodImpl(Inline)]
    public static Lane512 Sqrt(Lane512 a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(Inline)]
    public static Lane512 Min(Lane512 a, Lane512 b) => new(Vector512.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane512 Max(Lane512 a, Lane512 b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane512 IfLess(Lane512 a, Lane512 b, Lane512 then, Lane512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Lane512 IfEqual(Lane512 a, Lane512 b, Lane512 then, Lane512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static int LessMask(Lane512 a, Lane512 b) => (int)Vector512.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static double Sum(Lane512 a) => Vector512.Sum(a.v);

    [MethodImpl(Inline)]
    public static Lane512 Bits(long bits) => new(Vector512.Create(bits).AsDouble());

    [MethodImpl(Inline)]
    public static Lane512 ShiftLeft(Lane512 a, int count) => new((a.v.AsUInt64() << count).AsDouble());

    [MethodImpl(Inline)]
    public static Lane512 ShiftRight(Lane512 a, int count) => new((a.v.AsUInt64() >>> count).AsDouble());

    [MethodImpl(Inline)]
    public static Lane512 AddBits(Lane512 a, Lane512 b) => new((a.v.AsUInt64() + b.v.AsUInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lane512 AndBits(Lane512 a, Lane512 b) => new(a.v & b.v);

    [MethodImpl(Inline)]
    public static Lane512 XorBits(Lane512 a, Lane512 b) => new(a.v ^ b.v);

    [MethodImpl(Inline)]
    public static Lane512 MultiplyLowBits(Lane512 a, Lane512 b) => Avx512F.IsSupported
        ? new(Avx512F.Multiply(a.v.AsUInt32(), b.v.AsUInt32()).AsDouble())
        : new(((a.v.AsUInt64() << 32 >>> 32) * (b.v.AsUInt64() << 32 >>> 32)).AsDouble());
}
