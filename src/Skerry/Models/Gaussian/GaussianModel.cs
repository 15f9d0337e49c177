using MathNet.Numerics;
using Skerry.Kernels;
using Skerry.Kernels.Gaussian;

namespace Skerry.Models.Gaussian;

/// <summary>A cluster's prior on the standard scale, with nothing left to default.</summary>
internal sealed record ClusterPrior(double Concentration, double MeanPrecision, double[] Mean, double Degrees, double[] Scale);

/// <summary>
/// One candidate mixture: how many clusters, their priors, and which share a covariance. The deviant cluster is the last.
/// </summary>
internal sealed record GaussianModel(IReadOnlyList<ClusterPrior> Priors, bool Deviant, bool Shared, bool Exchangeable = true)
{
    public int Clusters => Priors.Count;

    public int Dimension => Priors[0].Mean.Length;

    public int Ordinary => Deviant ? Clusters - 1 : Clusters;

    /// <summary>How many of the first clusters share a covariance.</summary>
    public int Sharing => Shared ? Ordinary : 0;

    /// <summary>The clusters of each distinct covariance.</summary>
    public IEnumerable<int[]> Groups => Enumerable.Range(0, Clusters).GroupBy(k => k < Sharing ? 0 : k).Select(group => group.ToArray());

    public int FreeParameters => Clusters - 1 + (Clusters * Dimension) + (Groups.Count() * Dimension * (Dimension + 1) / 2);

    public static GaussianModel Of(GaussianSpace space, GaussianOptions options, int clusters, bool deviant, bool shared)
    {
        var d = space.Dimension;
        var whole = space.Shape(options.ShrinkTo);
        var pooled = options.ShrinkTo == PriorShape.Pooled ? PooledCovariance(space, clusters, deviant) : null;

        // K^(-2/d) shares the data's volume among K clusters (Fraley and Raftery 2007).
        var ordinary = new GaussianPrior
        {
            Degrees = pooled is null ? d + 2 : d + 10,
            Spread = pooled is null ? Math.Pow(clusters, -2.0 / d) : 1,
            MeanPrecision = 0.1,
            Concentration = 4,
        };
        var wide = new GaussianPrior { Degrees = d + 10, Spread = 2, MeanPrecision = 1, Concentration = 2 };
        var priors = Enumerable.Range(0, clusters).Select(k =>
        {
            var (common, shape) = deviant && k == clusters - 1
                ? (options.DeviantPrior.Over(wide), whole)
                : (options.Prior.Over(ordinary), pooled ?? whole);
            return Resolve(options.ClusterPriors?[k].Over(common) ?? common, space, shape);
        });
        return new GaussianModel([.. priors], deviant, shared, options.ClusterPriors is null);
    }

    /// <summary>The part of log p(y, V) that no allocation changes, for a table of so many samples.</summary>
    public double LogConstant(int samples)
    {
        var d = Dimension;
        var alpha = Priors.Sum(prior => prior.Concentration);
        return SpecialFunctions.GammaLn(alpha) - SpecialFunctions.GammaLn(alpha + samples) - (0.5 * samples * d * Math.Log(Math.PI))
            + Priors.Sum(prior => (0.5 * d * Math.Log(prior.MeanPrecision)) - SpecialFunctions.GammaLn(prior.Concentration))
            - Groups.Sum(group => LogWishartIntegral(Priors[group[0]].Degrees, Priors[group[0]].Scale));
    }

    /// <summary>The conjugate update (6) to (8).</summary>
    /// <param name="moments">For each cluster the sum of (1, x)(1, x)', row-major, in its lower triangle.</param>
    /// <param name="samples">How many samples those sums cover.</param>
    /// <returns>The posterior's centre, and log p(y, V).</returns>
    public (NormalCluster[] Clusters, double LogMarginal) Posterior(double[][] moments, int samples)
    {
        var d = Dimension;
        var clusters = new NormalCluster[Clusters];
        var logMarginal = LogConstant(samples);
        var total = samples + Priors.Sum(prior => prior.Concentration);
        foreach (var group in Groups)
        {
            double[] scale = [.. Priors[group[0]].Scale];
            var degrees = Priors[group[0]].Degrees + group.Sum(k => moments[k][0]);
            foreach (var k in group)
            {
                var prior = Priors[k];
                var sums = moments[k];
                var count = moments[k][0];
                var precision = count + prior.MeanPrecision;
                double[] mean = [.. prior.Mean.Select((xi, a) => (sums[(a + 1) * (d + 1)] + (prior.MeanPrecision * xi)) / precision)];
                for (var e = 0; e < scale.Length; e++)
                {
                    var (a, b) = (Math.Max(e / d, e % d), Math.Min(e / d, e % d));
                    scale[e] += sums[((a + 1) * (d + 1)) + b + 1] + (prior.MeanPrecision * prior.Mean[a] * prior.Mean[b])
                        - (precision * mean[a] * mean[b]);
                }

                logMarginal += SpecialFunctions.GammaLn(prior.Concentration + count) - (0.5 * d * Math.Log(precision));
                clusters[k] = new NormalCluster((prior.Concentration + count) / total, mean, scale);
            }

            logMarginal += LogWishartIntegral(degrees, scale);
            for (var e = 0; e < scale.Length; e++)
            {
                scale[e] /= degrees;
            }
        }

        return (clusters, logMarginal);
    }

