using MathNet.Numerics.Distributions;
using Skerry.Kernels;
using Skerry.Models.Gaussian;
using Skerry.Sampling;

namespace Skerry.Tests.Models;

/// <summary>The screened, divided sweep against plain double-precision arithmetic on the host.</summary>
public class GaussianAllocationTests
{
    private const int Samples = 700;

    /// <summary>The dimension, whether the covariance is shared, and whether one cluster is deviant.</summary>
    public static TheoryData<int, bool, bool> Forms => new()
    {
        { 1, false, false }, { 3, true, true }, { 6, false, false }, { 7, true, false }, { 9, true, true },
    };

    /// <summary>
    /// Far from the origin, floats lose the digits that tell overlapping clusters apart, so there the screen's bound is what keeps the
    /// choices right.
    /// </summary>
    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_choice_is_that_of_exact_arithmetic(int dimension, bool shared, bool deviant)
    {
        foreach (var origin in new[] { 0, 30, 300, 3000 })
        {
            AssertChoices(Sampler(dimension, shared, deviant, origin), sweeps: 12);
        }
    }

    /// <summary>
    /// Most runs of samples are skipped. The few between the clusters lead by so little that the parameters' drift can overturn it.
    /// </summary>
    [Theory]
    [InlineData(7)]
    [InlineData(40)]
    public void Skipping_samples_that_are_far_from_any_border_changes_no_choice(double gap)
    {
        var sampler = Sampler(dimension: 2, shared: true, deviant: false, origin: 0, gap);
        for (var i = 0; i < Samples; i += 64)
        {
            sampler.Space.Cells[2 * i] = (gap / 2) + (0.05 * i / 64);
        }

        AssertChoices(sampler, sweeps: 100);
    }

