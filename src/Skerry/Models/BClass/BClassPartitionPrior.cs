using MathNet.Numerics;
using Skerry.Kernels;
using Skerry.Kernels.BClass;

namespace Skerry.Models.BClass;

/// <summary>
/// Tabulates the prior of the partition before the entropy factor. With k groups alive and Dirichlet(a) weights, a partition of n samples
/// into t groups has probability k! / (k - t)! x Gamma(k a) / Gamma(k a + n) x the product of Gamma(a + n_j) / Gamma(a).
/// </summary>
internal static class BClassPartitionPrior
{
    public static void Write(in BClassLayout at, BClassDesign design, BClassOptions options, Span<double> data)
    {
        var groups = at.Groups;
        var samples = at.Samples;
        var weight = options.Prior.Weights ?? 1;
        data[at.WeightPrior + BClassVariates.Shape] = weight;
        data[at.WeightPrior + BClassVariates.Slope] = 1;
        data[at.WeightPrior + BClassWeights.Power] = options.Prior.Entropy ?? 1;
        for (var size = 1; size <= samples; size++)
        {
            data[at.LogRising + size] = data[at.LogRising + size - 1] + LaneMath.Log(weight + size - 1);
        }

        // Groups of one sample predict evenly spread levels exactly, and so save the (D / 2) log n that one group pays for its D
        // probabilities. On a wide table that would outweigh any fixed prior, so each group is charged its share of the saving.
        var probabilities = design.Families.Where(family => family.IsIndicator).Sum(family => family.FreeParameters);
        var logMean = -0.5 * probabilities * Math.Log(samples) / samples;
        var fewest = options.Clusters?.Min ?? 1;
        var most = Math.Min(options.Clusters?.Max ?? groups, groups);
        data.Slice(at.LogPartition, groups + 2).Fill(LaneMath.LogZero);
        for (var occupied = 1; occupied <= most; occupied++)
        {
            var first = Math.Max(occupied, fewest);
            var logs = Enumerable.Range(first, most - first + 1).Select(alive => LogAlive(alive, groups, logMean, options.Prior)
                + SpecialFunctions.FactorialLn(alive) - SpecialFunctions.FactorialLn(alive - occupied)
                + SpecialFunctions.GammaLn(alive * weight) - SpecialFunctions.GammaLn((alive * weight) + samples)).ToArray();
            var largest = logs.Max();
            var total = logs.Sum(log => Math.Exp(log - largest));
            var running = 0.0;
            data[at.LogPartition + occupied] = largest + Math.Log(total);
            for (var alive = first; alive <= most; alive++)
            {
                running += Math.Exp(logs[alive - first] - largest) / total;
                data[at.AliveLaw + (occupied * (groups + 1)) + alive] = alive == most ? 1 : running;
            }
        }
    }

    /// <summary>The log prior of the number alive, up to a constant: binomial as in the paper, or Poisson.</summary>
    private static double LogAlive(int alive, int groups, double logMean, BClassPrior prior) =>
        (prior.Alive ?? (prior.Paper ? 0.5 : null)) is { } chance
            ? SpecialFunctions.BinomialLn(groups, alive) + (alive * Math.Log(chance / (1 - chance)))
            : ((alive - 1) * logMean) - SpecialFunctions.FactorialLn(alive);
}
