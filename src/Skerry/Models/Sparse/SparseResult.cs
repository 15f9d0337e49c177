using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Models.Sparse;
using Skerry.Posterior;
using Skerry.Results;

namespace Skerry;

/// <summary>
/// A fitted sparse mixture. A variable's importance is the probability that it is shifted in a way that tells the reported clusters apart,
/// and its <see cref="VariableImportance.PerCluster"/> figures are the probabilities that its mean is shifted in each.
/// </summary>
public sealed class SparseResult : SamplerResult
{
    /// <summary>A limit that is reached in a smaller share of the draws is not worth a warning.</summary>
    private const double NoticeableShare = 0.01;

    private SparseResult(FitContext context, Findings findings, PosteriorSummary posterior, ShiftSummary summary, double unit)
        : base(context, findings, posterior, [])
    {
        Shifts = ByVariable(summary.Shifts, unit);
        Means = ByVariable(((SparsePredictor)findings.Predictor).Means, 1);
        VarianceInclusion = ((SparseOptions)context.Options).VarianceShifts ? ByVariable(summary.VarianceInclusion, 1) : [];
        Distinguishes = [.. findings.Variables.Select((variable, j) => variable.Selected ? SetApart(summary, j) : [])];
    }

    /// <summary>
    /// For each variable, the posterior mean of its shift from the baseline in each cluster, in the prepared data's units.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> Shifts { get; }

    /// <summary>For each variable, the posterior mean of baseline plus shift in each cluster, in the prepared data's units.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Means { get; }

    /// <summary>For each variable, the probability that its variance is shifted in each cluster; empty without variance shifts.</summary>
    public IReadOnlyList<IReadOnlyList<double>> VarianceInclusion { get; }

    /// <summary>For each variable, the clusters, from 1, that it sets apart from the baseline; none unless it is selected.</summary>
    public IReadOnlyList<IReadOnlyList<int>> Distinguishes { get; }

    internal override IEnumerable<string> Highlights => Clusters == 1 ? base.Highlights
        : base.Highlights.Append("Variables that distinguish each cluster: "
            + string.Join(", ", Markers.Select(count => Text.Invariant($"{count}"))));

    internal override IEnumerable<Column> VariableColumns =>
    [
        .. Column.PerCluster("shift", Clusters, (j, k) => Shifts[j][k]),
        Column.Words("distinguishes", j => string.Join(';', Distinguishes[j].Select(cluster => Text.Invariant($"{cluster}")))),
        .. Column.PerCluster("variance_inclusion", VarianceInclusion.Count == 0 ? 0 : Clusters, (j, k) => VarianceInclusion[j][k]),
    ];

    private IEnumerable<int> Markers =>
        Enumerable.Range(1, Clusters).Select(cluster => Distinguishes.Count(clusters => clusters.Contains(cluster)));

    internal static SparseResult Of(FitContext context, SparseSampler sampler, PosteriorSummary posterior)
    {
        var table = context.Data;
        var membership = posterior.Membership;
        var unit = sampler.Unit;
        var summary = new ShiftSummary(posterior.Draws, membership.Labels, table.VariableCount);
        var variables = table.Variables.Select((variable, j) =>
            new VariableImportance(variable.Name, summary.Importance[j], summary.Importance[j] > 0.5)
            {
                PerCluster = Array.ConvertAll(summary.Inclusion, inclusion => inclusion[j]),
            });
        var predictor = new SparsePredictor(
            Array.ConvertAll(membership.Sizes(), size => (double)size / table.SampleCount),
            Array.ConvertAll(summary.Means, means => means.Select((mean, j) => sampler.Moments.Mean[j] + (unit * mean)).ToArray()),
            Array.ConvertAll(summary.Variances, variances => Array.ConvertAll(variances, variance => unit * Math.Sqrt(variance))),
            Dispersion: 1);
        WarnOfLimits(context, sampler, posterior);
        var findings = new Findings(membership, [.. variables], predictor.CalibratedOn(table))
        {
            ImportanceScale = "probability of a shift",
            PerClusterName = "inclusion",
            Imputed = SparseImputation.Of(table, sampler, posterior.Draws),
        };
        return new SparseResult(context, findings, posterior, summary, unit);
    }

    internal override void Describe(JsonObject summary)
    {
        base.Describe(summary);
        summary["distinguishing_variables"] = Json.Array(Markers);
    }

    private static void WarnOfLimits(FitContext context, SparseSampler sampler, PosteriorSummary posterior)
    {
        var full = posterior.CountPosterior.GetValueOrDefault(sampler.Components);
        if (full > NoticeableShare && sampler.Components < context.Data.SampleCount)
        {
            context.Warn(Text.Invariant($"The sampler has room for {sampler.Components} clusters and filled it in {full:0%} of the draws. ")
                + "Raise --max-clusters, or ask for fewer clusters with a larger --prior cluster-penalty.");
        }

        var column = sampler.Schema.Columns(0).First(column => column.Name == "truncated").At;
        if (posterior.Draws.Average(draw => draw.Values[column]) is > NoticeableShare and var share)
        {
            context.Warn(
                Text.Invariant($"In {share:0%} of the draws the variables' means, variances or shifts wanted more distinct values than ")
                + "there is room for, so they are pooled a little more than the model says. "
                + "--center mean and --scale leave fewer to tell apart.");
        }
    }

    /// <summary>Where the baseline itself is in doubt no cluster may pass one half; then the likeliest stands for them.</summary>
    private static int[] SetApart(ShiftSummary summary, int j)
    {
        var marker = Array.ConvertAll(summary.MarkerProbabilities, row => row[j]);
        var largest = marker.Max();
        return [.. Enumerable.Range(1, marker.Length).Where(cluster => marker[cluster - 1] > 0.5 || marker[cluster - 1] == largest)];
    }

    private static double[][] ByVariable(double[][] byCluster, double unit) =>
        [.. Enumerable.Range(0, byCluster[0].Length).Select(j => Array.ConvertAll(byCluster, row => unit * row[j]))];
}
