namespace Skerry.Report;

/// <summary>The top of the page: how many groups, how sure, which variables, and any warning, in plain words.</summary>
internal static class Answer
{
    private const int MostClusters = 100;
    private const int MostClasses = 14;
    private const int MostWarnings = 50;

    public static string Headline(RunView run) => run.Clusters == 1
        ? $"One cluster holds {Wording.Part(run.Ids.Length, run.Ids.Length, run.Noun)}"
        : $"{Text.Count(run.Clusters, "cluster")} among {Text.Count(run.Ids.Length, run.Noun)}";

    public static Markup Of(RunView run)
    {
        var html = new Markup();
        html.Add($"<dl class=\"answer\">\n<dt>How many</dt><dd>{HowMany(run)}</dd>\n<dt>How sure</dt><dd>{HowSure(run)}");
        var isUnconverged = run.Summary["diagnostics"] is { Exists: true } diagnostics && !diagnostics["converged"].IsTrue;
        html.Add($" <span class=\"{(isUnconverged ? "doubt" : "verdict")}\">{run.Summary["verdict"].Text}</span></dd>\n");
        html.Add($"<dt>Which variables</dt><dd>{WhichVariables(run)}</dd>\n");
        if (run.Summary["truth"] is { Exists: true } truth)
        {
            html.Add($"<dt>Known classes</dt><dd>The adjusted Rand index against “{truth["name"].Text}” is ");
            html.Add($"{Wording.Fixed(truth["adjusted_rand_index"].Number, 3)}, where 1 is full agreement and 0 is chance. The fit never "
                + $"saw them.</dd>\n");
        }

        html.Add($"</dl>\n");
        if (run.Summary["warnings"].Texts is [_, ..] warnings)
        {
            html.Add($"<div class=\"warnings\"><h3>{(warnings.Length == 1 ? "Warning" : "Warnings")}</h3>");
            html.Add($"{Html.List(warnings.Take(MostWarnings))}");
            html.Add($"{Wording.Subset(Math.Min(warnings.Length, MostWarnings), warnings.Length, "warning", "the first")}</div>\n");
        }

        Clusters(html, run);
        return html;
    }

    private static string HowMany(RunView run)
    {
        var sizes = Array.ConvertAll(run.Sizes, size => Wording.Whole(size));
        var text = run.Clusters switch
        {
            1 => "No split is reported.",
            _ when sizes[0] == sizes[^1] => $"Each cluster holds {Text.Count(run.Sizes[0], run.Noun)}.",
            <= 8 => $"The clusters hold {Join(sizes)} {run.Noun}s.",
            _ => $"The largest cluster holds {Text.Count(run.Sizes[0], run.Noun)}, and the smallest {sizes[^1]}.",
        };
        return text + (run.Deviant < 0 ? "" : $" Cluster {Wording.Whole(run.Deviant + 1)} is deviant: it gathers what fits no other.")
            + (PartitionFigures.IsFixed(run) ? WhyFixed(run)
                : PartitionFigures.IsByIcl(run) ? " This number of clusters scored best by the integrated classification likelihood."
                : HowLikely(run));
    }

    /// <summary><c>skerry cluster</c> may settle on one number before it samples, and then says why in a note.</summary>
    private static string WhyFixed(RunView run) =>
        Array.Find(run.Summary["notes"].Texts, note => note.StartsWith("Clusters: ", StringComparison.Ordinal)) is { } reason
            ? $" Their number is {reason["Clusters: ".Length..]}"
            : " The number of clusters was given, not estimated.";

    private static string HowLikely(RunView run)
    {
        var posterior = run.Summary["cluster_count_posterior"];
        var probability = posterior[Text.Invariant($"{run.Clusters}")] is { Exists: true } own ? own.Number : 0;
        return posterior.Keys.MaxBy(count => posterior[count].Number) is not { } likeliest ? ""
            : posterior[likeliest].Number <= probability ? $" This number of clusters has probability {Wording.Percent(probability)}."
            : $" This is the partition closest to all the draws; their commonest number of clusters is {likeliest} "
                + $"({Wording.Percent(posterior[likeliest].Number)} of them).";
    }

