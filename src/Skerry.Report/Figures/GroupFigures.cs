namespace Skerry.Report;

/// <summary>What each cluster is like, how many groups are alive, and what it predicts for missing cells.</summary>
internal static class GroupFigures
{
    public const string ProfilesFile = "profiles.csv";

    private const int MostVariables = 12;
    private const int MostClusters = 30;
    private const int MostLevels = 10;
    private const int MostGapped = 6;
    private const int MostCells = 12;

    public static Figure Profiles(RunView run)
    {
        var sheet = new Sheet(run.Stored, ProfilesFile);
        var names = sheet.Words("variable");
        var levels = sheet.Words("level");
        var clusters = sheet.Numbers("cluster");
        var means = sheet.Numbers("mean");
        var deviations = sheet.Numbers("sd");
        var variables = run.Top(MostVariables);
        var shown = Math.Min(run.Clusters, MostClusters);
        var svg = new Svg(Svg.Full);
        var hasLevels = false;
        var hidesLevels = false;
        for (var at = 0; at < variables.Length; at++)
        {
            var name = run.Name(variables[at]);
            Entry[] entries = [.. Order.UpTo(sheet.Count).Where(row => names[row] == name && clusters[row] <= shown)
                .Select(row => new Entry(levels[row], (int)clusters[row] - 1, means[row], deviations[row]))];
            var panel = svg.Panel(at, Math.Min(variables.Length, shown > 14 ? 2 : 3), 200);
            if (Array.Exists(entries, entry => entry.Level.Length > 0))
            {
                hasLevels = true;
                hidesLevels |= Shares(svg, panel, name, entries, shown) > MostLevels;
            }
            else
            {
                Means(svg, panel, name, entries, shown);
            }
        }

        if (hasLevels)
        {
            Palette.Sequential.Key(svg, 12, svg.Height + 4, "Probability of the level in the cluster", "0", "0.5", "1");
            svg.Height += 50;
        }

        return new Figure("group-profiles", "Group profiles",
            "What each cluster is like. A number has its mean, with a line of one standard deviation "
            + "of the cluster's values on either side." + (hasLevels ? " A category has the probability of each level." : "")
            + Wording.Subset(variables.Length, run.Ranked.Length, "variable", run.HowRanked)
            + Wording.Subset(shown, run.Clusters, "cluster", "the largest")
            + (hidesLevels ? $" Shown: up to {MostLevels} levels of a variable, the likeliest." : ""), svg);
    }

    public static Figure? AliveCount(RunView run) => run.Summary["alive_count_posterior"] is { Keys.Length: > 1 } posterior
        ? new Figure("alive-groups", "Number of alive groups",
            "An alive group may take samples, but need not hold any, so there can be more of them "
            + "than clusters.", PartitionFigures.CountBars(posterior, "Number of alive groups"))
        : null;

