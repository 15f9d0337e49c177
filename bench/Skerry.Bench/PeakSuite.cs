using System.Runtime.CompilerServices;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Skerry.Kernels;

namespace Skerry.Bench;

internal sealed class PeakSuite : ISuite
{
    public string Name => "peak";

    public string Description => "what one core can do at each SIMD width";

    public bool IsDefault => true;

    public void Run()
    {
        Measure.Header("lane", "10^9 FMA a second", "GFLOPS", "10^9 exp a second");
        foreach (var bits in Peak.Widths.Append(64))
        {
            var fma = Peak.FmaPerSecond(bits) / 1e9;
            Measure.Row($"{bits}-bit", $"{fma:0.0}", $"{2 * fma:0.0}", $"{Peak.ExpPerSecond(bits) / 1e9:0.00}");
        }

        var gain = Measure.Headline("machine", "the exp loop: two threads against one", Peak.TwoThreads());
        Console.WriteLine($"\nOn the exp loop, two threads are {gain:0.00} times as fast as one.");
    }
}

internal sealed class LaneSuite : ISuite
{
    public string Name => "lanes";

    public string Description => "nanoseconds a value for each lane function, by BenchmarkDotNet";

    public bool IsDefault => false;

    public void Run() => BenchmarkRunner.Run<LaneBenchmarks>(DefaultConfig.Instance.AddJob(Job.ShortRun
        .WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(100))
        .WithToolchain(InProcessEmitToolchain.Instance)));
}

/// <summary>Each lane function on each width, beside a plain loop over the runtime's own exp and log.</summary>
public class LaneBenchmarks
{
    private const int Length = 1024;

    private readonly double[] values = [.. Enumerable.Range(1, Length).Select(i => 0.01 * i)];

    private interface IFunction
    {
        static abstract T At<T>(T x)
            where T : struct, ILane<T>;
    }

    public static IEnumerable<int> Widths => Peak.Widths.Append(64);

    [Benchmark(OperationsPerInvoke = Length)]
    public double MathExp() => Plain(x => Math.Exp(x));

    [Benchmark(OperationsPerInvoke = Length)]
    public double MathLog() => Plain(x => Math.Log(x));

    [Benchmark(OperationsPerInvoke = Length)]
    [ArgumentsSource(nameof(Widths))]
    public double Exp(int bits) => Sum<ExpFunction>(bits);

    [Benchmark(OperationsPerInvoke = Length)]
    [ArgumentsSource(nameof(Widths))]
    public double Log(int bits) => Sum<LogFunction>(bits);

    [Benchmark(OperationsPerInvoke = Length)]
    [ArgumentsSource(nameof(Widths))]
    public double Softplus(int bits) => Sum<SoftplusFunction>(bits);

    [Benchmark(OperationsPerInvoke = Length)]
    [ArgumentsSource(nameof(Widths))]
    public double LogGamma(int bits) => Sum<LogGammaFunction>(bits);

    private double Plain(Func<double, double> function)
    {
        var sum = 0.0;
        foreach (var x in values)
        {
            sum += function(x);
        }

        return sum;
    }

    private double Sum<TFunction>(int bits)
        where TFunction : struct, IFunction => bits switch
        {
            512 => Sum<TFunction, Lane512>(),
            256 => Sum<TFunction, Lane256>(),
            128 => Sum<TFunction, Lane128>(),
            _ => Sum<TFunction, Scalar>(),
        };

    [MethodImpl(Jit.Hot)]
    private double Sum<TFunction, T>()
        where TFunction : struct, IFunction
        where T : struct, ILane<T>
    {
        T sum = 0.0;
        for (var i = 0; i < Length; i += T.Count)
        {
            sum += TFunction.At(T.Load(ref values[i]));
        }

        return T.Sum(sum);
    }

    private struct ExpFunction : IFunction
    {
        [MethodImpl(Jit.Inline)]
        static T IFunction.At<T>(T x) => LaneMath.Exp(x);
    }

    private struct LogFunction : IFunction
    {
        [MethodImpl(Jit.Inline)]
        static T IFunction.At<T>(T x) => LaneMath.Log(x);
    }

    private struct SoftplusFunction : IFunction
    {
        [MethodImpl(Jit.Inline)]
        static T IFunction.At<T>(T x) => LaneMath.Softplus(x);
    }

    private struct LogGammaFunction : IFunction
    {
        [MethodImpl(Jit.Inline)]
        static T IFunction.At<T>(T x) => LaneMath.LogGamma(x);
    }
}
