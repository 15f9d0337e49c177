using Skerry.Models.Gaussian;
using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Models;

/// <summary>What is reported, and said, about the number of clusters.</summary>
public sealed class GaussianClusterCountTests : IDisposable
{
    private static readonly string[] Tight =
    [
        "--covariance", "shared", "--deviant", "no", "--shrink-to", "sphere", "--prior", "tau=0.0001,degrees=60,spread=0.1",
        "--temperatures", "1", "--starts", "4",
    ];

    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Clusters_that_the_data_do_not_fill_are_made_up_from_pieces_of_real_groups()
    {
        bench.Fit("gaussian", bench.Write("data.csv", TwoGroups(samples: 80)), "run", [.. Tight, "--clusters", "7"]).Succeeded();
        var summary = bench.Summary("run");
        Assert.Equal(7, (int)summary["clusters"]!);
        Assert.Contains("the data support no more than", summary["warnings"]!.ToJsonString());
        Assert.All(summary["sizes"]!.AsArray(), size => Assert.InRange((int)size!, 2, 30));

        var groupsOfClusters = bench.Clusters("run").Index().GroupBy(sample => sample.Item, sample => sample.Index % 2);
        Assert.All(groupsOfClusters, groups => Assert.Single(groups.Distinct()));

        // Half of the samples never move, which must not pass for certainty.
        Assert.InRange(bench.Rows("run/assignments.csv").Count(row => row[2] == "1"), 0, 8);
    }

    [Fact]
    public void There_are_no_more_pieces_than_different_samples()
    {
        var space = GaussianSpace.Of([0, 0, 1, 1, 5, 5], 1);
        Assert.Equal(3, HeldPartition.Cut(space, [1], new byte[6], clusters: 3)!.Labels.Distinct().Count());
        Assert.Null(HeldPartition.Cut(space, [1], new byte[6], clusters: 4));
    }

    [Fact]
    public void ICL_is_called_neither_a_probability_nor_a_Bayes_factor()
    {
        var data = bench.Write("data.csv", TwoGroups());
        bench.Fit("gaussian", data, "run", [.. Tight, "--clusters", "1..3", "--criterion", "icl"]).Succeeded();
        Shell.Skerry("report", bench["run"]).Succeeded();
        var highlights = bench.Summary("run")["highlights"]!.ToJsonString();
        var page = File.ReadAllText(bench["run/report.html"]);
        Assert.Contains("integrated classification likelihood", highlights);
        Assert.DoesNotContain("%", highlights);
        Assert.Contains("ICL below the best", page);
        Assert.All(["log B", "twice the log Bayes factor", "clusters has probability"], claim => Assert.DoesNotContain(claim, page));
    }

    [Fact]
    public void The_evidence_takes_the_same_sums_with_a_shared_covariance_as_with_equal_ones()
    {
        var space = GaussianSpace.Of([.. TwoGroups(gap: 2, variables: 3).SelectMany(row => row)], 3);
        var model = GaussianModel.Of(space, new GaussianOptions { ShrinkTo = PriorShape.Data }, clusters: 3, deviant: true, shared: true);
        double[] shape = [1, 0.3, 0, 0.3, 1, 0.2, 0, 0.2, 0.8];
        NormalCluster[] clusters =
            [new(0.5, [-1, -1, 0], shape), new(0.3, [1, 1, 0], shape), new(0.2, [0, 0, 0], [3, 0, 0, 0, 3, 0, 0, 0, 3])];
        var pooled = new Expectation(space).Run(clusters, sharing: 2);
        var apart = new Expectation(space).Run(clusters, sharing: 0);
        Assert.Equal(apart.LogLikelihood, pooled.LogLikelihood, 1e-9);
        Assert.Equal(
            model.Posterior(apart.Moments, space.Samples).LogMarginal, model.Posterior(pooled.Moments, space.Samples).LogMarginal, 1e-9);
    }
}