    /// <summary>
    /// Writes the priors where the sweep reads them. Lanes past the last cluster get a copy of it, so that they stay finite.
    /// </summary>
    public void Write(in GaussianLayout at, Span<double> data)
    {
        data[at.PriorConstant] = LogConstant(at.Samples);
        for (var k = 0; k < at.Pitch; k++)
        {
            var prior = Priors[Math.Min(k, Clusters - 1)];
            data[at.Concentration + k] = prior.Concentration;
            data[at.MeanPrecision + k] = prior.MeanPrecision;
            data[at.Degrees + k] = prior.Degrees;
            for (var a = 0; a < Dimension; a++)
            {
                data[at.PriorMean + (a * at.Pitch) + k] = prior.Mean[a];
                for (var b = 0; b <= a; b++)
                {
                    data[at.PriorScale + at.At(a, b) + k] = prior.Scale[(a * Dimension) + b];
                }
            }
        }
    }

    /// <summary>
    /// The covariance of all the data is mostly that between clusters, the wrong shape for any one of them. This is the covariance within
    /// the best partition that a mixture of one shape finds. Its random numbers are fixed, so the prior is the same for every seed.
    /// </summary>
    private static double[] PooledCovariance(GaussianSpace space, int clusters, bool deviant)
    {
        const int Trials = 24;
        var model = Of(space, new GaussianOptions { ShrinkTo = PriorShape.Data }, clusters, deviant, shared: true);
        return GaussianStart.Centre(new GaussianSampler(space, model), Trials, new RandomKey(seed: 0))[0].Covariance;
    }

    private static ClusterPrior Resolve(GaussianPrior prior, GaussianSpace space, double[] shape)
    {
        var d = space.Dimension;
        var degrees = prior.Degrees!.Value;
        var scales = space.Scales;
        Require.That(degrees > d - 1,
            Text.Invariant($"The prior's degrees of freedom ({degrees}) must be above the dimension less one ({d - 1}), ")
            + "or it is improper and an empty cluster cannot be drawn.");
        Require.That((prior.Mean?.Count ?? d) == d && (prior.Scale?.Count ?? d * d) == d * d,
            $"In {Text.Count(d, "dimension")} a prior's mean needs {d} numbers and its scale {d * d}.");
        double[] mean = prior.Mean is null ? new double[d] : [.. prior.Mean.Select((value, a) => (value - space.Centers[a]) / scales[a])];
        double[] scale = prior.Scale is null
            ? Array.ConvertAll(shape, value => value * prior.Spread!.Value * Math.Max(degrees - d - 1, 1))
            : [.. prior.Scale.Select((value, e) => value / (scales[e / d] * scales[e % d]))];
        Require.That(
            new Cholesky(scale, d).IsPositive
                && scale.Index().All(entry => entry.Item == scale[(entry.Index % d * d) + (entry.Index / d)]),
            "A prior's scale matrix must be symmetric and positive definite.");
        return new ClusterPrior(prior.Concentration!.Value, prior.MeanPrecision!.Value, mean, degrees, scale);
    }

    /// <summary>
    /// The log normalising integral of an inverse Wishart, less the powers of 2 and pi that cancel or are counted elsewhere.
    /// </summary>
    private double LogWishartIntegral(double degrees, double[] scale) =>
        Enumerable.Range(0, Dimension).Sum(a => SpecialFunctions.GammaLn(0.5 * (degrees - a)))
        - (degrees * new Cholesky(scale, Dimension).HalfLogDeterminant);
}
