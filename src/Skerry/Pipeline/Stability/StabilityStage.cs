using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Pipeline;

/// <summary>
/// How well the clusters repeat. The study is clustered again with some samples and variables left out, every sample is placed among the
/// new clusters, and those are paired off with the reported ones. A sample's stability is the share of resamples in which it lands in
/// the partner of its own cluster; a cluster's is the mean of its samples'.
/// </summary>
/// <param name="study">The table as read.</param>
/// <param name="asked">How many resamples; null to choose by the table's size.</param>
/// <param name="pooled">Resamples that runs made apart have clustered already; null for none.</param>
internal sealed class StabilityStage(Study study, int? asked, ResampledPartitions? pooled) : IResultStage
{
    public ResultSection Run(FitContext context, ClusteringResult result)
    {
        context.Machine.Stages.Begin("stability");
        var membership = result.Findings.Membership;
        var count = asked ?? (context.View is null ? 12 : membership.Labels.Length switch { <= 500 => 32, <= 1500 => 20, _ => 10 });
        if (count == 0 || result.Clusters == 1)
        {
            return new ResultSection { Summary = new JsonObject { ["stability"] = null, ["resamples"] = 0 } };
        }

        context.Report("resampling", 0);
        var found = pooled?.Clusters == result.Clusters ? pooled : Resample(context, result, count);
        var stability = Measure(membership, found.Partitions);
        result.Stability = stability;
        var byCluster =
            Array.ConvertAll(Indexes.ByLabel(membership.Labels, result.Clusters), members => members.Average(i => stability[i]));
        return new ResultSection
        {
            Files = [found],
            Summary = new JsonObject
            {
                ["stability"] = Json.Array(byCluster.Select(share => Math.Round(share, 4))),
                ["resamples"] = found.Partitions.Length,
                ["stability_method"] = found.Method,
            },
            Highlights = [Highlight(stability, byCluster, found.Partitions.Length)],
        };
    }

    /// <summary>For each sample, the share of the partitions in which it is in the partner of its own cluster.</summary>
    public static double[] Measure(Membership membership, IReadOnlyList<byte[]> partitions)
    {
        var labels = membership.Labels;
        var stayed = new int[labels.Length];
        foreach (var other in partitions)
        {
            var columns = Math.Max(membership.Clusters, other.Max() + 1);
            var costs = new double[membership.Clusters * columns];
            for (var i = 0; i < labels.Length; i++)
            {
                costs[(labels[i] * columns) + other[i]]--;
            }

            var partners = Assignment.Solve(costs, membership.Clusters, columns);
            for (var i = 0; i < labels.Length; i++)
            {
                stayed[i] += partners[labels[i]] == other[i] ? 1 : 0;
            }
        }

        return Array.ConvertAll(stayed, times => Math.Round((double)times / partitions.Count, 4));
    }

    private ResampledPartitions Resample(FitContext context, ClusteringResult result, int count)
    {
        var options = (SamplerOptions)context.Options;
        var resamples = Resamples.Draw(result.Findings.Membership, count, options.Seed, options.ChainId);
        var partitions = context.View is { } view
            ? ComponentResampling.Run(view, (GaussianOptions)options, ((GaussianResult)result).Means[0].Count, resamples)
            : ModelResampling.Run(study, context, resamples);
        var labels = Array.ConvertAll(partitions, partition => Array.ConvertAll(partition, label => (byte)label));
        return new ResampledPartitions(result.Clusters, ArePooled: false, Method(resamples, context.View is not null), labels);
    }

    private static string Method(Resamples resamples, bool leavesOutVariables)
    {
        var isWhole = resamples.Samples.Length == resamples.StudySize;
        return Text.Invariant($"Each resample keeps {100 * Resamples.Share:0}% of ")
            + (isWhole ? "the samples" : Text.Invariant($"{resamples.Samples.Length:N0} samples drawn from all the clusters"))
            + (leavesOutVariables ? " and of the variables, chooses its own variables and components," : "")
            + " and finds as many clusters again. Every sample is then placed among them.";
    }

    private static string Highlight(double[] stability, double[] byCluster, int resamples)
    {
        var stable = stability.Count(share => share > StabilityGrades.Stable);
        string[] weak = [.. byCluster.Index().Where(cluster => cluster.Item < StabilityGrades.Shaky)
            .Select(cluster => Text.Invariant($"{cluster.Index + 1} ({100 * cluster.Item:0}%)"))];
        return Text.Invariant($"Stability: {stable:N0} of {stability.Length:N0} samples stay in their cluster in over 90% of ")
            + $"{Text.Count(resamples, "resample")}."
            + (weak.Length == 0
            ? "" : $" {(weak.Length == 1 ? "This cluster repeats" : "These clusters repeat")} poorly: {Text.List(weak, 12)}.");
    }
}
