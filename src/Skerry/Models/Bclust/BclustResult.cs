using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Models.Bclust;
using Skerry.Results;

namespace Skerry;

/// <summary>
/// The tree and its cut. A variable's importance is log B_delta, the evidence that it is active, and its figure for each cluster is
/// log B_gamma, the evidence for an effect there. Probabilities are each sample's given the clusters of all the others.
/// </summary>
public sealed class BclustResult : ClusteringResult
{
    private readonly int[] owners;
    private readonly MergePath path;
    private readonly TreeLevels levels;
    private readonly double spikeLogLikelihood;
    private readonly EffectFamily effects;

    internal BclustResult(
        FitContext context, Findings findings, int[] owners, EmpiricalBayes estimate, MergePath path, double spikeLogLikelihood)
        : base(context.Record(), findings)
    {
        this.owners = owners;
        this.path = path;
        effects = estimate.Model.Effects;
        Hyper = estimate.Model.ToHyperparameters();
        HyperStandardErrors = estimate.StandardErrors;
        Merges = path.Merges(spikeLogLikelihood);
        BestCut = path.BestCut();
        levels = new TreeLevels(path);
        SuggestedCut = IsTooFine ? levels.Clearest() : BestCut;
        this.spikeLogLikelihood = spikeLogLikelihood;
        LogPosterior = spikeLogLikelihood + path.LogPosterior(Clusters);
        SingletonLogLikelihood = spikeLogLikelihood + path.SingletonLogLikelihood;
        Verdict = JudgeCut()
            + (estimate.IsFlat ? " The data say little about the hyperparameters, so treat the clusters as tentative." : "");
        if (IsTooFine && Clusters == BestCut && Options.Clusters is not { IsSingle: true })
        {
            context.Warn(
                $"The best cut, {Text.Count(BestCut, "cluster")} of {Text.Count(SampleIds.Count, "sample")}, is probably far too fine: "
                + Text.Invariant($"the model gives all variables one noise variance. Use column k{SuggestedCut} of levels.csv, or ")
                + Text.Invariant($"--clusters {SuggestedCut}."));
        }
    }

    /// <summary>The tree, from the first merge to the last.</summary>
    public IReadOnlyList<BclustMerge> Merges { get; }

    /// <summary>The hyperparameters used, given or estimated, on the scale of the prepared data.</summary>
    public BclustHyperparameters Hyper { get; }

    /// <summary>Their standard errors; null for one that was given, or that the data do not determine.</summary>
    public BclustHyperparameters HyperStandardErrors { get; }

    /// <summary>The log posterior (10) of the reported clusters, without its normalising constant.</summary>
    public double LogPosterior { get; }

    /// <summary>The log likelihood with every sample in a cluster of its own, which the estimates maximise.</summary>
    public double SingletonLogLikelihood { get; }

    /// <summary>The number of clusters with the highest posterior on the whole path, whatever number was asked for.</summary>
    public int BestCut { get; }

    /// <summary>
    /// The number of clusters to look at first: <see cref="BestCut"/>, or where that is far too fine, the clearest level near the top
    /// of the tree. <see cref="Cut"/> gives its clusters.
    /// </summary>
    public int SuggestedCut { get; }

    /// <summary>How many merges the search scored. An exhaustive one scores about T^3 / 6.</summary>
    public long PairScores => path.PairScores;

    /// <inheritdoc/>
    public override string Verdict { get; }

    internal override IEnumerable<string> Highlights
    {
        get
        {
            yield return "Hyperparameters: "
                + string.Join(", ", Hyper.Entries(effects).Select(entry => Text.Invariant($"{entry.Key} {entry.Value:G4}")));
            if (IsTooFine && Clusters != SuggestedCut)
            {
                var sizes = Text.List([.. levels.Sizes(SuggestedCut).Select(size => Text.Invariant($"{size:N0}"))], SuggestedCut);
                yield return Text.Invariant(
                    $"The clearest level near the top of the tree has {SuggestedCut} clusters (sizes {sizes}): see levels.csv.");
            }
        }
    }

