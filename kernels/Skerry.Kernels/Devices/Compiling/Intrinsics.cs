using ILGPU;
using ILGPU.IR.Intrinsics;

namespace Skerry.Kernels;

/// <summary>Operations that ILGPU lacks or gets wrong. <see cref="IntrinsicCode"/> has the PTX and OpenCL of each.</summary>
internal static class Intrinsics
{
    /// <summary>
    /// ILGPU leaves <see cref="Math.FusedMultiplyAdd"/> as an undefined external function. A processor without the instruction rounds
    /// twice, since rounding once would cost it twenty times as much.
    /// </summary>
    [IntrinsicImplementation]
    [MethodImpl(Inline)]
    public static double Fma(double a, double b, double c) => double.MultiplyAddEstimate(a, b, c);

    /// <inheritdoc cref="Fma"/>
    [IntrinsicImplementation]
    [MethodImpl(Inline)]
    public static float FmaSingle(float a, float b, float c) => float.MultiplyAddEstimate(a, b, c);

    /// <summary>
    /// The 64-bit product of two values below 2^32. ILGPU emits every product as signed, and an OpenCL compiler then
    /// takes the top bit for zero.
    /// </summary>
    [IntrinsicImplementation]
    [MethodImpl(Inline)]
    public static long MultiplyUnsigned(long a, long b) => a * b;

    /// <summary>ILGPU's own OpenCL barrier does not fence every address space.</summary>
    [IntrinsicImplementation]
    public static void Barrier() => Group.Barrier();

    /// <summary>ILGPU's own shuffles are for Intel alone among OpenCL devices.</summary>
    [IntrinsicImplementation]
    public static double ShuffleDouble(double value, int mask) => Warp.ShuffleXor(value, mask);

    /// <inheritdoc cref="ShuffleDouble"/>
    [IntrinsicImplementation]
    public static float ShuffleSingle(float value, int mask) => Warp.ShuffleXor(value, mask);

    /// <inheritdoc cref="ShuffleDouble"/>
    [IntrinsicImplementation]
    public static int ShuffleWhole(int value, int mask) => Warp.ShuffleXor(value, mask);
}
