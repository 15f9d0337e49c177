using System.Diagnostics;
using System.Numerics;
using MathNet.Numerics;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

/// <summary>Errors in units of the last place, against exp and log worked out to 200 bits in whole numbers.</summary>
public class LaneMathTests
{
    private const int Points = 3000;
    private const int Fraction = 200;

    private static readonly BigInteger One = BigInteger.One << Fraction;
    private static readonly BigInteger Ln2 = TwiceAtanh(One / 3);

    /// <summary>Only a fused multiply-add sees the last term of (1 + e)(1 - e) - 1.</summary>
    private static bool IsFused => Intrinsics.Fma(1 + Math.ScaleB(1, -30), 1 - Math.ScaleB(1, -30), -1) != 0;

    [Fact]
    public void Exp_is_within_one_ulp() =>
        Assert.InRange(Uniform(-708, 709).Concat(Uniform(-1, 1)).Max(ExpError), 0.4, IsFused ? 1 : 1.25);

    /// <summary>.NET turns fused multiply-adds off together with AVX2.</summary>
    [Fact]
    public void ExpIsNearlyAsGoodOnAProcessorWithoutFma()
    {
        var tests = Path.Combine(AppContext.BaseDirectory, "Skerry.Tests");
        var method = $"{typeof(LaneMathTests).FullName}.{nameof(Exp_is_within_one_ulp)}";
        var start = new ProcessStartInfo(tests, ["-noColor", "-method", method]) { Environment = { ["DOTNET_EnableAVX2"] = "0" } };
        var outcome = Shell.Run(start);
        Assert.Contains("Total: 1, Errors: 0, Failed: 0", outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void The_coarse_exp_is_finer_than_a_32_bit_uniform() => Assert.InRange(
        Uniform(-700, 0).Max(x => Math.Abs((CoarseMath.AddExp<Scalar>(0.0, x).Value / Math.Exp(x)) - 1)), 0, 5e-11);

    [Fact]
    public void Log_is_within_one_and_a_half_ulp() => Assert.InRange(
        Uniform(-700, 700).Select(Math.Exp).Concat(Uniform(0.5, 2)).Concat(Uniform(1 - 1e-9, 1 + 1e-9))
            .Max(x => Ulps(LaneMath.Log(x), Log(x))), 0.4, 1.5);

    [Fact]
    public void Log1p_is_within_two_ulp() => Assert.InRange(
        Uniform(-60, 30).Select(Math.Exp).Concat(Uniform(-1, 1)).Max(x => Ulps(LaneMath.Log1p(x), Log(One + Fixed(x)))), 0.4, 2);

    [Fact]
    public void Softplus_is_within_three_ulp() => Assert.InRange(
        Uniform(-60, 60).Max(x => Ulps(LaneMath.Softplus<Scalar>(x).Value, Log(One + Exp(Fixed(x))))), 0.4, 3);

    [Fact]
    public void LogGamma_agrees_with_MathNet()
    {
        foreach (var x in Uniform(-40, 68).Select(Math.Exp).Concat(Uniform(0, 20)))
        {
            var expected = SpecialFunctions.GammaLn(x);
            Assert.Equal(expected, LaneMath.LogGamma(x), 2e-14 * Math.Max(1, Math.Abs(expected)));
        }
    }

    [Fact]
    public void The_ends_are_exact()
    {
        Assert.Equal(
            [1, 0, 0, 0, 0], [LaneMath.Exp(0), LaneMath.Exp(-709), LaneMath.Exp(LaneMath.LogZero), LaneMath.Log(1), LaneMath.Log1p(0)]);
        Assert.Equal([1e300, 0], [LaneMath.Softplus<Scalar>(1e300).Value, LaneMath.Softplus<Scalar>(-1e300).Value]);
        Assert.InRange(LaneMath.Log(0), -710, -708);
    }

    private static IEnumerable<double> Uniform(double from, double to)
    {
        var random = new Random(11);
        return Enumerable.Range(0, Points).Select(_ => from + ((to - from) * random.NextDouble()));
    }

    /// <summary>The result's power of two is taken out of both sides, so that neither leaves the range of the fixed point.</summary>
    private static double ExpError(double x)
    {
        var value = LaneMath.Exp(x);
        var power = Math.ILogB(LaneMath.Exp(x));
        return Ulps(Math.ScaleB(value, -power), Exp(Fixed(x) - (power * Ln2)));
    }

    private static BigInteger Fixed(double x) => new(Math.ScaleB(x, Fraction));

    private static double Ulps(double value, BigInteger exact) =>
        (double)BigInteger.Abs(Fixed(value) - exact) / Math.ScaleB(1, Math.ILogB((double)exact) - 52);

    private static BigInteger Exp(BigInteger x)
    {
        var power = (int)(x / Ln2);
        var reduced = x - (power * Ln2);
        var term = One;
        var sum = BigInteger.Zero;
        for (var n = 1; !term.IsZero; term = term * reduced / One / n++)
        {
            sum += term;
        }

        return sum << power;
    }

    private static BigInteger Log(double x) => Log(Fixed(Math.ScaleB(x, -Math.ILogB(x)))) + (Math.ILogB(x) * Ln2);

    private static BigInteger Log(BigInteger x)
    {
        var power = (int)x.GetBitLength() - 1 - Fraction;
        var mantissa = x >> power;
        return TwiceAtanh((mantissa - One) * One / (mantissa + One)) + (power * Ln2);
    }

    private static BigInteger TwiceAtanh(BigInteger s)
    {
        var square = (s * s) >> Fraction;
        var term = s;
        var sum = BigInteger.Zero;
        for (var n = 1; !term.IsZero; n += 2, term = (term * square) >> Fraction)
        {
            sum += term / n;
        }

        return 2 * sum;
    }
}
