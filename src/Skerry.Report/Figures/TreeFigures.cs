namespace Skerry.Report;

/// <summary>The figures of a run with a tree: the log posterior along the path of merges, and the replicates' profiles.</summary>
internal static class TreeFigures
{
    private const int MostPoints = 1000;
    private const int MostGroups = 40;
    private const int MostReplicates = 12;
    private const int MostVariables = 50;

    public static Figure? LogPosterior(RunView run)
    {
        var merges = new Sheet(run.Stored, Tree.File);
        var counts = merges.Numbers("clusters");
        var values = merges.Numbers("log_posterior");
        if (!counts.Contains(run.Clusters) && run.Summary["log_posterior"].Exists)
        {
            // Leaving every sample alone is no merge.
            counts = [run.Clusters, .. counts];
            values = [run.Summary["log_posterior"].Number, .. values];
        }

        if (counts.Length < 2)
        {
            return null;
        }

        var best = Order.Largest(values, 1)[0];
        var reported = Array.IndexOf(counts, run.Clusters);
        var svg = new Svg(Svg.Full, 280);
        var axis = counts[0] > 60 ? new Axis("Number of clusters (log scale)", 0.9, 1.1 * counts[0]) { Logarithmic = true }
            : Axis.Slots("Number of clusters", 1, (int)counts[0]);
        var plot = new Plot(svg, svg.Bounds, axis, Axis.Around("Log posterior", values));
        var stride = DrawFiles.Stride(counts.Length, MostPoints);
        var steps = Array.FindAll(Order.UpTo(counts.Length), step => step % stride == 0 || counts[step] <= 100);
        plot.Curve(Array.ConvertAll(steps, step => counts[step]), Array.ConvertAll(steps, step => values[step]), Palette.Blue);
        foreach (var step in steps.Where(step => counts[step] <= (axis.Logarithmic ? 20 : 60)))
        {
            Point(step, new Symbol(Palette.Blue), 2.2);
        }

        var highest = new Symbol(Palette.Ink, Symbol.Square, Fill: 0);
        var cut = new Symbol(Palette.Accent);
        Point(best, highest, 8);
        Point(Math.Max(reported, 0), cut, 4.5);
        new Legend(svg, 8).Mark(cut, $"reported: {Wording.Whole(run.Clusters)}").Mark(highest, $"highest: {Wording.Whole(counts[best])}");
        return new Figure("log-posterior", "Log posterior by number of clusters", "The partition after each merge, up to a constant. "
            + (best == reported ? "The tree is cut where this is highest." : "The tree is not cut at the highest point."), svg);

        void Point(int step, Symbol symbol, double radius) => svg.Mark(plot.X(counts[step]), plot.Y(values[step]), symbol, radius,
            $"{Text.Count((int)counts[step], "cluster")}: {Wording.Fixed(values[step], 1)}");
    }

