using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;
using Skerry.Kernels;

namespace Skerry.Models.Gaussian;

/// <summary>
/// BIC (13), the Laplace approximation and the integrated classification likelihood of a candidate, at the mode that EM reaches from its
/// best draw.
/// </summary>
/// <remarks>
/// The observed information is the complete data's times I - D, where D is the Jacobian of the EM map (Meng and Rubin 1991). So Laplace's
/// formula is the complete-data integral, which is known exactly, plus the entropy of what is unobserved, less half of log |I - D|.
/// </remarks>
internal sealed class GaussianEvidence(GaussianSpace space, Criterion criterion, WorkerPool pool)
{
    /// <summary>
    /// The operations that the climb may take, and again the Jacobian. Past that its term is left out: it does not grow with n.
    /// </summary>
    private const double Budget = 4e8;

    private readonly Expectation expectation = new(space);
    private readonly double logJacobian = space.LogJacobian;

    public Evidence Weigh(GaussianSampler sampler, IReadOnlyList<Chain> chains)
    {
        var model = sampler.Model;
        var best = chains.SelectMany(chain => chain.Draws).MaxBy(draw => draw.LogPosterior)!;
        var cost = space.Samples * (40.0 + (space.Dimension * space.Dimension)) * model.Clusters * (expectation.HasGaps ? 30 : 1);
        var rounds = (int)Math.Clamp(Budget / cost, 5, 200);
        var start = Array.ConvertAll(sampler.Draws.Clusters(best.Values, model.Deviant ? model.Ordinary : null), space.Standardize);
        var (mode, logLikelihood, logMarginal) = Climb(model, start, rounds, hard: false);
        var correction = cost * model.FreeParameters <= Budget ? MissingInformation(model, mode) : 0;

        // Every renumbering of the exchangeable clusters gives another mode. Those of empty clusters are not distinct.
        var free = model.Exchangeable ? model.Ordinary : 0;
        var occupied = mode.Take(free).Count(cluster => cluster.Weight * Total(model) - model.Priors[0].Concentration > 0.5);
        var symmetries = SpecialFunctions.FactorialLn(free) - SpecialFunctions.FactorialLn(free - occupied);
        var classified = Math.Max(
            Math.Max(Climb(model, mode, rounds, hard: true).LogMarginal, Climb(model, start, rounds, hard: true).LogMarginal),
            expectation.HasGaps ? double.NegativeInfinity : sampler.Draws.LogMarginal(best));

        var bic = (2 * (logLikelihood + logJacobian)) - (model.FreeParameters * Math.Log(space.Samples));
        var laplace = logMarginal + correction + symmetries + logJacobian;
        var icl = classified + symmetries + logJacobian;
        return new Evidence(model.Clusters, criterion switch { Criterion.Bic => bic / 2, Criterion.Icl => icl, _ => laplace })
        {
            Deviant = model.Deviant,
            SharedCovariance = model.Shared,
            Bic = bic,
            Laplace = laplace,
            Icl = icl,
        };
    }

    private double Total(GaussianModel model) => space.Samples + model.Priors.Sum(prior => prior.Concentration);

    private (NormalCluster[] Mode, double LogLikelihood, double LogMarginal) Climb(
        GaussianModel model, NormalCluster[] clusters, int rounds, bool hard)
    {
        for (var (round, last) = (1, double.NaN); ; round++)
        {
            var (moments, logLikelihood, entropy) = expectation.Run(clusters, model.Sharing, hard);
            var (next, logMarginal) = model.Posterior(moments, space.Samples);
            if (round >= rounds || Math.Abs(logLikelihood - last) < 1e-4)
            {
                return (clusters, logLikelihood, logMarginal + entropy);
            }

            clusters = next;
            last = logLikelihood;
        }
    }

    /// <summary>-log |I - D| / 2, by finite differences. It is bounded, since a mode that is nearly flat is not a normal one.</summary>
    private double MissingInformation(GaussianModel model, NormalCluster[] mode)
    {
        const double Step = 1e-7;
        var origin = Flatten(model, mode);
        var image = Map(origin);
        var columns = new double[origin.Length][];
        pool.For(origin.Length, p =>
        {
            double[] moved = [.. origin];
            moved[p] += Step;
            columns[p] = [.. Map(moved).Select((value, q) => (p == q ? 1 : 0) - ((value - image[q]) / Step))];
        });
        var pivots = DenseMatrix.OfColumnArrays(columns).LU().U.Diagonal();
        var correction = -0.5 * pivots.Sum(pivot => Math.Log(Math.Abs(pivot)));
        return double.IsFinite(correction) ? Math.Clamp(correction, 0, 0.5 * origin.Length * Math.Log(100)) : 0;

        double[] Map(double[] point) =>
            Flatten(model, model.Posterior(expectation.Run(Unflatten(model, point), model.Sharing).Moments, space.Samples).Clusters);
    }

    private double[] Flatten(GaussianModel model, NormalCluster[] clusters) =>
    [
        .. clusters.SelectMany(cluster => cluster.Mean.Prepend(cluster.Weight)),
        .. model.Groups.SelectMany(group => clusters[group[0]].Covariance.Where((_, e) => e % space.Dimension <= e / space.Dimension)),
    ];

    private NormalCluster[] Unflatten(GaussianModel model, double[] point)
    {
        var d = space.Dimension;
        var clusters = new NormalCluster[model.Clusters];
        var next = model.Clusters * (d + 1);
        foreach (var group in model.Groups)
        {
            var covariance = new double[d * d];
            for (var a = 0; a < d; a++)
            {
                for (var b = 0; b <= a; b++)
                {
                    covariance[(a * d) + b] = covariance[(b * d) + a] = point[next++];
                }
            }

            Array.ForEach(group, k =>
                clusters[k] = new NormalCluster(point[k * (d + 1)], point[((k * (d + 1)) + 1)..((k + 1) * (d + 1))], covariance));
        }

        return clusters;
    }
}
