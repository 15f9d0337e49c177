namespace Skerry.Report;

/// <summary>Whether to believe the clusters: how well they repeat, which other numbers were tried, and what else goes with them.</summary>
internal static class TrustFigures
{
    private const int MostAssociations = 20;

    public static Figure? Stability(RunView run)
    {
        var shares = run.ClusterStability;
        if (shares.Length == 0)
        {
            return null;
        }

        var svg = new Svg(Svg.Half, 400);
        var plot = new Plot(svg, svg.Bounds, Axis.Slots("Cluster", 1, shares.Length), new Axis("Stability", 0, 1.08));
        for (var cluster = 0; cluster < shares.Length; cluster++)
        {
            plot.Bar(cluster + 1, shares[cluster], Palette.Cluster(cluster), Wording.Percent(shares[cluster]),
                $"Cluster {run.ClusterName(cluster)}");
        }

        plot.Level(StabilityGrades.Shaky);
        var caption = $"How often a cluster's samples stayed in it, over {Text.Count(run.Resamples, "resample")} of the study. "
            + $"{run.Summary["stability_method"].Text} A cluster below the dashed line repeats poorly.";
        return new Figure("stability", "Stability of each cluster", caption, svg);
    }

    public static Figure? ClustersTried(RunView run)
    {
        var tried = run.Summary["clusters_tried"].Items;
        if (!run.Traits.HasClustersTried)
        {
            return null;
        }

        var counts = Array.ConvertAll(tried, trial => trial["clusters"].Number);
        var across = Axis.Slots("Number of clusters", (int)Math.Min(counts.Min(), run.Clusters), (int)Math.Max(counts.Max(), run.Clusters));
        var svg = new Svg(Svg.Half);
        var panels = 0;
        Panel("icl", "ICL, less the best");
        Panel("separation", "Separation");
        new Legend(svg, 8).Mark(Key(isApart: true), "all stand apart").Mark(Key(isApart: false), "some do not")
            .Line(Palette.Accent, "reported", dashed: true);
        const string Caption = "The integrated classification likelihood (ICL) scores how well each number of clusters describes the "
            + "samples. It is neither a probability nor a Bayes factor, and it rewards cutting a large group into pieces. Separation is "
            + "the distance between the closest two clusters over the sum of their standard deviations; they stand apart if there is a "
            + "valley between them.";
        var rows = tried.Select(trial => new[]
        {
            Wording.Whole(trial["clusters"].Number) + (trial["clusters"].Number == run.Clusters ? " (reported)" : ""),
            Wording.FixedOrDash(trial["icl"].NumberOrNaN, 1),
            Wording.FixedOrDash(trial["separation"].NumberOrNaN, 2),
            trial["apart"].IsTrue ? "yes" : trial["separation"].Exists ? "no" : "–",
        });
        return new Figure("clusters-tried", "Every number of clusters that was tried", Caption, svg)
        {
            Table = Html.Table(["Clusters", "ICL", "Separation", "All stand apart"], rows),
        };

        static Symbol Key(bool isApart) => new Symbol(Palette.Blue) with { Fill = isApart ? 1 : 0 };

        void Panel(string key, string title)
        {
            var scored = Array.FindAll(tried, trial => trial[key].Exists);
            if (scored.Length == 0)
            {
                return;
            }

            var x = Array.ConvertAll(scored, trial => trial["clusters"].Number);
            var y = Array.ConvertAll(scored, trial => trial[key].Number);
            var plot = new Plot(svg, svg.Panel(panels++, 1, 200), across, Axis.Around(title, [0, .. y]));
            svg.Line(plot.X(run.Clusters), plot.Area.Top, plot.X(run.Clusters), plot.Area.Bottom, Palette.Accent, dashed: true);
            plot.Curve(x, y, Palette.Neutral, 1);
            for (var at = 0; at < scored.Length; at++)
            {
                var hover = $"{Text.Count((int)x[at], "cluster")}: {Wording.Number(y[at])}";
                svg.Mark(plot.X(x[at]), plot.Y(y[at]), Key(scored[at]["apart"].IsTrue), 3, hover);
            }
        }
    }

    public static Figure? Associations(RunView run)
    {
        var all = run.Summary["associations"].Items;
        var shown = all[..Math.Min(all.Length, MostAssociations)];
        if (shown.Length == 0)
        {
            return null;
        }

        var names = Array.ConvertAll(shown, association => association["name"].Text ?? "");
        var room = Wording.Widest(names, 200, Svg.SmallFont);
        var svg = new Svg(Svg.Half, (24 * shown.Length) + 56);
        var plot = new Plot(svg, svg.Bounds.Inset(room + 4, 0, 24, 0), Axis.Probability("Strength of association"),
            Axis.Probability("") with { Bare = true });
        for (var row = 0; row < shown.Length; row++)
        {
            var strength = Math.Clamp(shown[row]["strength"].Number, 0, 1);
            var strip = plot.NamedRow(row, shown.Length, names[row], room);
            var bar = strip.Inset(0, 4, 0, 4) with { Width = plot.X(strength) - plot.X(0) };
            svg.Rect(bar, shown[row]["strong"].IsTrue ? Palette.Blue : Palette.Neutral, MeasureOf(shown[row]));
            svg.Label(bar.Right + 4, bar.CenterY, Wording.Fixed(strength, 2), size: Svg.SmallFont);
        }

        var subject = run.IsGradient ? "the gradient" : "the clusters";
        var caption = $"How closely each thing that is known of the samples goes with {subject}: 0 is no closer than chance, and 1 is "
            + "exactly. Strong associations are blue. If a plate, a date, the depth or the missing values are among them, the cause may be "
            + "technical." + Wording.Subset(shown.Length, all.Length, "association", "the strongest");
        return new Figure("associations", $"What goes with {subject}", caption, svg);
    }

    private static string MeasureOf(JsonView association) => association["measure"].Text switch
    {
        "cramers_v" => "Cramér's V",
        var other => Wording.Capital(other?.Replace('_', ' ') ?? ""),
    };
}
