namespace Skerry.Report;

/// <summary>The foot of the page: the exact command, what was done, and whom to cite.</summary>
internal static class Method
{
    public static Markup Of(RunView run)
    {
        var html = new Markup();
        var record = run.Stored.Record;
        if (record.Source.Command is { } command)
        {
            html.Add($"<h3>Command</h3><pre id=\"command\">{command}</pre>\n");
        }

        html.Add($"<p class=\"note\">Skerry {record.Version}{(record.Source.Command is null ? ", called as a library," : "")} on "
            + $"{record.Device}.");
        html.Add($"{(record.Source.InputSha256 is { } hash ? $" SHA-256 of the input: {hash}" : "")}</p>\n");
        string[] lines = [.. run.Summary["notes"].Texts.Take(50), .. run.Summary["highlights"].Texts.Take(50)];
        if (lines.Length > 0)
        {
            html.Add($"<h3>What was read and fitted</h3>{Html.List(lines)}");
        }

        html.Add($"<details><summary>Every setting</summary>");
        html.Add($"<pre>{Wording.Clip(run.Summary["settings"].ToString(), 20_000)}</pre></details>\n");
        html.Add($"<h3>Please cite</h3><p id=\"citation\">{Citation(run.Model)}</p>\n");
        return html;
    }

    /// <summary>What a model is, in a few words.</summary>
    public static string Describe(string model) => model switch
    {
        "bclust" => "Spike-and-slab agglomeration",
        "gaussian" => "Gaussian mixture",
        "bcvs" => "Gaussian mixture on selected factors",
        "bclass" => "Mixture for columns of mixed types",
        "sparse" => "Sparse Dirichlet-process mixture",
        _ => "Clustering",
    };

    private static string Citation(string model) => model switch
    {
        "bclust" => "Partovi Nia V, Davison AC (2012). High-dimensional Bayesian clustering with variable selection: the R package bclust. "
            + "Journal of Statistical Software 47(5). doi:10.18637/jss.v047.i05",
        "gaussian" => "Franzén J (2006). Bayesian inference for a mixture model using Gibbs sampler. "
            + "Research Report 2006:1, Department of Statistics, University of Stockholm.",
        "bcvs" => "Liu JS, Zhang JL, Palumbo MJ, Lawrence CE (2003). Bayesian clustering with variable and transformation selections. "
            + "Bayesian Statistics 7, 249–275. Oxford University Press.",
        "bclass" =>
            "Medrano-Soto A, Christen JA, Collado-Vides J (2005). BClass: a Bayesian approach based on mixture models for clustering and "
            + "classification of heterogeneous biological data. Journal of Statistical Software 13(2). doi:10.18637/jss.v013.i02",
        "sparse" => "Lian H. Sparse Bayesian hierarchical modeling of high-dimensional clustering problems.",
        _ => "Skerry.",
    };
}
