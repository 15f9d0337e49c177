using System.Runtime.Intrinsics;

namespace Skerry.Kernels;

/// <summary>Four floats: SSE or Neon.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Single128(Vector128<float> value) : ISingleLane<Single128>
{
    private readonly Vector128<float> v = value;

    public static int Count => 4;

    [MethodImpl(Inline)]
    public static implicit operator Single128(float value) => new(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Single128 operator +(Single128 a, Single128 b) => new(a.v + b.v);

    [MethodImpl(Inline)]
    public static Single128 operator -(Single128 a, Single128 b) => new(a.v - b.v);

    [MethodImpl(Inline)]
    public static Single128 operator *(Single128 a, Single128 b) => new(a.v * b.v);

    [MethodImpl(Inline)]
    public static Single128 operator /(Single128 a, Single128 b) => new(a.v / b.v);

    [MethodImpl(Inline)]
    public static Single128 operator -(Single128 a) => new(-a.v);

    [MethodImpl(Inline)]
    public static Single128 Load(ref float source) => new(Vector128.LoadUnsafe(ref source));

    [MethodImpl(Inline)]
    public static Single128 Load<TMemory>(TMemory words, int offset)
        where TMemory : struct, IMemory<TMemory> => new(Vector128.LoadUnsafe(ref words.Single(0), (nuint)offset));

    [MethodImpl(Inline)]
    public static void AddProduct(ref Single128 sum, Single128 a, Single128 b) =>
        Unsafe.AsRef(in sum.v) = Vector128.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(Inline)]
    public static Single128 LoadDoubles(ref double source) =>
        new(Vector128.Narrow(Vector128.LoadUnsafe(ref source), Vector128.LoadUnsafe(ref source, 2)));

    [MethodImpl(Inline)]
    public static void Store(Single128 value, ref float destination) => value.v.StoreUnsafe(ref destination);

    [MethodImpl(Inline)]
    public static Single128 Sequence(float first) => new(Vector128<float>.Indices + Vector128.Create(first));

    [MethodImpl(Inline)]
    public static Single128 Fma(Single128 a, Single128 b, Single128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Single128 Abs(Single128 a) => new(Vector128.Abs(a.v));

    [MethodImpl(Inline)]
    public static Single128 Sqrt(Single128 a) => new(Vector128.Sqrt(a.v));

    [MethodImpl(Inline)]
    public static Single128 Min(Single128 a, Single128 b) => new(Vector128.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Single128 Max(Single128 a, Single128 b) => new(Vector128.MaxNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Single128 IfLess(Single128 a, Single128 b, Single128 then, Single128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Single128 IfEqual(Single128 a, Single128 b, Single128 then, Single128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Single128 IfMissing(Single128 a, Single128 then, Single128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.v, a.v), otherwise.v, then.v));

    [MethodImpl(Inline)]
    public static int LessMask(Single128 a, Single128 b) => (int)Vector128.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static float Sum(Single128 a) => Vector128.Sum(a.v);

    [MethodImpl(Inline)]
    public static Single128 Bits(int bits) => new(Vector128.Create(bits).AsSingle());

    [MethodImpl(Inline)]
    public static Single128 ShiftLeft(Single128 a, int count) => new((a.v.AsUInt32() << count).AsSingle());

    [MethodImpl(Inline)]
    public static Single128 ShiftRight(Single128 a, int count) => new((a.v.AsUInt32() >>> count).AsSingle());

    [MethodImpl(Inline)]
    public static Single128 AddBits(Single128 a, Single128 b) => new((a.v.AsUInt32() + b.v.AsUInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Single128 AndBits(Single128 a, Single128 b) => new(a.v & b.v);
}
