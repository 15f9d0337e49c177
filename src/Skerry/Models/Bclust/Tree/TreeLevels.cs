namespace Skerry.Models.Bclust;

/// <summary>The cuts near the top of a tree, which can be trusted even where the posterior peaks far below them.</summary>
internal sealed class TreeLevels(MergePath path)
{
    /// <summary>Groups worth the name seldom outnumber twice the root of the samples, or average under two members.</summary>
    public int MostClusters { get; } =
        Math.Min(path.Individuals, Math.Max(3, Math.Min((int)(2 * Math.Sqrt(path.Individuals)), path.Individuals / 2)));

    public IEnumerable<int> Top => Enumerable.Range(2, MostClusters - 1);

    /// <summary>The sizes of a cut's clusters, falling.</summary>
    public int[] Sizes(int clusters)
    {
        var sizes = new int[clusters];
        foreach (var label in path.Cut(clusters))
        {
            sizes[label]++;
        }

        return sizes;
    }

    /// <summary>
    /// The level whose last split gains the most, as a multiple of the best gain of any finer split near the top. Noisy variables make
    /// every split gain, so it is the fall in the gains that marks where the groups end. A level that only sets single samples apart
    /// from one cluster is taken last. The tree must have more individuals than <see cref="MostClusters"/>.
    /// </summary>
    public int Clearest() => Top.MaxBy(clusters =>
    {
        var finer = Enumerable.Range(clusters + 1, MostClusters + 1 - clusters).Max(Gain);
        return (HasTwoGroups: Sizes(clusters)[1] > 1, Fall: Gain(clusters) / Math.Max(finer, 1));
    });

    /// <summary>What the log posterior gains by the split that gives so many clusters.</summary>
    private double Gain(int clusters) => path.LogPosterior(clusters) - path.LogPosterior(clusters - 1);
}
