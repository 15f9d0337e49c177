namespace Skerry.Report;

/// <summary>The nested levels of levels.csv as a tree, with a row for each level and the coarsest at the top.</summary>
internal sealed class LevelTree
{
    public const string File = "levels.csv";

    private const int MostClusters = 300;
    private const double RowHeight = 52;
    private const double Left = 150;

    private readonly RunView run;
    private readonly JsonView[] levels;
    private readonly int[][] labels;
    private readonly Svg svg;

    private LevelTree(RunView run, JsonView[] levels)
    {
        this.run = run;
        this.levels = levels;
        var sheet = new Sheet(run.Stored, File);
        if (sheet.Count != run.Ids.Length)
        {
            throw sheet.Damaged("It does not have a row for each sample.");
        }

        labels = Array.ConvertAll(levels, level => Array.ConvertAll(sheet.Numbers(level["name"].Text ?? ""), cluster => (int)cluster));
        svg = new Svg(Svg.Full, (levels.Length * RowHeight) + 34);
    }

    /// <summary>Null unless there are two levels or more to draw.</summary>
    public static Figure? Of(RunView run)
    {
        var all = run.Summary["levels"].Items;
        JsonView[] drawn = [.. all.Where(level => Count(level) is > 1 and <= MostClusters).OrderBy(Count)];
        if (all.Length < 2 || drawn.Length == 0)
        {
            return null;
        }

        var caption = "Each row divides the samples more finely than the one above, and is a column of levels.csv. A number is a cluster's "
            + "size, and a mark has the colour of the reported cluster that holds it. The level that answers your question may not be the "
            + "reported one." + (Array.Exists(all, level => level["separation"].Exists)
                ? " Separation is that of the level's closest two clusters; the halves of one normal cloud have 1.3." : "")
            + Wording.Subset(drawn.Length, all.Count(level => Count(level) > 1), "level", "the coarsest");
        return new Figure("levels", "Groups within groups", caption, new LevelTree(run, drawn).Draw()) { Table = Table(run, all) };
    }

    private static int Count(JsonView level) => (int)level["clusters"].Number;

    private static string Role(RunView run, JsonView level) =>
        Count(level) == run.Clusters ? "reported" : level["recommended"].IsTrue ? "recommended" : "";

    private static Markup Table(RunView run, JsonView[] levels)
    {
        var isSeparated = Array.Exists(levels, level => level["separation"].Exists);
        string[] measures = isSeparated ? ["Separation", "All stand apart"] : ["Log posterior"];
        return Html.Table(["Level", "Clusters", "Largest", "Smallest", .. measures], levels.Select(Row));

        string[] Row(JsonView level)
        {
            var sizes = level["sizes"].Numbers.DefaultIfEmpty().ToList();
            string[] scores = isSeparated
                ? [Wording.FixedOrDash(level["separation"].NumberOrNaN, 2), level["apart"].IsTrue ? "yes" : "no"]
                : [Wording.FixedOrDash(level["log_posterior"].NumberOrNaN, 1)];
            var name = level["name"].Text + (Role(run, level) is [_, ..] role ? $" ({role})" : "");
            return [name, Wording.Whole(Count(level)), Wording.Whole(sizes.Max()), Wording.Whole(sizes.Min()), .. scores];
        }
    }

    private static double Y(int depth) => 10 + (depth * RowHeight);

    private Svg Draw()
    {
        for (var at = 0; at < levels.Length; at++)
        {
            var role = Role(run, levels[at]);
            if (role.Length > 0)
            {
                svg.Rect(new Box(0, Y(at + 1) - 14, svg.Width, 38), Palette.Wash);
                svg.Heading(8, Y(at + 1) + 13, role);
            }

            svg.Label(8, Y(at + 1) - 2, $"{levels[at]["name"].Text}: {Text.Count(Count(levels[at]), "cluster")}");
        }

        var root = Grow(Order.UpTo(run.Ids.Length), depth: 0);
        var width = Math.Min(svg.Width - Left - 8, 110 * root.Leaves);
        Draw(root, new Box(Left, 0, width, 0), depth: 0);
        return svg;
    }

    private Node Grow(int[] members, int depth)
    {
        Node[] children = depth == levels.Length ? []
            : [.. members.GroupBy(sample => labels[depth][sample]).OrderBy(part => part.Key).Select(part => Grow([.. part], depth + 1))];
        var first = run.Labels[members[0]];
        var owner = Array.TrueForAll(members, sample => run.Labels[sample] == first) ? first : -1;
        var number = depth == 0 ? 0 : labels[depth - 1][members[0]];
        return new Node(number, members.Length, owner, Math.Max(children.Sum(child => child.Leaves), 1), children);
    }

    private void Draw(Node node, Box room, int depth)
    {
        var x = room.CenterX;
        var y = Y(depth);
        var left = room.Left;
        foreach (var child in node.Children)
        {
            var part = room with { Left = left, Width = room.Width * child.Leaves / node.Leaves };
            var fork = y + (0.6 * RowHeight);
            svg.Polyline([x, x, part.CenterX, part.CenterX], [depth == 0 ? y : y + 22, fork, fork, Y(depth + 1)], Palette.Neutral, 1.2);
            Draw(child, part, depth + 1);
            left = part.Right;
        }

        if (depth > 0)
        {
            var symbol = node.Owner < 0 || run.Clusters == 1 ? new Symbol(Palette.Muted) : Symbol.OfCluster(node.Owner);
            var hover = $"Cluster {Wording.Whole(node.Number)} of {levels[depth - 1]["name"].Text}: {Text.Count(node.Size, run.Noun)}";
            svg.Mark(x, y, symbol, Math.Clamp(room.Width / 3, 1.2, 5.5), hover);
            var size = Wording.Whole(node.Size);
            svg.Label(x, y + 15, Wording.Width(size, Svg.SmallFont) <= room.Width ? size : "", Anchor.Middle, Svg.SmallFont);
        }
    }

    /// <summary>A cluster of one level. Its owner is the reported cluster that holds all of it, or -1.</summary>
    private sealed record Node(int Number, int Size, int Owner, int Leaves, Node[] Children);
}