    /// <summary>The dendrogram-profile-teeth plot of Partovi Nia and Davison's figures 7 and 9.</summary>
    public static Figure Profiles(RunView run, Tree tree, Replicates replicates)
    {
        var groups = Dendrogram.Arrange(tree, run.Some(MostGroups));
        var variables = run.Top(MostVariables);
        var names = Wording.Widest(groups.Select(group => run.Ids[group]), 120, Svg.SmallFont);
        var area = new Box(172, 22, Svg.Full - 172 - names - 44, groups.Length * Math.Clamp(720.0 / groups.Length, 26, 70));
        var svg = new Svg(Svg.Full);
        Dendrogram.Draw(svg, area with { Left = 18, Width = 148 }, run, tree, groups, sideways: true);
        Strips.Clusters(svg, area with { Left = area.Right + 6, Width = 20 }, run, groups, down: true);
        svg.Label(area.Right + 16, 12, "Cluster", Anchor.Middle, Svg.SmallFont);

        var profiles = Array.ConvertAll(groups, group => Array.ConvertAll([.. replicates.Rows[group].Take(MostReplicates)],
            (int row) => Array.ConvertAll(variables, variable => run.Stored.Data[row, variable])));
        var range = Axis.Around("", profiles.SelectMany(group => group).SelectMany(profile => profile), margin: 0);
        var evidence = run.Variables.Columns("log_bayes_factor_", run.Clusters);
        for (var slot = 0; slot < groups.Length; slot++)
        {
            var row = area.Row(slot, groups.Length);
            var group = groups[slot];
            svg.Rect(row, slot % 2 == 0 ? "#f4f6f8" : Palette.White);
            Array.ForEach(profiles[slot], profile => Profile(svg, row, range, profile));
            for (var v = 0; v < variables.Length; v++)
            {
                if (run.Selected[variables[v]] && run.Variables.Number(variables[v], evidence[run.Labels[group]]) > 0
                    && run.Data[group, variables[v]] is var mean && !double.IsNaN(mean))
                {
                    svg.Mark(row.Column(v, variables.Length).CenterX, Level(row, range, mean), new Symbol(Palette.Accent), 2.4);
                }
            }

            svg.Label(area.Right + 32, row.CenterY, Wording.Fit(run.Ids[group], names, Svg.SmallFont), size: Svg.SmallFont);
            svg.Pane(row, group, run.Hover(group));
        }

        VariableNames(svg, area, run, variables);
        Importance.GradeLegend(svg, area.Left);
        new Legend(svg, area.Left).Line(Palette.Muted, "one replicate")
            .Mark(new Symbol(Palette.Accent), "a selected variable is shifted in this cluster");
        var caption =
            "Each group's replicates across the variables, the most important on the left, beside the tree and its cut. Every row spans "
            + $"{Wording.Number(range.Min)} to {Wording.Number(range.Max)}. The bar grades each variable's log Bayes factor on Kass and "
            + "Raftery's scale."
            + Wording.Subset(variables.Length, run.Ranked.Length, "variable", run.HowRanked) + run.SubsetNote(groups.Length)
            + (Array.Exists(groups, group => replicates.Rows[group].Length > MostReplicates)
                ? $" Shown: the first {MostReplicates} replicates." : "");
        return new Figure("replicate-profiles", "Replicate profiles", caption, svg) { IsLinked = true };
    }

    private static double Level(Box row, Axis range, double value) =>
        row.Bottom - 1 - (Math.Clamp(range.Share(value), 0, 1) * (row.Height - 2));

    /// <summary>A line that breaks at missing cells. Each point is also a short dash, so that one between two gaps still shows.</summary>
    private static void Profile(Svg svg, Box row, Axis range, double[] profile)
    {
        var path = new Markup();
        for (var v = 0; v < profile.Length; v++)
        {
            if (!double.IsNaN(profile[v]))
            {
                var starts = v == 0 || double.IsNaN(profile[v - 1]);
                path.Add($"{(starts ? "M" : "L")}{row.Column(v, profile.Length).CenterX} "
                    + $"{Level(row, range, profile[v])}{(starts ? "m-1 0h2" : "")}");
            }
        }

        svg.Stroke(path, Palette.Muted, 0.7);
    }

    private static void VariableNames(Svg svg, Box area, RunView run, int[] variables)
    {
        var bar = area with { Top = area.Bottom + 4, Height = 11 };
        var labelWidth = Wording.Widest(variables.Select(run.Name), 130, Svg.SmallFont);
        for (var v = 0; v < variables.Length; v++)
        {
            var cell = bar.Column(v, variables.Length);
            var name = run.Name(variables[v]);
            var importance = run.Importance[variables[v]];
            svg.Rect(cell.Inset(0.5, 0, 0.5, 0), Importance.GradeColor(importance),
                $"{Wording.Clip(name, 80)}: {Wording.Number(importance)}");
            svg.Upright(cell.CenterX, bar.Bottom + 5, Wording.Fit(name, labelWidth, Svg.SmallFont), Anchor.End, Svg.SmallFont);
        }

        svg.Height = bar.Bottom + Math.Max(labelWidth, 24) + 10;
    }
}
