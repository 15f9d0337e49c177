namespace Skerry.Tests.Report;

/// <summary>What the report of <c>skerry cluster</c> has beyond a model's own.</summary>
public sealed class ClusterReportTests : IDisposable
{
    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void It_leads_with_stability_and_has_levels_associations_markers_by_symbol_and_methods()
    {
        var plain = new Table(Studies.Counts(samples: 48, variables: 200, groups: 4));
        var table = new Table(plain.Store, plain.SampleIds, [.. plain.Variables.Select(gene => gene with { Symbol = $"<b>{gene.Name}" })])
            .With(new Annotation("<i>tissue", [.. plain.SampleIds.Select((_, i) => $"t{i % 4}")]));
        var page = Report(table, clusters: null);

        string[] parts = ["<h1>4 clusters", "stay in their cluster", "fall into groups", "&lt;i&gt;tissue", "&lt;b&gt;V", "<figure"];
        var places = Array.ConvertAll(parts, part => page.IndexOf(part, StringComparison.Ordinal));
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
        Assert.DoesNotContain("<b>V", page);
        Assert.Contains("The posterior was sampled by 2 Markov chains", page);
        Assert.Subset(
            Reports.FigureNames(bench["run"]).ToHashSet(), new HashSet<string> { "levels", "stability", "associations", "clusters-tried" });
    }

    [Fact]
    public void Clusters_that_were_forced_on_one_cloud_are_called_an_artefact_before_anything_else()
    {
        var page = Report(new Table(Studies.Counts(samples: 48, variables: 200, groups: 1)), clusters: 3);
        Assert.InRange(page.IndexOf("artefact", StringComparison.Ordinal), 0, page.IndexOf("stay in their", StringComparison.Ordinal));
        Assert.Contains("the 3 clusters were imposed and are not evidence of groups.", page);
    }

    private string Report(Table table, ClusterRange? clusters)
    {
        RunFolder.Fit(bench["run"], table, new ClusterOptions { Clusters = clusters, Chains = 2, BurnIn = 20, Sweeps = 40, Resamples = 4 });
        HtmlReport.Write(bench["run"]);
        return File.ReadAllText(Reports.Page(bench["run"]));
    }
}
