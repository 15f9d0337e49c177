using System.Runtime.CompilerServices;

namespace Skerry.Report;

/// <summary>How sure a sampler is of the partition: who goes with whom, and how many clusters there are.</summary>
internal static class PartitionFigures
{
    private const int MostSamples = 200;
    private const int MostDraws = 1000;

    public static Figure CoClustering(RunView run)
    {
        var files = new DrawFiles(run);
        var samples = run.Some(MostSamples);
        var labels = files.Allocations(samples, DrawFiles.Stride(files.Partitions, MostDraws));
        var together = Together(labels);
        var order = Arrange(run, samples, together);
        samples = Array.ConvertAll(order, at => samples[at]);
        var svg = new Svg(Svg.Half);
        var area = new Box(60, 44, 360, 360);
        svg.Cells(area, samples.Length, samples.Length, (a, b) => Palette.Sequential.At(together[order[a]][order[b]]));
        svg.Outline(area);
        Strips.Clusters(svg, area with { Top = area.Top - 20, Height = 17 }, run, samples);
        Strips.Clusters(svg, area with { Left = area.Left - 20, Width = 17 }, run, samples, down: true);
        svg.Label(area.CenterX, 12, "Samples, by cluster", Anchor.Middle);
        svg.Upright(area.Left - 32, area.CenterY, "Samples, by cluster", Anchor.Middle);
        for (var slot = 0; slot < samples.Length; slot++)
        {
            svg.Pane(area.Column(slot, samples.Length), samples[slot], run.Hover(samples[slot]));
        }

        Palette.Sequential.Key(svg, area.Left, area.Bottom + 10, "Probability of sharing a cluster", "0", "0.5", "1");
        svg.Height = area.Bottom + 56;
        var caption =
            "How often each pair of samples shares a cluster. Dark, sharp blocks are clusters that the model is sure of; shading between "
            + "two blocks means that they sometimes merge." + run.SubsetNote(samples.Length)
            + Wording.Subset(labels[0].Length, files.PerChain * files.Chains.Length, "draw", "evenly spaced");
        return new Figure("co-clustering", "Co-clustering", caption, svg) { IsLinked = true };
    }

    public static Figure? ClusterCount(RunView run)
    {
        var posterior = run.Summary["cluster_count_posterior"];
        var evidence = run.Summary["evidence"].Items;
        if (posterior.Keys.Length == 0 || (posterior.Keys.Length == 1 && evidence.Length < 2 && IsFixed(run)))
        {
            return null;
        }

        if (IsByIcl(run))
        {
            return run.Traits.HasClustersTried ? null : IclByCount(evidence);
        }

        var caption = evidence.Length > 1
            ? "Each candidate was fitted apart, and they are weighed by their marginal likelihoods. Larger is better in every column of "
            + "the table, "
                + "whose last column reads twice the log Bayes factor against the best on Kass and Raftery's scale."
            : "The share of the draws in which so many clusters hold a sample. The reported partition is the one closest to all the draws, "
                + "and leaves out clusters that come and go.";
        return new Figure("cluster-count", "Number of clusters", caption, CountBars(posterior, "Number of clusters", run.Clusters))
        {
            Table = evidence.Length > 1 ? EvidenceTable(evidence) : null,
        };
    }

    /// <summary>Whether the candidates were ranked by the integrated classification likelihood, which is no probability.</summary>
    public static bool IsByIcl(RunView run) =>
        run.Summary["evidence"].Items.Length > 1 && run.Summary["settings"]["criterion"].Text == "icl";

    /// <summary>Whether one number of clusters was asked for, so that its probability says nothing.</summary>
    public static bool IsFixed(RunView run) =>
        run.Summary["settings"]["clusters"] is { Exists: true } range && range["min"].Number == range["max"].Number;

