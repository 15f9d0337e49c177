using Skerry.Kernels;

namespace Skerry.Models.Bclust;

/// <summary>All that the model needs to know of a partition's clusters.</summary>
/// <param name="Sizes">How many individuals each has.</param>
/// <param name="Sums">Each one's S for each variable.</param>
/// <param name="Weights">Each one's W for each variable, or a single W where no cell is missing.</param>
internal sealed record ClusterSums(int[] Sizes, double[][] Sums, double[][] Weights)
{
    public int Count => Sizes.Length;

    public int Variables => Sums[0].Length;

    public bool HasGaps => Weights[0].Length == Variables;

    /// <param name="data">The individuals.</param>
    /// <param name="model">Gives their weights.</param>
    /// <param name="labels">Each one's cluster from 0; a negative label leaves it out.</param>
    /// <param name="pool">The threads.</param>
    public static ClusterSums Of(Individuals data, SpikeAndSlab model, int[] labels, WorkerPool pool)
    {
        var count = labels.Max() + 1;
        var clusters = new ClusterSums(new int[count], new double[count][], new double[count][]);
        pool.For(count, k =>
        {
            var (sums, weights) = (clusters.Sums[k], clusters.Weights[k]) =
                (new double[data.Variables], new double[data.HasGaps ? data.Variables : 1]);
            for (var t = Array.IndexOf(labels, k); t >= 0; t = Array.IndexOf(labels, k, t + 1))
            {
                clusters.Sizes[k]++;
                data.AddTo(t, model, 0, sums, data.HasGaps ? weights : default);
                weights[0] += data.HasGaps ? 0 : model.Weight(data.Replicates[t]);
            }
        });
        return clusters;
    }

    public double Weight(int cluster, int variable) => Weights[cluster][HasGaps ? variable : 0];

    /// <summary>A <see cref="ClusterStore.Fill"/>.</summary>
    public void Fill(int cluster, int first, Span<double> sums, Span<double> weights, Span<double> _)
    {
        Sums[cluster].AsSpan(first, sums.Length).CopyTo(sums);
        if (HasGaps)
        {
            Weights[cluster].AsSpan(first, weights.Length).CopyTo(weights);
        }
        else
        {
            weights.Fill(Weights[cluster][0]);
        }
    }
}