    public static Figure? Predictions(Sheet? imputed)
    {
        if (imputed is not { Count: > 0 })
        {
            return null;
        }

        var ids = imputed.Words("id");
        var names = imputed.Words("variable");
        var values = imputed.Words("prediction");
        var deviations = imputed.Numbers("sd");
        var probabilities = imputed.Numbers("probability");
        var variables = Order.UpTo(imputed.Count).GroupBy(row => names[row]).OrderByDescending(cells => cells.Count()).ToList();
        var svg = new Svg(variables.Count == 1 ? Svg.Half : Svg.Full);
        var shown = 0;
        var height = 74 + (14 * Math.Clamp(variables[0].Count(), 3, MostCells));
        foreach (var (at, cells) in variables.Take(MostGapped).Index())
        {
            var isCategory = !double.IsNaN(probabilities[cells.First()]);
            var place = (int row) => isCategory ? probabilities[row] : Sheet.NumberOrNaN(values[row]);
            var rows = Core.Spread.Of(Order.By([.. cells], (a, b) => place(b).CompareTo(place(a))), MostCells);
            var labels = Array.ConvertAll(rows, row => isCategory ? $"{Wording.Clip(ids[row], 12)}: {values[row]}" : ids[row]);
            var labelWidth = Wording.Widest(labels, 130, Svg.SmallFont);
            var axis = isCategory ? Axis.Probability("Probability of this level")
                : Axis.Around("Prediction",
                    rows.SelectMany(row => new[] { place(row) - deviations[row], place(row), place(row) + deviations[row] }));
            var plot = new Plot(svg, svg.Panel(at, Math.Min(variables.Count, 3), height).Inset(labelWidth + 4, 0, 0, 0), axis,
                axis with { Title = "", Bare = true }, cells.Key);
            for (var r = 0; r < rows.Length; r++)
            {
                var y = plot.NamedRow(r, rows.Length, labels[r], labelWidth).CenterY;
                var value = place(rows[r]);
                var reach = double.IsFinite(deviations[rows[r]]) ? deviations[rows[r]] : 0;
                svg.Line(plot.X(isCategory ? 0 : value - reach), y, plot.X(value + reach), y, Palette.Neutral, 2);
                svg.Mark(plot.X(value), y, new Symbol(Palette.Blue), 3, $"{Wording.Clip(labels[r], 60)}: {Wording.Number(value)}");
            }

            shown += rows.Length;
        }

        return new Figure("predicted-cells", "Predicted cells",
            "What the model expects in the missing cells: a number with one standard deviation on "
            + "either side, or the likeliest level with its probability."
            + Wording.Subset(shown, imputed.Count, "missing cell", "spread over the range of the variables with the most gaps"), svg);
    }

    private static void Means(Svg svg, Box panel, string name, Entry[] entries, int clusters)
    {
        var range = Axis.Around("", entries.SelectMany(entry => new[] { entry.Mean - entry.Reach, entry.Mean + entry.Reach }));
        var plot = new Plot(svg, panel, Axis.Slots("Cluster", 1, clusters), range, name);
        foreach (var entry in entries)
        {
            var x = plot.X(entry.Cluster + 1);
            svg.Line(x, plot.Y(entry.Mean - entry.Reach), x, plot.Y(entry.Mean + entry.Reach), Palette.Cluster(entry.Cluster), 1.5);
            svg.Mark(x, plot.Y(entry.Mean), Symbol.OfCluster(entry.Cluster), 4,
                $"{Wording.Number(entry.Mean)} ± {Wording.Number(entry.Reach)}");
        }
    }

    /// <summary>Returns how many levels there are.</summary>
    private static int Shares(Svg svg, Box panel, string name, Entry[] entries, int clusters)
    {
        var all = entries.GroupBy(entry => entry.Level).ToList();
        var levels = all.FindAll(all.OrderByDescending(level => level.Max(entry => entry.Mean)).Take(MostLevels).ToHashSet().Contains);
        var labelWidth = Math.Max(Wording.Widest(levels.Select(level => level.Key), 100, Svg.SmallFont), 24);
        var plot = new Plot(svg, panel.Inset(labelWidth + 4, 0, 0, 0), Axis.Slots("Cluster", 1, clusters),
            Axis.Probability("") with { Bare = true }, name);
        for (var row = 0; row < levels.Count; row++)
        {
            var strip = plot.NamedRow(row, levels.Count, levels[row].Key, labelWidth);
            foreach (var entry in levels[row])
            {
                var cell = strip with { Left = plot.X(entry.Cluster + 0.5), Width = plot.X(1) - plot.X(0) };
                svg.Rect(cell.Inset(0.5, 0, 0.5, 1), Palette.Sequential.At(entry.Mean), Wording.Percent(entry.Mean));
            }
        }

        return all.Count;
    }

    private sealed record Entry(string Level, int Cluster, double Mean, double Deviation)
    {
        public double Reach => double.IsFinite(Deviation) ? Deviation : 0;
    }
}
