using Skerry.Results;

namespace Skerry;

/// <summary>New samples placed in the clusters of a fitted model.</summary>
public sealed class Prediction
{
    private readonly Membership membership;

    internal Prediction(Membership membership, IReadOnlyList<bool> outliers, IReadOnlyList<string> warnings)
    {
        this.membership = membership;
        Assignments = Array.ConvertAll(membership.Labels, label => label + 1);
        Outliers = outliers;
        Warnings = warnings;
    }

    /// <summary>The new samples, in input order.</summary>
    public IReadOnlyList<string> SampleIds => membership.Ids;

    /// <summary>Each sample's likeliest cluster, from 1.</summary>
    public IReadOnlyList<int> Assignments { get; }

    /// <summary>Whether each sample fits no cluster. Its probabilities then say only which is the least bad.</summary>
    public IReadOnlyList<bool> Outliers { get; }

    /// <summary>What was absent from the new table, or suspect in it.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal IEnumerable<Column> Columns => membership.Columns().Append(Column.Flags("outlier", i => Outliers[i]));

    /// <summary>The probability of each cluster for one sample; cluster 1 comes first.</summary>
    public ReadOnlySpan<double> Probabilities(int sample) =>
        membership.Probabilities.AsSpan(sample * membership.Clusters, membership.Clusters);
}
