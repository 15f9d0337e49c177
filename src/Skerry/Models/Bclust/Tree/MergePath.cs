using Skerry.Results;

namespace Skerry.Models.Bclust;

/// <summary>The merges from T clusters down to one. Clusters are numbered from 0: the individuals, then the merges.</summary>
/// <param name="Left">The lower-numbered cluster of each merge.</param>
/// <param name="Right">The other.</param>
/// <param name="LogPosteriors">After 0, 1, ... T - 1 merges, less the log likelihood of the spike alone.</param>
/// <param name="SingletonLogLikelihood">Before any merge, less the same.</param>
/// <param name="PairScores">How many scores the search computed.</param>
internal sealed record MergePath(int[] Left, int[] Right, double[] LogPosteriors, double SingletonLogLikelihood, long PairScores)
{
    public int Individuals => LogPosteriors.Length;

    /// <summary>Adds the prior to the log likelihoods after 0, 1, ... T - 1 merges.</summary>
    public static MergePath Of(int[] left, int[] right, ReadOnlySpan<double> logLikelihoods, long pairScores)
    {
        var individuals = logLikelihoods.Length;
        var prior = new PartitionPrior(individuals);
        var sizes = new int[2 * individuals];
        Array.Fill(sizes, 1);
        var logPosteriors = new double[individuals];
        logPosteriors[0] = logLikelihoods[0] + prior.OfCount(individuals);
        var sizesPrior = 0.0;
        for (var step = 0; step < left.Length; step++)
        {
            sizes[individuals + step] = sizes[left[step]] + sizes[right[step]];
            sizesPrior += prior.OfMerge(sizes[left[step]], sizes[right[step]]);
            logPosteriors[step + 1] = logLikelihoods[step + 1] + sizesPrior + prior.OfCount(individuals - step - 1);
        }

        return new MergePath(left, right, logPosteriors, logLikelihoods[0], pairScores);
    }

    public double LogPosterior(int clusters) => LogPosteriors[Individuals - clusters];

    /// <summary>The number of clusters with the highest posterior; of equals, the fewest.</summary>
    public int BestCut(ClusterRange? allowed = null)
    {
        var best = allowed?.Min ?? 1;
        for (var clusters = best + 1; clusters <= Math.Min(allowed?.Max ?? Individuals, Individuals); clusters++)
        {
            best = LogPosterior(clusters) > LogPosterior(best) ? clusters : best;
        }

        return best;
    }

    /// <summary>Each individual's cluster, from 0, numbered by falling size.</summary>
    public int[] Cut(int clusters)
    {
        int[] roots = [.. Enumerable.Range(0, (2 * Individuals) - clusters)];
        for (var step = Individuals - clusters - 1; step >= 0; step--)
        {
            roots[Left[step]] = roots[Right[step]] = roots[Individuals + step];
        }

        return Membership.BySize(roots[..Individuals]);
    }

    /// <summary>The merges as R's hclust lists them. Heights are the running sum of absolute changes in the log posterior.</summary>
    public BclustMerge[] Merges(double spikeLogLikelihood)
    {
        var merges = new BclustMerge[Left.Length];
        var height = 0.0;
        for (var step = 0; step < merges.Length; step++)
        {
            height += step == 0 ? 0 : Math.Abs(LogPosteriors[step + 1] - LogPosteriors[step]);
            merges[step] = new BclustMerge(
                Name(Left[step]), Name(Right[step]), height, spikeLogLikelihood + LogPosteriors[step + 1], Individuals - step - 1);
        }

        return merges;
    }

    private int Name(int cluster) => cluster < Individuals ? -(cluster + 1) : cluster - Individuals + 1;
}
