using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Skerry.Kernels;

/// <summary>Two doubles: NEON or SSE.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Lane128(Vector128<double> value) : ILane<Lane128>
{
    private readonly Vector128<double> v = value;

    public static int Count => 2;

    [MethodImpl(Inline)]
    public static implicit operator Lane128(double value) => new(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Lane128 operator +(Lane128 a, Lane128 b) => new(a.v + b.v);

    [MethodImpl(Inline)]
    public static Lane128 operator -(Lane128 a, Lane128 b) => new(a.v - b.v);

    [MethodImpl(Inline)]
    public static Lane128 operator *(Lane128 a, Lane128 b) => new(a.v * b.v);

    [MethodImpl(Inline)]
    public static Lane128 operator /(Lane128 a, Lane128 b) => new(a.v / b.v);

    [MethodImpl(Inline)]
    public static Lane128 operator -(Lane128 a) => new(-a.v);

    [MethodImpl(Inline)]
    public static Lane128 Load(ref double source) => new(Vector128.LoadUnsafe(ref source));

    [MethodImpl(Inline)]
    public static void Store(Lane128 value, ref double destination) => value.v.StoreUnsafe(ref destination);

    [MethodImpl(Inline)]
    public static Lane128 Sequence(double first) => new(Vector128<double>.Indices + Vector128.Create(first));

    [MethodImpl(Inline)]
    public static Lane128 Fma(Lane128 a, Lane128 b, Lane128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Lane128 Abs(Lane128 a) => new(Vector128.Abs(a.v));

    [MethodImpl(Inline)]
    public static Lane128 Sqrt(Lane128 a) => new(Vector128.Sqrt(a.v));

    [MethodImpl(Inline)]
    public static Lane128 Min(Lane128 a, Lane128 b) => new(Vector128.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane128 Max(Lane128 a, Lane128 b) => new(Vector128.MaxNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane128 IfLess(Lane128 a, Lane128 b, Lane128 then, Lane128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Lane128 IfEqual(Lane128 a, Lane128 b, Lane128 then, Lane128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static int LessMask(Lane128 a, Lane128 b) => (int)Vector128.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static double Sum(Lane128 a) => Vector128.Sum(a.v);

    [MethodImpl(Inline)]
    public static Lane128 Bits(long bits) => new(Vector128.Create(bits).AsDouble());

    [MethodImpl(Inline)]
    public static Lane128 ShiftLeft(Lane128 a, int count) => new((a.v.AsUInt64() << count).AsDouble());

    [MethodImpl(Inline)]
    public static Lane128 ShiftRight(Lane128 a, int count) => new((a.v.AsUInt64() >>> count).AsDouble());

    [MethodImpl(Inline)]
    public static Lane128 AddBits(Lane128 a, Lane128 b) => new((a.v.AsUInt64() + b.v.AsUInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lane128 AndBits(Lane128 a, Lane128 b) => new(a.v & b.v);

    [MethodImpl(Inline)]
    public static Lane128 XorBits(Lane128 a, Lane128 b) => new(a.v ^ b.v);

    [MethodImpl(Inline)]
    public static Lane128 MultiplyLowBits(Lane128 a, Lane128 b) => Sse2.IsSupported
        ? new(Sse2.Multiply(a.v.AsUInt32(), b.v.AsUInt32()).AsDouble())
        : new(((a.v.AsUInt64() << 32 >>> 32) * (b.v.AsUInt64() << 32 >>> 32)).AsDouble());
}
