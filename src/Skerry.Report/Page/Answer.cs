namespace Skerry.Report;

/// <summary>The top of the page: how many groups, how sure, which variables, and any warning, in plain words.</summary>
internal static class Answer
{
    private const int MostClusters = 100;
    private const int MostClasses = 14;
    private const int MostWarnings = 50;
    private const string CountNote = "Clusters: ";

    public static string Headline(RunView run)
    {
        var samples = Text.Count(run.Ids.Length, run.Noun);
        return run.IsGradient ? $"A gradient through {samples}"
            : run.Clusters > 1 ? $"{Text.Count(run.Clusters, "cluster")} {(run.IsForced ? "forced on" : "among")} {samples}"
            : run.Summary["structure"].Text == "none" ? $"No groups among {samples}"
            : $"One cluster holds {Wording.Part(run.Ids.Length, run.Ids.Length, run.Noun)}";
    }

    /// <summary><c>skerry cluster</c> may settle on one number before it samples, and then gives it and says why in a note.</summary>
    public static string? ReasonForCount(RunView run) =>
        Array.Find(run.Summary["notes"].Texts, note => note.StartsWith(CountNote, StringComparison.Ordinal))?[CountNote.Length..];

    public static Markup Of(RunView run)
    {
        var html = new Markup();
        html.Add($"{(run.IsForced ? Warnings(run) : null)}<dl class=\"answer\">\n");
        Entry("Stability", SurveyAnswer.Stability(run));
        Entry("Structure", SurveyAnswer.Structure(run));
        Entry("Ordering", SurveyAnswer.Ordering(run));
        Entry("How many", run.IsGradient ? "" : HowMany(run));
        Entry("Goes with", SurveyAnswer.Associations(run));
        Entry("Outliers", SurveyAnswer.Outliers(run));
        html.Add($"<dt>{(run.Summary["structure"].Exists ? "The model" : "How sure")}</dt><dd>{HowSure(run)}");
        var isUnconverged = run.Summary["diagnostics"] is { Exists: true } diagnostics && !diagnostics["converged"].IsTrue;
        html.Add($" <span class=\"{(isUnconverged ? "doubt" : "verdict")}\">{run.Summary["verdict"].Text}</span></dd>\n");
        Entry("Which variables", run.IsGradient ? "" : WhichVariables(run));
        if (run.Summary["truth"] is { Exists: true } truth)
        {
            html.Add($"<dt>Known classes</dt><dd>The adjusted Rand index against “{truth["name"].Text}” is ");
            html.Add($"{Wording.Fixed(truth["adjusted_rand_index"].Number, 3)}, where 1 is full agreement and 0 is chance. The fit never "
                + $"saw them.</dd>\n");
        }

        html.Add($"</dl>\n{(run.IsForced ? null : Warnings(run))}");
        if (!run.IsGradient)
        {
            Clusters(html, run);
        }

        return html;

        void Entry(string term, string text)
        {
            if (text.Length > 0)
            {
                html.Add($"<dt>{term}</dt><dd>{text}</dd>\n");
            }
        }
    }

    private static Markup Warnings(RunView run)
    {
        var html = new Markup();
        if (run.Summary["warnings"].Texts is [_, ..] warnings)
        {
            html.Add($"<div class=\"warnings\"><h3>{(warnings.Length == 1 ? "Warning" : "Warnings")}</h3>");
            html.Add($"{Html.List(warnings.Take(MostWarnings))}");
            html.Add($"{Wording.Subset(Math.Min(warnings.Length, MostWarnings), warnings.Length, "warning", "the first")}</div>\n");
        }

        return html;
    }

    private static string HowMany(RunView run)
    {
        var sizes = Array.ConvertAll(run.Sizes, size => Wording.Whole(size));
        var text = run.Clusters switch
        {
            1 => "No split is reported.",
            _ when sizes[0] == sizes[^1] => $"Each cluster holds {Text.Count(run.Sizes[0], run.Noun)}.",
            <= 8 => $"The clusters hold {Wording.Join(sizes)} {run.Noun}s.",
            _ => $"The largest cluster holds {Text.Count(run.Sizes[0], run.Noun)}, and the smallest {sizes[^1]}.",
        };
        return text + (run.Deviant < 0 ? "" : $" Cluster {Wording.Whole(run.Deviant + 1)} is deviant: it gathers what fits no other.")
            + (PartitionFigures.IsFixed(run) ? WhyFixed(run)
                : PartitionFigures.IsByIcl(run) ? " This number of clusters scored best by the integrated classification likelihood."
                : HowLikely(run));
    }

