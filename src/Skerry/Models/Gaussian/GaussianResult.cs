using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Skerry.Factors;
using Skerry.Fitting;
using Skerry.Models.Gaussian;
using Skerry.Posterior;
using Skerry.Results;

namespace Skerry;

/// <summary>The result of <see cref="Gaussian"/>. Parameters are over the variables or, where factors were fitted, over those.</summary>
public sealed class GaussianResult : SamplerResult
{
    private readonly Reduction? reduction;

    internal GaussianResult(
        FitContext context, Findings findings, PosteriorSummary posterior, IReadOnlyList<Evidence> evidence,
        int? deviant, Reduction? reduction)
        : base(context, findings, posterior, evidence)
    {
        DeviantCluster = deviant;
        this.reduction = reduction;
    }

    /// <summary>The number of the deviant cluster; null if there is none.</summary>
    public int? DeviantCluster { get; }

    /// <summary>Each cluster's posterior mean weight.</summary>
    public IReadOnlyList<double> Weights => Fitted.Weights;

    /// <summary>The posterior mean of each cluster's mean.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Means => Fitted.Means;

    /// <summary>The posterior mean of each cluster's covariance, row by row.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Covariances => Fitted.Covariances;

    internal override IEnumerable<string> Highlights
    {
        get
        {
            if (DeviantCluster is { } deviant)
            {
                yield return Text.Invariant(
                    $"Cluster {deviant} is the deviant cluster: its samples are scattered, and need not be like each other.");
            }

            foreach (var line in base.Highlights)
            {
                yield return line;
            }

            if (Evidence.OrderByDescending(candidate => candidate.LogMarginal).ToList() is [var best, var next, ..])
            {
                var lead = best.LogMarginal - next.LogMarginal;
                yield return RanksByIcl
                    ? Text.Invariant($"The integrated classification likelihood (ICL) is highest for {Describe(best)}, {lead:0.0} above ")
                        + $"{Describe(next)}. It scores how well clusters stand apart, and is not a probability."
                    : $"Evidence for {Describe(best)} over {Describe(next)}: {Skerry.Evidence.Strength(2 * lead)} "
                        + Text.Invariant($"(2 log B = {2 * lead:0.0}).");
            }
        }
    }

    internal override IEnumerable<ResultFile> Files =>
        [.. base.Files, Intervals(), .. reduction is null ? [] : new[] { Scores(reduction) }];

    private protected override bool RanksByIcl => Evidence.Count > 0 && ((GaussianOptions)Options).Criterion == Criterion.Icl;

    /// <summary>The principal components that were fitted, if any.</summary>
    internal Reduction? Reduction => reduction;

    private GaussianPredictor Fitted => (GaussianPredictor)Findings.Predictor;

    internal override void Describe(JsonObject summary)
    {
        base.Describe(summary);
        summary["deviant_cluster"] = DeviantCluster;
        summary["factors"] = reduction?.Count;
        summary["factor_variance"] = reduction is null ? null : Json.Array(reduction.Shares);
    }

    private string Describe(Evidence candidate) => Text.Count(candidate.Clusters, "cluster")
        + (candidate.SharedCovariance && ((GaussianOptions)Options).Covariance == CovarianceForm.Auto ? " of one shape" : "")
        + (candidate.Deviant ? " (one deviant)" : "");

    /// <summary>Each parameter's posterior mean, standard deviation and central 95% interval.</summary>
    private ResultTable Intervals()
    {
        var rows = Posterior.Schema.Columns(Clusters).Skip(1)
            .Select(column => (column.Name, Sorted: SortedDraws(column.At)))
            .ToList();
        return new ResultTable("parameters.csv", rows.Count,
        [
            Column.Words("parameter", p => rows[p].Name),
            Column.Numbers("mean", p => ArrayStatistics.Mean(rows[p].Sorted)),
            Column.Numbers("sd", p =>
                rows[p].Sorted.Length > 1 ? ArrayStatistics.MeanStandardDeviation(rows[p].Sorted).StandardDeviation : 0),
            Column.Numbers("lower", p => SortedArrayStatistics.Quantile(rows[p].Sorted, 0.025)),
            Column.Numbers("upper", p => SortedArrayStatistics.Quantile(rows[p].Sorted, 0.975)),
        ]);
    }

    private double[] SortedDraws(int column)
    {
        double[] values = [.. Posterior.Conditional.Select(draw => draw.Values[column])];
        Array.Sort(values);
        return values;
    }

    private ResultTable Scores(Reduction factors) => new("factors.csv", SampleIds.Count,
    [
        Column.Words("id", i => SampleIds[i]),
        .. Column.PerCluster("factor", factors.Count, (i, f) => factors.Scores[(i * factors.Count) + f]),
    ]);
}
