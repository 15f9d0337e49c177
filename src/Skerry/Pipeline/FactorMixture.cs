using MathNet.Numerics;
using Skerry.Compute;
using Skerry.Factors;
using Skerry.Kernels;
using Skerry.Models.Gaussian;

namespace Skerry.Pipeline;

/// <summary>The mixture that wide tables get.</summary>
internal static class FactorMixture
{
    /// <summary>
    /// One covariance, which the prior expects to be a sphere holding half of the factors' variance; the clusters' means hold the rest.
    /// </summary>
    /// <param name="factors">How many principal components.</param>
    /// <param name="weight">How many samples that expectation is worth.</param>
    public static GaussianOptions Options(int factors, double weight) => new()
    {
        Factors = factors,
        Covariance = CovarianceForm.Shared,
        Deviant = DeviantCluster.No,
        Criterion = Criterion.Icl,
        ShrinkTo = PriorShape.Sphere,
        Prior = new GaussianPrior { Degrees = weight + factors + 1, Spread = 0.5, MeanPrecision = 0.02 },
        Starts = 160,
        Thin = 4,
    };

    /// <summary>The integrated classification likelihood of the best partition that a search finds, up to a constant.</summary>
    public static double Score(GaussianSpace space, GaussianOptions options, int clusters, int trials)
    {
        // Gaps would be imputed at random, so samples with no scores are left out.
        var known = space.Subset([.. Enumerable.Range(0, space.Samples).Where(i => !double.IsNaN(space.Row(i)[0]))]);
        var sampler = new GaussianSampler(known, GaussianModel.Of(space, options, clusters, deviant: false, shared: clusters > 1));
        return GaussianStart.LogMarginal(sampler, trials, new RandomKey(seed: 0)) + SpecialFunctions.FactorialLn(clusters);
    }

    /// <summary>
    /// The numbers of clusters worth sampling: the best of a search over the range, and its neighbours unless they are far behind.
    /// </summary>
    public static ClusterRange Shortlist(Table prepared, GaussianOptions options, ClusterRange range, CancellationToken cancellation) =>
        Machine.Run(Device.Cpu, options.Threads, machine =>
        {
            const double FarBehind = 10;
            var space = GaussianFit.SpaceOf(prepared, Pca.Of(prepared, options.Factors!.Value, machine));
            var scores = new double[range.Max - range.Min + 1];
            machine.Cpu.Pool.For(scores.Length, c =>
            {
                cancellation.ThrowIfCancellationRequested();
                scores[c] = Score(space, options, range.Min + c, options.Starts);
            });
            var best = Array.IndexOf(scores, scores.Max());
            var near = Enumerable.Range(0, scores.Length)
                .Where(c => Math.Abs(c - best) <= 1 && scores[c] > scores[best] - FarBehind).ToList();
            return new ClusterRange(range.Min + near[0], range.Min + near[^1]);
        });
}