    internal override IEnumerable<ResultFile> Files =>
    [
        new ResultTable("merges.csv", Merges.Count,
        [
            Column.Integers("left", step => Merges[step].Left),
            Column.Integers("right", step => Merges[step].Right),
            Column.Numbers("height", step => Merges[step].Height),
            Column.Numbers("log_posterior", step => Merges[step].LogPosterior),
            Column.Integers("clusters", step => Merges[step].Clusters),
        ]),
        new ResultText("tree.nwk", ToNewick()),
        new ResultTable("levels.csv", SampleIds.Count, [Column.Words("id", i => SampleIds[i]), .. ListedLevels.Select(LevelColumn)]),
    ];

    private IEnumerable<int> ListedLevels => levels.Top.Union([Clusters, BestCut]).Order();

    private bool IsTooFine => BestCut > levels.MostClusters;

    /// <summary>Cuts the same tree elsewhere, and gives each sample's cluster, from 1 by falling size.</summary>
    /// <exception cref="SkerryException">The tree has no cut with that many clusters.</exception>
    public IReadOnlyList<int> Cut(int clusters)
    {
        Require.Within(clusters, 1, SampleIds.Count, "--clusters");
        return Array.ConvertAll(path.Cut(clusters), label => label + 1);
    }

    /// <summary>The tree in Newick form, with differences of height as branch lengths.</summary>
    public string ToNewick() => Newick.Of(Merges, SampleIds);

    internal override void Describe(JsonObject summary)
    {
        summary["hyper"] = ToJson(Hyper);
        summary["hyper_standard_errors"] = ToJson(HyperStandardErrors);
        summary["log_posterior"] = LogPosterior;
        summary["singleton_log_likelihood"] = SingletonLogLikelihood;
        summary["best_cut"] = BestCut;
        summary["best_cut_too_fine"] = IsTooFine;
        summary["suggested_cut"] = SuggestedCut;
        summary["levels"] = new JsonArray([.. ListedLevels.Select(count => new JsonObject
        {
            ["name"] = LevelName(count),
            ["clusters"] = count,
            ["sizes"] = new JsonArray([.. levels.Sizes(count).Select(size => (JsonNode)size)]),
            ["log_posterior"] = spikeLogLikelihood + path.LogPosterior(count),
            ["recommended"] = count == SuggestedCut,
        })]);
        summary["pair_scores"] = PairScores;
    }

    /// <summary>A group of replicates has the label that its labelled rows share, and none if they differ.</summary>
    internal override IReadOnlyList<string?> ForEachId(IReadOnlyList<string?> rowLabels) =>
        [.. rowLabels.Index().GroupBy(row => owners[row.Index], row => row.Item)
            .Select(group => group.OfType<string>().Distinct().ToList() is [var only] ? only : null)];

    private static string LevelName(int clusters) => Text.Invariant($"k{clusters}");

    private Column LevelColumn(int clusters)
    {
        var labels = Cut(clusters);
        return Column.Integers(LevelName(clusters), i => labels[i]);
    }

    private string JudgeCut()
    {
        var best = $"The posterior is highest at {Text.Count(BestCut, "cluster")}";
        if (IsTooFine)
        {
            return $"{best}, which is probably far too fine for {Text.Count(SampleIds.Count, "sample")}; "
                + "the top of the tree is more reliable"
                + (Clusters < BestCut ? $", and was cut at {Clusters} as asked." : $", and is clearest at {SuggestedCut} clusters.");
        }

        if (Clusters != BestCut)
        {
            var loss = path.LogPosterior(BestCut) - path.LogPosterior(Clusters);
            return Text.Invariant($"{best}; the cut at {Clusters} that was asked for is {loss:N1} log units lower.");
        }

        var runnerUp = Enumerable.Range(1, SampleIds.Count).Where(count => count != BestCut).MaxBy(path.LogPosterior);
        var lead = path.LogPosterior(BestCut) - path.LogPosterior(runnerUp);
        return Text.Invariant($"{best}, {lead:N1} log units above the cut at {runnerUp}{(lead < 3 ? ", which is nearly as good" : "")}.");
    }

    private JsonObject ToJson(BclustHyperparameters values)
    {
        var json = new JsonObject();
        foreach (var (key, value) in values.Entries(effects))
        {
            json[key] = Json.Number(value);
        }

        return json;
    }
}
