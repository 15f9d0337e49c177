using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

public class RandomStreamTests
{
    private const int Draws = 40_000;

    /// <summary>The Kolmogorov-Smirnov distance that a true sample exceeds once in a thousand times.</summary>
    private static readonly double Critical = 1.95 / Math.Sqrt(Draws);

    private delegate double Draw(ref RandomStream stream);

    /// <summary>The known answers published with Random123 for Philox4x32-10: counter, key and output, as words.</summary>
    [Theory]
    [InlineData("00000000 00000000 00000000 00000000", "00000000 00000000", "6627e8d5 e169c58d bc57ac4c 9b00dbd8")]
    [InlineData("ffffffff ffffffff ffffffff ffffffff", "ffffffff ffffffff", "408f276d 41c83b0e a20bc7c6 6d5451fd")]
    [InlineData("243f6a88 85a308d3 13198a2e 03707344", "a4093822 299f31d0", "d16cfe09 94fdcceb 5001e420 24126ea1")]
    public void Philox_gives_the_published_answers(string counter, string key, string output)
    {
        var c = Words(counter);
        var k = Words(key);
        RandomKey.Philox(c[0], c[1], c[2], c[3], k[0] | (k[1] << 32), out var first, out var second);
        Assert.Equal(Words(output), new[] { first >>> 32, (uint)first, second >>> 32, (uint)second });

        static long[] Words(string text) => [.. text.Split().Select(word => Convert.ToInt64(word, 16))];
    }

    [Fact]
    public void A_lane_of_uniforms_holds_the_first_draw_of_each_stream()
    {
        var key = new RandomKey(-5, chain: 3, rung: 2, sweep: -1);
        var lane = new double[Lane.Widest];
        Lane512.Store(key.Uniform<Lane512>(purpose: 7, firstItem: 1000), ref lane[0]);
        Assert.Equal(Enumerable.Range(1000, Lane.Widest).Select(item => key.Stream(7, item).Uniform()), lane);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Each_part_of_a_key_gives_unrelated_numbers(int part)
    {
        Assert.InRange(Correlation.Pearson(Stream(-1), Stream(part)), -4 / Math.Sqrt(Draws), 4 / Math.Sqrt(Draws));

        static double[] Stream(int changed)
        {
            int Value(int index) => index == changed ? 2 : 1;
            return Sample((ref s) => s.Uniform(), new RandomKey(Value(0), Value(1), Value(2), Value(3)).Stream(Value(4), Value(5)));
        }
    }

    [Fact]
    public void Uniforms_are_uniform() => Assert.InRange(Distance((ref s) => s.Uniform(), x => x), 0, Critical);

    [Fact]
    public void Normals_are_normal() => Assert.InRange(Distance((ref s) => s.Normal(), x => Normal.CDF(0, 1, x)), 0, Critical);

    [Fact]
    public void The_two_halves_of_a_pair_are_unrelated()
    {
        Assert.InRange(Distance((ref s) => (s.Uniform() + s.Uniform()) % 1, x => x), 0, Critical);
        Assert.InRange(Distance((ref s) => s.Normal() + s.Normal(), x => Normal.CDF(0, Math.Sqrt(2), x)), 0, Critical);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.9)]
    [InlineData(1)]
    [InlineData(2.5)]
    [InlineData(400)]
    public void Gammas_and_their_logs_follow_the_law(double shape)
    {
        Assert.InRange(Distance((ref s) => s.Gamma(shape), x => GammaCdf(shape, Math.Log(x))), 0, Critical);
        Assert.InRange(Distance((ref s) => s.LogOfGamma(shape), x => GammaCdf(shape, x)), 0, Critical);
    }

    [Fact]
    public void The_log_of_a_gamma_is_right_where_the_gamma_underflows() =>
        Assert.InRange(Distance((ref s) => s.LogOfGamma(1e-5), x => GammaCdf(1e-5, x)), 0, Critical);

    [Fact]
    public void A_shape_that_is_off_by_two_percent_is_noticed() =>
        Assert.True(Distance((ref s) => s.Gamma(5.1), x => GammaCdf(5, Math.Log(x))) > Critical);

    [Fact]
    public void Indices_are_equally_likely()
    {
        var counts = Sample((ref s) => s.Index(7), new RandomKey(1).Stream(0)).CountBy(index => index).ToDictionary();
        Assert.Equal([0, 1, 2, 3, 4, 5, 6], counts.Keys.Order());
        Assert.InRange(counts.Values.Sum(count => Math.Pow(count - (Draws / 7.0), 2) / (Draws / 7.0)), 0, ChiSquared.InvCDF(6, 0.999));
    }

    [Theory]
    [InlineData(-1, 0.36787944)]
    [InlineData(0, 1)]
    [InlineData(double.PositiveInfinity, 1)]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(double.NaN, 0)]
    public void Proposals_are_accepted_at_their_ratio(double logRatio, double rate) => Assert.Equal(
        rate, Sample((ref s) => s.Accept(logRatio) ? 1 : 0, new RandomKey(1).Stream(0)).Average(),
            4 * Math.Sqrt(rate * (1 - rate) / Draws));

    /// <summary>Near zero the distribution function is x^shape / Gamma(shape + 1).</summary>
    private static double GammaCdf(double shape, double logX) =>
        logX < -20 ? Math.Exp((shape * logX) - SpecialFunctions.GammaLn(shape + 1)) : Gamma.CDF(shape, 1, Math.Exp(logX));

    private static double[] Sample(Draw draw, RandomStream stream) => [.. Enumerable.Range(0, Draws).Select(_ => draw(ref stream))];

    private static double Distance(Draw draw, Func<double, double> cdf) =>
        Sample(draw, new RandomKey(1).Stream(0)).Order().Select((x, i) => Math.Abs(cdf(x) - ((i + 0.5) / Draws))).Max() + (0.5 / Draws);
}