    private static string HowSure(RunView run)
    {
        var sure = 0;
        var uncertain = 0;
        foreach (var certainty in run.Certainty)
        {
            sure += certainty >= RunView.Sure ? 1 : 0;
            uncertain += certainty < RunView.Likely ? 1 : 0;
        }

        return run.Clusters == 1 ? "" : $"{Wording.Capital(Wording.Part(sure, run.Ids.Length, run.Noun))} "
            + (sure == 1 ? "belongs to its" : "belong to their") + " cluster with a probability of 95% or more"
            + (run.Traits.HasTree ? ", given the clusters of the others" : "")
            + (uncertain > 0 ? $"; {Wording.Whole(uncertain)} {(uncertain == 1 ? "is" : "are")} under 80%." : ".");
    }

    private static string WhichVariables(RunView run)
    {
        if (run.Clusters == 1)
        {
            return "None: there are no clusters to tell apart.";
        }

        var selected = Array.FindAll(run.Selected, flag => flag).Length;
        var names = Array.ConvertAll(run.Top(8), variable => Wording.Clip(run.Name(variable), 60));
        var count = selected == 0 ? "No variable is"
            : $"{Wording.Capital(Wording.Part(selected, run.Ranked.Length, "variable"))} {(selected == 1 ? "is" : "are")}";
        return $"{count} selected as telling the clusters apart. First by {run.ImportanceScale}: {Join(names)}.";
    }

    private static string Join(string[] words) => words.Length == 1 ? words[0] : $"{string.Join(", ", words[..^1])} and {words[^1]}";

    /// <summary>A row for each cluster, crossed with the known classes.</summary>
    private static void Clusters(Markup html, RunView run)
    {
        var members = Array.ConvertAll(run.Sizes, _ => new List<int>());
        Array.ForEach(Order.UpTo(run.Ids.Length), sample => members[run.Labels[sample]].Add(sample));
        var all = Order.Commonest(run.Truth?.Values ?? []);
        var classes = Order.Labels(all.Take(MostClasses));
        html.Add($"<div class=\"scroll\"><table class=\"numbers\" id=\"cluster-table\"><thead><tr>");
        html.Add($"<th>Cluster</th><th>Size</th><th>Mean probability</th>");
        Array.ForEach(classes, label =>
            html.Add($"<th class=\"known\">{(label.Length < 3 ? "class " : "")}{Wording.Clip(label, 24)}</th>"));
        html.Add($"<th class=\"words\">Members</th></tr></thead><tbody>\n");
        for (var cluster = 0; cluster < Math.Min(run.Clusters, MostClusters); cluster++)
        {
            var own = members[cluster];
            var key = new Svg(14, 14);
            key.Mark(7, 7, Symbol.OfCluster(cluster), 4.5);
            html.Add($"<tr><th><button data-cluster=\"{cluster + 1}\" title=\"Select this cluster\">"
                + $"<svg width=\"14\" height=\"14\">{key}</svg>");
            html.Add($"{run.ClusterName(cluster)}</button></th><td>{Wording.Whole(own.Count)}</td>");
            html.Add($"<td>{Wording.Percent(Math.Round(own.Sum(sample => run.Certainty[sample]) / Math.Max(own.Count, 1), 9))}</td>");
            foreach (var label in classes)
            {
                var count = own.Count(sample => run.Truth!.Values[sample] == label);
                html.Add($"<td>{(count > 0 ? Wording.Whole(count) : "·")}</td>");
            }

            var ids = Text.List(own.ConvertAll(sample => Wording.Clip(run.Ids[sample], 30)), classes.Length > 5 ? 2 : 6);
            html.Add($"<td class=\"words\">{ids}</td></tr>\n");
        }

        html.Add($"</tbody></table></div>\n<p class=\"note\">");
        html.Add($"{Wording.Subset(Math.Min(run.Clusters, MostClusters), run.Clusters, "cluster", "the largest")}");
        html.Add($"{Wording.Subset(classes.Length, all.Length, "known label", "the commonest")}</p>\n");
    }
}