    /// <summary>Other seeds number the clusters in other ways, so their parameters overturn every lead that was noted.</summary>
    [Fact]
    public void Leads_that_were_noted_under_other_parameters_mislead_no_choice()
    {
        var sampler = Sampler(dimension: 2, shared: true, deviant: false, origin: 0, gap: 12);
        using var backend = new CpuBackend();
        using var noted = Begun(seed: 1);
        foreach (var seed in new[] { 2, 3, 4 })
        {
            using var other = Begun(seed);
            using var fresh = new ChainBank(backend, sampler, new Ensemble(Seed: 1));
            Assert.Equal(NextState(fresh, other.Save(0)), NextState(noted, other.Save(0)));
        }

        ChainBank Begun(int seed)
        {
            var unstarted = new GaussianSampler(sampler.Space, sampler.Model) { Parts = sampler.Parts };
            var bank = new ChainBank(backend, unstarted, new Ensemble(seed));
            bank.Restore(0, bank.StartingState(0));
            bank.Advance(new SweepRange(0, Count: 3, BurnIn: 9, Thin: 1));
            return bank;
        }

        static double[] NextState(ChainBank bank, double[] state)
        {
            bank.Restore(0, state);
            bank.Advance(new SweepRange(3, Count: 1, BurnIn: 9, Thin: 1));
            return bank.Save(0);
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Moments_that_follow_the_moves_are_those_of_the_labels(int dimension, bool shared, bool deviant)
    {
        var sampler = Sampler(dimension, shared, deviant, origin: 0);
        Assert.All(States(sampler, sweeps: 5, threads: 1), state => AssertDensities(sampler, state));
    }

    /// <summary>Sweep 128 takes the sums afresh. Ten clusters fill more than one lane, whatever its width.</summary>
    [Theory]
    [InlineData(true, false)]
    [InlineData(true, true)]
    [InlineData(false, false)]
    public void A_long_chain_of_many_clusters_keeps_its_moments_and_its_energy(bool shared, bool deviant)
    {
        var few = Sampler(dimension: 5, shared, deviant, origin: 0);
        var sampler = new GaussianSampler(few.Space, few.Model with { Priors = [.. Enumerable.Repeat(few.Model.Priors[0], 10)] });
        foreach (var state in States(sampler, sweeps: 130, threads: 1)[127..])
        {
            AssertDensities(sampler, state);
        }
    }

    [Fact]
    public void A_single_chain_has_the_same_bytes_on_one_thread_and_on_three()
    {
        var sampler = Sampler(dimension: 7, shared: true, deviant: false, origin: 0);
        Assert.Equal(States(sampler, sweeps: 5, threads: 1), States(sampler, sweeps: 5, threads: 3));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Averaged_probabilities_are_those_of_exact_arithmetic(int dimension, bool shared, bool deviant)
    {
        var sampler = Sampler(dimension, shared, deviant, origin: 0);
        var draws = Sweep(sampler, sweeps: 3);
        Array.ForEach(draws, draw => draw.Relabel([1, 2, 3, 0], sampler.Schema));
        using var backend = new CpuBackend();
        var averaged = GaussianProbabilities.Average(sampler, backend, draws, deviant ? 0 : null).Chunk(4).ToList();
        var clusters = Array.ConvertAll(draws, draw => sampler.Draws.Clusters(draw.Values, deviant ? 0 : null));
        for (var i = 0; i < Samples; i++)
        {
            var exact = Array.ConvertAll(clusters, own => Probabilities(own, sampler, i));
            Assert.All(averaged[i], (probability, k) => Assert.Equal(exact.Average(own => own[k]), probability, 2e-5));
            Assert.Equal(1, averaged[i].Sum(), 1e-12);
        }
    }

    [Fact]
    public void Probabilities_that_floats_cannot_give_are_left_out()
    {
        var sampler = Sampler(dimension: 6, shared: false, deviant: false, origin: 3000);
        using var backend = new CpuBackend();
        var averaged = GaussianProbabilities.Average(sampler, backend, Sweep(sampler, sweeps: 2), deviant: null);
        Assert.All(averaged, value => Assert.True(double.IsNaN(value)));
    }

    private static void AssertChoices(GaussianSampler sampler, int sweeps)
    {
        var draws = Sweep(sampler, sweeps);
        for (var sweep = 1; sweep < draws.Length; sweep++)
        {
            var clusters = sampler.Draws.Clusters(draws[sweep - 1].Values, sampler.Model.Deviant ? 3 : null);
            var key = new RandomKey(seed: 5, chain: 1, rung: 0, sweep);
            var expected = Enumerable.Range(0, Samples).Select(i => Choose(Probabilities(clusters, sampler, i), Uniform(key, i)));
            Assert.Equal(expected, draws[sweep].Labels.Select(label => (int)label));
        }
    }

    /// <summary>The state's log posterior and energy must be those that its labels and parameters give.</summary>
    private static void AssertDensities(GaussianSampler sampler, double[] state)
    {
        var model = sampler.Model;
        var draw = sampler.Record(state);
        var size = model.Dimension + 1;
        double[][] moments = [.. model.Priors.Select(_ => new double[size * size])];
        for (var i = 0; i < Samples; i++)
        {
            double[] row = [1, .. sampler.Space.Row(i)];
            for (var e = 0; e < size * size; e++)
            {
                moments[draw.Labels[i]][e] += row[e / size] * row[e % size];
            }
        }

        Assert.Equal(model.Posterior(moments, Samples).LogMarginal, draw.LogPosterior, 1e-7);

        var clusters = sampler.Draws.Clusters(draw.Values, model.Deviant ? model.Ordinary : null);
        var logLikelihood = Enumerable.Range(0, Samples).Sum(i => clusters[draw.Labels[i]].Given(sampler.Space.Row(i)).LogDensity);
        Assert.Equal(logLikelihood + (0.5 * Samples * model.Dimension * LaneMath.Log2Pi), state[Replica.Energy], 1e-7);
    }

    /// <summary>Four clusters in a row, which by default overlap, in four parts of which the last ends inside a tile.</summary>
    private static GaussianSampler Sampler(int dimension, bool shared, bool deviant, double origin, double gap = 1)
    {
        var random = new Random(dimension);
        double[] cells = [.. Enumerable.Range(0, Samples * dimension)
            .Select(at => origin + Normal.Sample(random, at % dimension == 0 ? gap * (at / dimension % 4) : 0, 1))];
        var space = new GaussianSpace(cells, new double[dimension], [.. Enumerable.Repeat(1.0, dimension)]);
        double[] scale = [.. Enumerable.Range(0, dimension * dimension).Select(e => e % (dimension + 1) == 0 ? 20.0 : 0)];
        double[] mean = [.. Enumerable.Repeat(origin, dimension)];
        var prior = new ClusterPrior(Concentration: 50, MeanPrecision: 0.001, mean, dimension + 20, scale);
        return new GaussianSampler(space, new GaussianModel([prior, prior, prior, prior], deviant, shared)) { Parts = 4 };
    }

    private static Draw[] Sweep(GaussianSampler sampler, int sweeps) =>
        Array.ConvertAll(States(sampler, sweeps, threads: 1), state => sampler.Record(state));

    private static double[][] States(GaussianSampler sampler, int sweeps, int threads)
    {
        using var backend = new CpuBackend(threads);
        using var bank = new ChainBank(backend, sampler, new Ensemble(Seed: 5));
        bank.Restore(0, bank.StartingState(0));
        var range = new SweepRange(0, sweeps, BurnIn: 0, Thin: 1);
        bank.Advance(range);
        double[] buffer = [];
        return [.. bank.ReadDraws(range, ref buffer).ToArray().Chunk(bank.Sweep.DrawLength)];
    }

    private static double[] Probabilities(NormalCluster[] clusters, GaussianSampler sampler, int sample)
    {
        var weights = Array.ConvertAll(clusters, cluster => Math.Log(cluster.Weight) + cluster.Given(sampler.Space.Row(sample)).LogDensity);
        Softmax.InPlace(weights);
        return weights;
    }

    private static int Choose(double[] probabilities, double uniform) =>
        Enumerable.Range(1, probabilities.Length - 1).Count(k => probabilities[..k].Sum() < uniform);

    /// <summary>
    /// A tile of 64 samples takes 16 blocks of the generator: their first halves, then their second, 23 bits to a sample.
    /// </summary>
    private static double Uniform(RandomKey key, int sample)
    {
        key.Block<Scalar>(purpose: 0, (sample / 64 * 16) + (sample % 32 / 2), position: 0, out var first, out var second);
        var bits = BitConverter.DoubleToInt64Bits((sample % 64 < 32 ? first : second).Value) >>> (32 * (sample % 2));
        return ((bits & 0x7F_FFFF) + key.Stream(purpose: 1, sample).Uniform()) / (1 << 23);
    }
}
