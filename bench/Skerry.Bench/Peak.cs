using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Skerry.Kernels;

namespace Skerry.Bench;

/// <summary>
/// The limits of one core, counted in doubles, against which each kernel's share is stated. Each is the best of many short runs.
/// </summary>
internal static class Peak
{
    private const int Runs = 60;
    private const int Accumulators = 12;
    private const int Length = 1024;

    private delegate double Loop(int rounds);

    /// <summary>The lanes that this processor has in hardware, widest first.</summary>
    public static IReadOnlyList<int> Widths { get; } =
        Avx512F.IsSupported ? [512, 256, 128] : Vector256.IsHardwareAccelerated ? [256, 128] : [128];

    /// <summary>Fused multiply-adds a second, in registers. One counts as two floating-point operations.</summary>
    public static double FmaPerSecond(int bits) =>
        Rate(ByWidth(bits, Fma<Lane512>, Fma<Lane256>, Fma<Lane128>, Fma<Scalar>), rounds: 400_000) * Accumulators * (bits / 64);

    /// <summary>Values of <see cref="LaneMath.Exp{T}"/> a second, over an array in the first cache.</summary>
    public static double ExpPerSecond(int bits) =>
        Rate(ByWidth(bits, Exp<Lane512>, Exp<Lane256>, Exp<Lane128>, Exp<Scalar>), rounds: 4 * bits) * Length;

    /// <summary>What a second thread gains on the exp loop, which shares nothing: the most that this machine allows any kernel.</summary>
    public static double TwoThreads()
    {
        var loop = ByWidth(Widths[0], Exp<Lane512>, Exp<Lane256>, Exp<Lane128>, Exp<Scalar>);
        using WorkerPool one = new(threads: 1);
        using WorkerPool two = new(threads: 2);
        return Measure.SpeedUp(() => one.For(64, _ => loop(2048)), () => two.For(64, _ => loop(2048)));
    }

    private static Loop ByWidth(int bits, params Loop[] loops) => loops[Array.IndexOf([512, 256, 128, 64], bits)];

    private static double Rate(Loop loop, int rounds) => rounds / Measure.Seconds(() => loop(rounds), Runs);

    /// <summary>Twelve independent chains cover the latency of two pipes, and fit in the sixteen registers of AVX2.</summary>
    [MethodImpl(Jit.Hot)]
    private static double Fma<T>(int rounds)
        where T : struct, ILane<T>
    {
        T x = T.Sequence(1.0 / rounds), y = T.Sequence(2.0 / rounds);
        T a = 1.0;
        T b = 2.0;
        T c = 3.0;
        T d = 4.0;
        T e = 5.0;
        T f = 6.0;
        T g = 7.0;
        T h = 8.0;
        T i = 9.0;
        T j = 10.0;
        T k = 11.0;
        T l = 12.0;
        for (var round = 0; round < rounds; round++)
        {
            a = T.Fma(x, y, a);
            b = T.Fma(x, y, b);
            c = T.Fma(x, y, c);
            d = T.Fma(x, y, d);
            e = T.Fma(x, y, e);
            f = T.Fma(x, y, f);
            g = T.Fma(x, y, g);
            h = T.Fma(x, y, h);
            i = T.Fma(x, y, i);
            j = T.Fma(x, y, j);
            k = T.Fma(x, y, k);
            l = T.Fma(x, y, l);
        }

        return T.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }

    [MethodImpl(Jit.Hot)]
    private static unsafe double Exp<T>(int rounds)
        where T : struct, ILane<T>
    {
        var buffer = stackalloc double[(2 * Length) + Lane.Widest];
        var source = (double*)(((nuint)buffer + 63) & ~(nuint)63);
        var destination = source + Length;
        for (var i = 0; i < Length; i++)
        {
            source[i] = -0.01 * i;
        }

        for (var round = 0; round < rounds; round++)
        {
            for (var i = 0; i < Length; i += T.Count)
            {
                T.Store(LaneMath.Exp(T.Load(ref source[i])), ref destination[i]);
            }
        }

        return destination[rounds % Length];
    }
}
