using System.Runtime.Intrinsics;

namespace Skerry.Kernels;

/// <summary>Sixteen floats: AVX-512.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Single512(Vector512<float> value) : ISingleLane<Single512>
{
    private readonly Vector512<float> v = value;

    public static int Count => 16;

    [MethodImpl(Inline)]
    public static implicit operator Single512(float value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Single512 operator +(Single512 a, Single512 b) => new(a.v + b.v);

    [MethodImpl(Inline)]
    public static Single512 operator -(Single512 a, Single512 b) => new(a.v - b.v);

    [MethodImpl(Inline)]
    public static Single512 operator *(Single512 a, Single512 b) => new(a.v * b.v);

    [MethodImpl(Inline)]
    public static Single512 operator /(Single512 a, Single512 b) => new(a.v / b.v);

    [MethodImpl(Inline)]
    public static Single512 operator -(Single512 a) => new(-a.v);

    [MethodImpl(Inline)]
    public static Single512 Load(ref float source) => new(Vector512.LoadUnsafe(ref source));

    [MethodImpl(Inline)]
    public static Single512 Load<TMemory>(TMemory words, int offset)
        where TMemory : struct, IMemory<TMemory> => new(Vector512.LoadUnsafe(ref words.Single(0), (nuint)offset));

    [MethodImpl(Inline)]
    public static void AddProduct(ref Single512 sum, Single512 a, Single512 b) =>
        Unsafe.AsRef(in sum.v) = Vector512.MultiplyAddEstimate(a.v, b.v, sum.v);

    [MethodImpl(Inline)]
    public static Single512 LoadDoubles(ref double source) =>
        new(Vector512.Narrow(Vector512.LoadUnsafe(ref source), Vector512.LoadUnsafe(ref source, 8)));

    [MethodImpl(Inline)]
    public static void Store(Single512 value, ref float destination) => value.v.StoreUnsafe(ref destination);

    [MethodImpl(Inline)]
    public static Single512 Sequence(float first) => new(Vector512<float>.Indices + Vector512.Create(first));

    [MethodImpl(Inline)]
    public static Single512 Fma(Single512 a, Single512 b, Single512 c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    [MethodImpl(Inline)]
    public static Single512 Abs(Single512 a) => new(Vector512.Abs(a.v));

    [MethodImpl(Inline)]
    public static Single512 Sqrt(Single512 a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(Inline)]
    public static Single512 Min(Single512 a, Single512 b) => new(Vector512.MinNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Single512 Max(Single512 a, Single512 b) => new(Vector512.MaxNative(a.v, b.v));

    [MethodImpl(Inline)]
    public static Single512 IfLess(Single512 a, Single512 b, Single512 then, Single512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Single512 IfEqual(Single512 a, Single512 b, Single512 then, Single512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Single512 IfMissing(Single512 a, Single512 then, Single512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.v, a.v), otherwise.v, then.v));

    [MethodImpl(Inline)]
    public static int LessMask(Single512 a, Single512 b) => (int)Vector512.LessThan(a.v, b.v).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static float Sum(Single512 a) => Vector512.Sum(a.v);

    [MethodImpl(Inline)]
    public static Single512 Bits(int bits) => new(Vector512.Create(bits).AsSingle());

    [MethodImpl(Inline)]
    public static Single512 ShiftLeft(Single512 a, int count) => new((a.v.AsUInt32() << count).AsSingle());

    [MethodImpl(Inline)]
    public static Single512 ShiftRight(Single512 a, int count) => new((a.v.AsUInt32() >>> count).AsSingle());

    [MethodImpl(Inline)]
    public static Single512 AddBits(Single512 a, Single512 b) => new((a.v.AsUInt32() + b.v.AsUInt32()).AsSingle());

    [MethodImpl(Inline)]
    public static Single512 AndBits(Single512 a, Single512 b) => new(a.v & b.v);
}
