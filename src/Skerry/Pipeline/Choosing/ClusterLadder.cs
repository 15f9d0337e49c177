namespace Skerry.Pipeline;

/// <summary>
/// The best partition of one view for each number of clusters, from two until more clusters stop paying, and what they show.
/// </summary>
internal sealed class ClusterLadder
{
    /// <summary>The samplers keep a label in a byte.</summary>
    public const int MostClusters = byte.MaxValue;

    /// <summary>The search goes at least this far beyond the best ICL, and a quarter further where that is more.</summary>
    private const int Overshoot = 4;

    private const int FewSamples = 40;

    private readonly List<Rung> rungs = [];
    private readonly double priorWeight;
    private readonly double iclOfOne;

    public ClusterLadder(View view, ViewSearch search)
    {
        View = view;
        priorWeight = FactorMixture.PriorWeight(view.Rows.Length);
        iclOfOne = FactorMixture.Icl(new Partition(view.CommonSpace, new int[view.Rows.Length]));
        var most = Math.Min(view.Rows.Length / 2, MostClusters);
        var reached = 1;
        while (Math.Min(most, WorthSearching) is var next && next > reached)
        {
            var found = search.Find(view, [.. Enumerable.Range(reached + 1, next - reached)], ViewSearch.Quick);
            rungs.AddRange(found.Where(partition => partition.Clusters > 1).Select(RungOf));
            reached = next;
        }
    }

    public View View { get; }

    /// <summary>The ICL's choice. It counts the round pieces that describe the samples, which are often more than the groups.</summary>
    public int BestByIcl => Best is { } best && best.Icl > iclOfOne ? best.Partition.Clusters : 1;

    /// <summary>The partition with the best ICL, or of two clusters if that is one; null if there are too few samples.</summary>
    public Partition? Finest => BestByIcl > 1 ? Best!.Partition : rungs.FirstOrDefault()?.Partition;

    /// <summary>The most clusters that all stand apart; failing that, the ICL's choice.</summary>
    public int Recommended => Apart.LastOrDefault()?.Partition.Clusters ?? BestByIcl;

    public IEnumerable<ClustersTried> Tried
    {
        get
        {
            var top = Math.Max(iclOfOne, Best?.Icl ?? iclOfOne);
            return rungs.DistinctBy(rung => rung.Partition.Clusters)
                .Select(rung => new ClustersTried(rung.Partition.Clusters, rung.Icl - top, rung.Weakest.Value, rung.IsApart))
                .Prepend(new ClustersTried(1, iclOfOne - top, Separation: null, Apart: false));
        }
    }

    /// <summary>
    /// In a large study the ICL goes on rising with ever smaller pieces, which is of no use once none of them stand apart.
    /// </summary>
    private int WorthSearching => Math.Min(
        BestByIcl + Math.Max(Overshoot, BestByIcl / 4),
        Math.Max(View.MostSignal, 2 * (rungs.FindLast(rung => rung.IsApart)?.Partition.Clusters ?? 0)));

    private Rung? Best => rungs.MaxBy(rung => rung.Icl);

    private IEnumerable<Rung> Apart => rungs.Where(rung => rung.IsApart && rung.Partition.Clusters <= Math.Max(BestByIcl, 2));

    public Structure Judge()
    {
        // Few samples in many variables always leave gaps, so there some component must also rise above the noise.
        var mayBeNoise = View.Signal == 0 && View.Rows.Length < FewSamples;
        if (Finest is null || mayBeNoise)
        {
            return Structure.None;
        }

        var path = Path();
        if (View.HasStrongComponent && path.IsGradient(path.AlongLine))
        {
            return Structure.Gradient;
        }

        // Two stray samples may well lie together. Only a small experiment has groups of two.
        var fewest = View.Rows.Length < 18 ? 2 : 3;
        var hasGroups = Apart.Select(rung => rung.Partition).Any(partition => partition.Sizes[^1] >= fewest
            && Separation.Weakest(partition.In(View.UncappedSpaceFor(partition.Clusters)), priorWeight).IsApart);
        return hasGroups ? Structure.Groups : Structure.None;
    }

    public CentrePath Path() => new(Finest!.In(View.SignalOf(View.Rows)));

    private Rung RungOf(Partition partition)
    {
        var weakest = Separation.Weakest(partition, priorWeight);

        // One sample is no cluster, however far off it lies.
        var isApart = weakest.IsApart && partition.Sizes[^1] > 1 && !CountSteps.Divide(View, partition);
        return new Rung(partition, FactorMixture.Icl(partition.In(View.CommonSpace)), weakest, isApart);
    }

    private sealed record Rung(Partition Partition, double Icl, Separation Weakest, bool IsApart);
}
