namespace Skerry.Results;

/// <summary>Who is in which cluster, and how surely.</summary>
/// <param name="Ids">The samples, or the replicate groups.</param>
/// <param name="Labels">Each one's cluster, from 0, numbered by falling size.</param>
/// <param name="Clusters">How many there are.</param>
/// <param name="Probabilities">Row-major, ids by clusters.</param>
internal sealed record Membership(IReadOnlyList<string> Ids, int[] Labels, int Clusters, double[] Probabilities)
{
    /// <summary>Renumbers any labels from 0 by falling size; of two clusters of one size, the one met first comes first.</summary>
    public static int[] BySize(IReadOnlyList<int> labels)
    {
        var number = labels.CountBy(label => label).OrderByDescending(cluster => cluster.Value).Index()
            .ToDictionary(entry => entry.Item.Key, entry => entry.Index);
        return [.. labels.Select(label => number[label])];
    }

    public int[] Sizes()
    {
        var sizes = new int[Clusters];
        Array.ForEach(Labels, label => sizes[label]++);
        return sizes;
    }

    /// <summary>The columns of assignments.csv, and of the predictions. Clusters are numbered from 1 unless they have names.</summary>
    public IEnumerable<Column> Columns(IReadOnlyList<string>? names = null) =>
    [
        Column.Words("id", i => Ids[i]),
        names is null ? Column.Integers("cluster", i => Labels[i] + 1) : Column.Words("cluster", i => names[Labels[i]]),
        Column.Numbers("probability", i => Probabilities[(i * Clusters) + Labels[i]]),
        .. Enumerable.Range(0, Clusters)
            .Select(k => Column.Numbers(names?[k] ?? Text.Invariant($"p{k + 1}"), i => Probabilities[(i * Clusters) + k])),
    ];
}
