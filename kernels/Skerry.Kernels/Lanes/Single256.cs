using System.Runtime.Intrinsics;

namespace Skerry.Kernels;

/// <summary>Eight floats: AVX2.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Single256(Vector256<float> value) : ISingleLane<Single256>
{
    private readonly Vector256<float> v = value;

    public static int Count => 8;

    [MethodImpl(Inline)]
    public static implicit operator Single256(float value) => new(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static Single256 operator +(Single256 a, Single256 b) => new(a.v + b.v);

    [MethodImpl(Inline)]
    public static Single256 operator -(Single256 a, Single256 b) => new(a.v - b.v);

    [MethodImpl(Inline)]
    public static Single256 operator *(Single256 a, Single256 b) => new(a.v * b.v);

    [MethodImpl(Inline)]
    public static Single256 operator /(Single256 a, Single256 b) => new(a.v / b.v);

    [MethodImpl(Inline)]
    public static Single256 operator -(Single256 a) => new(-a.v);

    [MethodImpl(Inline)]
    public static Single256 Load(ref float source) => new(Vector256.LoadUnsafe(ref source));

    [MethodImpl(Inline)]
    public static Single256 Load<TMemory>(TMemory words, int offset)
        where TMemory : struct, IMemory<TMemory> => new(Vector256.LoadUnsafe(ref words.Single(0), (nuint)offset));

    [MethodImpl(Inline)]
    public static void AddProduct(ref Single256 sum, Single256 a, Single256 b) =>
        Unsafe.AsRef(in sum.v) = Vector256.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(Inline)]
    public static Single256 LoadDoubles(ref double source) =>
        new(Vector256.Narrow(Vector256.LoadUnsafe(ref source), Vector256.LoadUnsafe(ref source, 4)));

    [MethodImpl(Inline)]
    public static void Store(Single256 value, ref float destination) => value.v.StoreUnsafe(ref destination);

    [MethodImpl(Inline)]
    public static Single256 Sequence(float first) => new(Vector256<float>.Indices + Vector256.Create(first));

    [MethodImpl(Inline)]
    public static Single256 Fma(Single256 a, Single256 b, Single256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Single256 Abs(Single256 a) => new(Vector256.Abs(a.v));

    [MethodImpl(Inline)]
    public static Single256 Sqrt(Single256 a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(Inline)]
    public static Single256 Min(Single256 a, Single256 b) => new(Vector256.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Single256 Max(Single256 a, Single256 b) => new(Vector256.MaxNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Single256 IfLess(Single256 a, Single256 b, Single256 then, Single256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Single256 IfEqual(Single256 a, Single256 b, Single256 then, Single256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Single256 IfMissing(Single256 a, Single256 then, Single256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.v, a.v), otherwise.v, then.v));

    [MethodImpl(Inline)]
    public static int LessMask(Single256 a, Single256 b) => (int)Vector256.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static float Sum(Single256 a) => Vector256.Sum(a.v);

    [MethodImpl(Inline)]
    public static Single256 Bits(int bits) => new(Vector256.Create(bits).AsSingle());

    [MethodImpl(Inline)]
    public static Single256 ShiftLeft(Single256 a, int count) => new((a.v.AsUInt32() << count).AsSingle());

    [MethodImpl(Inline)]
    public static Single256 ShiftRight(Single256 a, int count) => new((a.v.AsUInt32() >>> count).AsSingle());

    [MethodImpl(Inline)]
    public static Single256 AddBits(Single256 a, Single256 b) => new((a.v.AsUInt32() + b.v.AsUInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Single256 AndBits(Single256 a, Single256 b) => new(a.v & b.v);
}
