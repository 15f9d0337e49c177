using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Skerry.Kernels;
using Skerry.Models.Gaussian;
using Skerry.Oracles;
using Skerry.Sampling;
using Skerry.Tests.Sampling;

namespace Skerry.Tests.Models;

public class GaussianProofs
{
    private static readonly ClusterPrior Ordinary = new(0.8, 0.7, [0.2, -0.1, 0], 7, [3, 1, 0, 1, 2, -0.5, 0, -0.5, 2.5]);
    private static readonly ClusterPrior Wide = new(0.5, 1.5, [0, 0.3, 0], 9, [14, 0, 2, 0, 12, 0, 2, 0, 16]);
    private static readonly double[] Cells = [-1, 0.2, 0.5, -1.3, -0.4, 0.1, 0.9, 1.1, -0.3, 1.4, 0.6, -0.8, 0.1, -2.2, 1.9];

    [Fact]
    public void The_marginal_is_prior_plus_likelihood_less_posterior_at_any_parameters()
    {
        var prior = Oracle(Ordinary);
        var samples = Samples(Cells);
        var random = new Random(3);
        var posterior = samples.Aggregate(prior, (state, x) => state.Given(x));
        var moments = samples.Select(x => Vector<double>.Build.Dense([1, .. x])).Select(row => row.OuterProduct(row))
            .Aggregate((a, b) => a + b);
        var ours = new GaussianModel([Ordinary], false, false).Posterior([moments.ToRowMajorArray()], samples.Length).LogMarginal;
        for (var trial = 0; trial < 5; trial++)
        {
            var covariance = prior.DrawCovariance(random);
            var mean = NormalWishart.DrawNormal(random, prior.Mean, covariance);
            var identity = prior.LogDensity(mean, covariance) + samples.Sum(x => NormalWishart.LogNormal(x, mean, covariance))
                - posterior.LogDensity(mean, covariance);
            Assert.Equal(identity, ours, 1e-9);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_draws_log_posterior_is_the_exact_probability_of_its_allocation(bool shared)
    {
        var sampler = Sampler(Cells, shared);
        Enumeration.Distance(sampler, [("", 0)], draw =>
        {
            Assert.Equal(Exact(Array.ConvertAll(draw.Labels, label => (int)label), sampler.Model), draw.LogPosterior, 1e-9);
            return "";
        }, rungs: 3, sweeps: 300);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 4)]
    [InlineData(true, 1)]
    [InlineData(true, 4)]
    public void Visits_match_the_exact_posterior(bool shared, int rungs) => Assert.InRange(Distance(shared, rungs, Ordinary), 0, 0.012);

    [Fact]
    public void Enumeration_notices_a_prior_mean_that_is_left_out() =>
        Assert.InRange(Distance(false, 1, Ordinary with { Mean = [0, 0, 0] }), 0.03, 1);

    [Theory]
    [InlineData(false, false, 1)]
    [InlineData(false, true, 1)]
    [InlineData(true, true, 1)]
    [InlineData(true, false, 3)]
    [InlineData(false, true, 3)]
    public void Sweeps_keep_the_joint_distribution(bool shared, bool gaps, int rungs) =>
        Assert.InRange(
            Geweke.LargestZ(new Joint(shared, gaps, Ordinary), rungs, replicates: 2000, sweeps: rungs == 1 ? 3 : 20), 0, Geweke.Limit);

    [Fact]
    public void Gewekes_test_notices_frozen_weights()
    {
        var model = new Joint(false, false, Ordinary);
        var at = ((GaussianSampler)model.Sampler).Layout;
        Assert.Equal(double.PositiveInfinity,
            Geweke.LargestZ(model, replicates: 200, frozen: at.LogWeights..(at.LogWeights + at.Clusters)));
    }

    [Fact]
    public void Gewekes_test_notices_a_degree_of_freedom_that_is_left_out() =>
        Assert.True(Geweke.LargestZ(new Joint(false, true, Ordinary with { Degrees = 8 }), replicates: 2000) > Geweke.Limit);

    [Fact]
    public void The_plain_sampler_has_the_same_posterior()
    {
        var plain = new PlainGaussian([.. Cells.Chunk(3)], new int[5], 2, Oracle(Ordinary), Ordinary.Concentration, seed: 1);
        var model = new GaussianModel([Ordinary, Ordinary], false, false);
        var weights = Enumeration.Labellings(5, 2)
            .Select(labels => (Together: labels[0] == labels[2], Weight: Math.Exp(Exact(labels, model)))).ToList();
        var together = Enumerable.Range(0, 10_000).Count(_ =>
        {
            plain.Sweep();
            return plain.Labels[0] == plain.Labels[2];
        });
        var exact = weights.Where(entry => entry.Together).Sum(entry => entry.Weight) / weights.Sum(entry => entry.Weight);
        Assert.Equal(exact, together / 10_000.0, 0.03);
    }

    private static double Distance(bool shared, int rungs, ClusterPrior assumed)
    {
        var sampler = Sampler(Cells, shared);
        var model = sampler.Model with { Priors = [assumed, assumed, Wide] };
        var exact = Enumeration.Labellings(5, 3).Select(labels => (Key(labels), Exact(labels, model)));
        return Enumeration.Distance(
            sampler, exact, draw => Key(Array.ConvertAll(draw.Labels, label => (int)label)), rungs, sweeps: 400_000);

        static string Key(int[] labels) => Enumeration.PartitionKey([2, .. labels]);
    }

    private static double Exact(int[] labels, GaussianModel model)
    {
        var samples = Samples(Cells);
        var total = model.Priors.Sum(prior => prior.Concentration);
        return SpecialFunctions.GammaLn(total) - SpecialFunctions.GammaLn(total + labels.Length)
            + model.Priors.Select((prior, k) =>
                SpecialFunctions.GammaLn(prior.Concentration + labels.Count(k)) - SpecialFunctions.GammaLn(prior.Concentration)).Sum()
            + model.Groups.Sum(group =>
                Oracle(model.Priors[group[0]]).LogMarginal(group.Select(k => samples.Where((_, i) => labels[i] == k))));
    }

    private static GaussianSampler Sampler(double[] cells, bool shared) =>
        new(Space(cells), new GaussianModel([Ordinary, Ordinary, Wide], true, shared));

    private static GaussianSpace Space(double[] cells) => new(cells, [0, 0, 0], [1, 1, 1]);

    private static Vector<double>[] Samples(double[] cells) => [.. cells.Chunk(3).Select(Vector<double>.Build.Dense)];

    private static NormalWishart Oracle(ClusterPrior prior) =>
        new(Vector<double>.Build.Dense(prior.Mean), prior.MeanPrecision, prior.Degrees, Matrix<double>.Build.Dense(3, 3, prior.Scale));

    private sealed class Joint(bool shared, bool gaps, ClusterPrior assumed) : IJointModel
    {
        private readonly GaussianSampler sampler =
            GaussianProofs.Sampler([.. Cells.Select((cell, at) => gaps && IsGap(at) ? double.NaN : cell)], shared);

        public Sampler Sampler => sampler;

        public void DrawPrior(Random random, Span<double> state)
        {
            ClusterPrior[] priors = [assumed, assumed, Wide];
            var at = sampler.Layout;
            var weights = Array.ConvertAll(priors, prior => Gamma.Sample(random, prior.Concentration, 1));
            var covariances = Array.ConvertAll(priors, prior => Oracle(prior).DrawCovariance(random));
            for (var k = 0; k < 3; k++)
            {
                var covariance = covariances[shared && k == 1 ? 0 : k];
                var mean = NormalWishart.DrawNormal(random, Oracle(priors[k]).Mean, covariance / priors[k].MeanPrecision);
                var factor = ((covariance + covariance.Transpose()) / 2).Cholesky().Factor.Inverse();
                state[at.LogWeights + k] = Math.Log(weights[k]);
                state[at.LogDeterminants + k] = Math.Log(factor.Determinant());
                for (var a = 0; a < 3; a++)
                {
                    state[at.Means + (a * at.Pitch) + k] = mean[a];
                    state[at.Offsets + (a * at.Pitch) + k] = factor.Row(a) * mean;
                    for (var b = 0; b <= a; b++)
                    {
                        state[at.Factor + at.At(a, b) + k] = factor[a, b];
                    }
                }
            }

            state[at.HasParameters] = 1;
            for (var i = 0; i < at.Samples; i++)
            {
                state[at.Labels + i] = Categorical.Sample(random, weights);
            }
        }

        public void DrawData(Random random, Span<double> state, Span<double> data)
        {
            var (labels, clusters) = Read(state);
            var cells = labels.SelectMany(k => NormalWishart.DrawNormal(
                random, Vector<double>.Build.Dense(clusters[k].Mean), Matrix<double>.Build.Dense(3, 3, clusters[k].Covariance)));
            var table = Space([.. cells.Select((cell, at) => gaps && IsGap(at) ? double.NaN : cell)]).Table;
            using var packed = new HostSlab(table.Length);
            table.Write(packed, 0);
            packed.Read(0, data[sampler.Layout.DataLength..]);
            state[sampler.Layout.HasMoments] = 0;
        }

        public double[] Statistics(ReadOnlySpan<double> state, ReadOnlySpan<double> data)
        {
            var (labels, clusters) = Read(state);
            var first = clusters[0];
            var own = clusters[labels[0]];
            var residual = Math.Tanh(data[sampler.Layout.DataLength + sampler.Layout.Table.Rows + 1] - own.Mean[0]);
            return
            [
                first.Weight, clusters[2].Weight, Math.Tanh(first.Mean[0]), Math.Abs(first.Mean[2]), Math.Abs(clusters[2].Mean[1]),
                Math.Log(first.Covariance[0]), Math.Log(clusters[1].Covariance[8]),
                first.Factor.HalfLogDeterminant, clusters[2].Factor.HalfLogDeterminant,
                first.Covariance[1] / Math.Sqrt(first.Covariance[0] * first.Covariance[4]), own.Weight, residual * residual,
                labels[0] == labels[1] ? 1 : 0, labels[0] == 2 ? 1 : 0, labels[2] == 2 ? 1 : 0, labels[4] == 2 ? 1 : 0,
                labels.Distinct().Count(),
            ];
        }

        /// <summary>Sample 0 lacks one cell, sample 2 two, and sample 4 all.</summary>
        private static bool IsGap(int cell) => cell is 1 or 6 or 8 or >= 12;

        private (byte[] Labels, NormalCluster[] Clusters) Read(ReadOnlySpan<double> state)
        {
            var draw = sampler.Record(state);
            return (draw.Labels, sampler.Draws.Clusters(draw.Values, deviant: 2));
        }
    }
}