    private static string WhyFixed(RunView run) =>
        ReasonForCount(run) is { } reason ? $" The number of clusters is {reason}" : " The number of clusters was given, not estimated.";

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
            + (uncertain > 0 ? $"; {Wording.Whole(uncertain)} {(uncertain == 1 ? "is" : "are")} under 80%." : ".")
            + (run.Facts.Stability is null ? "" : " Probabilities take the prepared table as given, so trust the stability first.");
    }

    private static string WhichVariables(RunView run)
    {
        if (run.Clusters == 1)
        {
            return "None: there are no clusters to tell apart.";
        }

        if (run.Markers.Length > 0)
        {
            return run.IsForced ? "The markers below are an artefact of the forced clusters."
                : "Each cluster's best markers are in the table below, and more are under Tables.";
        }

        var selected = Array.FindAll(run.Selected, flag => flag).Length;
        var names = Array.ConvertAll(run.Top(8), variable => Wording.Clip(run.Label(variable), 60));
        var count = selected == 0 ? "No variable is"
            : $"{Wording.Capital(Wording.Part(selected, run.Ranked.Length, "variable"))} {(selected == 1 ? "is" : "are")}";
        return $"{count} selected as telling the clusters apart. First by {run.ImportanceScale}: {Wording.Join(names)}.";
    }

    /// <summary>A row for each cluster, crossed with the known classes.</summary>
    private static void Clusters(Markup html, RunView run)
    {
        var members = Array.ConvertAll(run.Sizes, _ => new List<int>());
        Array.ForEach(Order.UpTo(run.Ids.Length), sample => members[run.Labels[sample]].Add(sample));
        var all = Order.Commonest(run.Truth?.Values ?? []);
        var classes = Order.Labels(all.Take(MostClasses));
        html.Add($"<div class=\"scroll\"><table class=\"numbers\" id=\"cluster-table\"><thead><tr>");
        html.Add($"<th>Cluster</th><th>Size</th>");
        html.AddVerbatim(run.ClusterStability.Length > 0 ? "<th>Stability</th>" : "");
        html.Add($"<th>Mean probability</th>");
        Array.ForEach(classes, label =>
            html.Add($"<th class=\"known\">{(label.Length < 3 ? "class " : "")}{Wording.Clip(label, 24)}</th>"));
        html.Add($"<th class=\"words\">{(run.Markers.Length > 0 ? "Markers" : "Members")}</th></tr></thead><tbody>\n");
        for (var cluster = 0; cluster < Math.Min(run.Clusters, MostClusters); cluster++)
        {
            var own = members[cluster];
            var key = new Svg(14, 14);
            key.Mark(7, 7, Symbol.OfCluster(cluster), 4.5);
            html.Add($"<tr><th><button data-cluster=\"{cluster + 1}\" title=\"Select this cluster\">"
                + $"<svg width=\"14\" height=\"14\">{key}</svg>");
            html.Add($"{run.ClusterName(cluster)}</button></th><td>{Wording.Whole(own.Count)}</td>");
            if (run.ClusterStability.Length > 0)
            {
                html.Add($"<td>{Wording.Percent(run.ClusterStability[cluster])}</td>");
            }

            html.Add($"<td>{Wording.Percent(Math.Round(own.Sum(sample => run.Certainty[sample]) / Math.Max(own.Count, 1), 9))}</td>");
            foreach (var label in classes)
            {
                var count = own.Count(sample => run.Truth!.Values[sample] == label);
                html.Add($"<td>{(count > 0 ? Wording.Whole(count) : "·")}</td>");
            }

            var most = classes.Length > 5 ? 2 : 6;
            var names = run.Markers.Length > 0 ? string.Join(", ", Marker.Symbols(run.Markers[cluster], most))
                : Text.List(own.ConvertAll(sample => Wording.Clip(run.Ids[sample], 30)), most);
            html.Add($"<td class=\"words\">{names}</td></tr>\n");
        }

        html.Add($"</tbody></table></div>\n<p class=\"note\">");
        html.Add($"{Wording.Subset(Math.Min(run.Clusters, MostClusters), run.Clusters, "cluster", "the largest")}");
        html.Add($"{Wording.Subset(classes.Length, all.Length, "known label", "the commonest")}</p>\n");
    }
}