    /// <summary>The posterior of a count, from an object whose keys are the counts.</summary>
    public static Svg CountBars(JsonView posterior, string title, int reported = -1)
    {
        var counts = Array.ConvertAll(posterior.Keys, key => (int)Sheet.Parse(key, Runs.ResultFiles.Summary));
        int[] slots = reported > 0 ? [reported, .. counts] : counts;
        var svg = new Svg(Svg.Half, 280);
        var spare = slots.Min() == slots.Max() ? 1 : 0;
        var highest = posterior.Keys.Max(key => posterior[key].Number);
        var plot = new Plot(svg, svg.Bounds, Axis.Slots(title, Math.Max(slots.Min() - spare, 1), slots.Max() + spare),
            new Axis("Posterior probability", 0, 1.08 * highest));
        for (var at = 0; at < counts.Length; at++)
        {
            var probability = posterior[posterior.Keys[at]].Number;
            var color = reported < 0 || counts[at] == reported ? Palette.Blue : Palette.Neutral;
            plot.Bar(counts[at], probability, color, Wording.Percent(probability), posterior.Keys[at]);
        }

        if (reported > 0)
        {
            var pointer = new Symbol(Palette.Ink, Symbol.Triangle);
            svg.Mark(plot.X(reported), plot.Area.Bottom + 2, pointer);
            new Legend(svg, 8).Mark(pointer, $"reported: {Wording.Whole(reported)}");
        }

        return svg;
    }

    private static Figure IclByCount(JsonView[] candidates)
    {
        var best = candidates.Max(candidate => candidate["icl"].Number);
        var shortfalls = candidates.GroupBy(candidate => (int)candidate["clusters"].Number)
            .Select(forms => (Clusters: forms.Key, Shortfall: best - forms.Max(form => form["icl"].Number))).ToList();
        var svg = new Svg(Svg.Half, 280);
        var counts = Axis.Slots("Number of clusters", Math.Max(shortfalls[0].Clusters - 1, 1), shortfalls[^1].Clusters + 1);
        var widest = Math.Max(shortfalls.Max(count => count.Shortfall), 1);
        var plot = new Plot(svg, svg.Bounds, counts, new Axis("ICL below the best", 0, 1.08 * widest));
        foreach (var (clusters, shortfall) in shortfalls)
        {
            var label = shortfall == 0 ? "best" : Wording.Fixed(shortfall, 0);
            plot.Bar(clusters, shortfall, Palette.Neutral, label, Wording.Whole(clusters));
        }

        const string Caption = "Each candidate was fitted apart, and scored by the integrated classification likelihood (ICL), which "
            + "favours clusters that stand apart. It is a score on the scale of a log likelihood, and not a probability.";
        var rows = candidates.Select(candidate => new[] { NameOf(candidate), Wording.Fixed(candidate["icl"].Number, 1) });
        return new Figure("cluster-count", "Number of clusters", Caption, svg) { Table = Html.Table(["Clusters", "ICL"], rows) };
    }

    private static string NameOf(JsonView candidate) => Wording.Whole(candidate["clusters"].Number)
        + (candidate["shared_covariance"].IsTrue ? " of one shape" : "") + (candidate["deviant"].IsTrue ? ", one deviant" : "");

    private static Markup EvidenceTable(JsonView[] candidates)
    {
        var best = candidates.MaxBy(candidate => candidate["log_marginal"].Number)!;
        string[] criteria = ["bic", "laplace", "log_marginal"];
        var keys = Array.FindAll(criteria, key => Array.Exists(candidates, candidate => candidate[key].Exists));
        var titles = keys.Select(key => key switch { "bic" => "BIC", "laplace" => "Laplace", _ => "Log marginal" });
        return Html.Table(["Clusters", .. titles, "Evidence against"], candidates.Select(Row));

        string[] Row(JsonView candidate) =>
        [
            NameOf(candidate),
            .. keys.Select(key => candidate[key].Exists ? Wording.Fixed(candidate[key].Number, 1) : "–"),
            candidate == best ? "(the best)" : Evidence.Strength(2 * (best["log_marginal"].Number - candidate["log_marginal"].Number)),
        ];
    }

    /// <summary>By cluster and, within one, by average linkage, so that a cluster that sometimes splits shows its parts.</summary>
    private static int[] Arrange(RunView run, int[] samples, double[][] together)
    {
        var leaves = Tree.AverageLinkage(Array.ConvertAll(together, row => Array.ConvertAll(row, share => 1 - share))).LeafOrder();
        return Array.ConvertAll(Order.By(leaves.Length, (a, b) => run.Labels[samples[leaves[a]]] - run.Labels[samples[leaves[b]]]),
            at => leaves[at]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Together(double[][] labels)
    {
        var together = Array.ConvertAll(labels, _ => new double[labels.Length]);
        for (var a = 0; a < labels.Length; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                var first = labels[a];
                var second = labels[b];
                var same = 0;
                for (var draw = 0; draw < first.Length; draw++)
                {
                    same += first[draw] == second[draw] ? 1 : 0;
                }

                together[a][b] = together[b][a] = (double)same / first.Length;
            }
        }

        return together;
    }
}
