namespace Skerry.Report;

/// <summary>The tree of the samples with its cut, to be joined to a figure that has a slot for each sample.</summary>
internal static class Dendrogram
{
    public const string Height = "Change in log posterior";

    public static Axis Heights(Tree tree) => new(Height, 0, 1.05 * tree.Top);

    /// <summary>The samples shown, in the tree's order.</summary>
    public static int[] Arrange(Tree tree, int[] shown) => Array.FindAll(tree.LeafOrder(), shown.ToHashSet().Contains);

    /// <summary>Draws the branches that lead to the samples shown, in their cluster's colour below the cut.</summary>
    /// <param name="svg">The drawing.</param>
    /// <param name="box">The branches' room. The leaves are evenly spaced along its bottom or, if sideways, down its right.</param>
    /// <param name="run">The run.</param>
    /// <param name="tree">Its tree.</param>
    /// <param name="shown">The result of <see cref="Arrange"/>.</param>
    /// <param name="sideways">Whether the root is on the left, and not on top.</param>
    public static void Draw(Svg svg, Box box, RunView run, Tree tree, int[] shown, bool sideways)
    {
        var axis = Heights(tree);
        var nodes = new Node?[(2 * tree.Leaves) - 1];
        for (var slot = 0; slot < shown.Length; slot++)
        {
            var along = sideways ? box.Row(slot, shown.Length).CenterY : box.Column(slot, shown.Length).CenterX;
            nodes[shown[slot]] = new Node(along, Depth(0), run.Labels[shown[slot]]);
        }

        var paths = new Dictionary<string, Markup>();
        for (var merge = 0; merge < tree.Left.Length; merge++)
        {
            var left = nodes[tree.Left[merge]];
            var right = nodes[tree.Right[merge]];
            nodes[tree.Leaves + merge] = left is null || right is null ? left ?? right : Join(left, right, Depth(tree.Heights[merge]));
        }

        foreach (var (color, path) in paths)
        {
            svg.Stroke(path, color, shown.Length > 120 ? 0.8 : 1.4);
        }

        var cut = Depth(tree.Cut(run.Clusters));
        var line = sideways ? new Box(cut, box.Top, 0, box.Height) : new Box(box.Left, cut, box.Width, 0);
        svg.Line(line.Left, line.Top, line.Right, line.Bottom, Palette.Ink, dashed: true);
        Ruler(svg, box, axis, sideways);

        double Depth(double height) =>
            sideways ? box.Right - (axis.Share(height) * box.Width) : box.Bottom - (axis.Share(height) * box.Height);

        Node Join(Node left, Node right, double depth)
        {
            var cluster = left.Cluster == right.Cluster ? left.Cluster : -1;
            var color = cluster < 0 ? Palette.Muted : Palette.Cluster(cluster);
            var path = paths.GetValueOrDefault(color) ?? (paths[color] = new Markup());
            var (x, y, outward, across) = sideways ? (left.Depth, left.Along, "H", "V") : (left.Along, left.Depth, "V", "H");
            path.Add($"M{x} {y}{outward}{depth}{across}{right.Along}{outward}{right.Depth}");
            return new Node((left.Along + right.Along) / 2, depth, cluster);
        }
    }

    private static void Ruler(Svg svg, Box box, Axis axis, bool sideways)
    {
        var ticks = axis.Ticks(sideways ? box.Width : box.Height, horizontal: sideways);
        var ruler = new Markup();
        if (sideways)
        {
            ruler.Add($"M{box.Left} {box.Bottom + 4}H{box.Right}");
            foreach (var tick in ticks)
            {
                var x = box.Right - (axis.Share(tick.Value) * box.Width);
                ruler.Add($"M{x} {box.Bottom + 4}v4");
                svg.Label(x, box.Bottom + 17, tick.Label, Anchor.Middle, Svg.SmallFont);
            }

            svg.Label(box.CenterX, box.Bottom + 34, axis.Title, Anchor.Middle);
        }
        else
        {
            ruler.Add($"M{box.Left - 4} {box.Top}V{box.Bottom}");
            foreach (var tick in ticks)
            {
                var y = box.Bottom - (axis.Share(tick.Value) * box.Height);
                ruler.Add($"M{box.Left - 4} {y}h-4");
                svg.Label(box.Left - 11, y, tick.Label, Anchor.End, Svg.SmallFont);
            }

            var labels = Wording.Widest(ticks.Select(tick => tick.Label), box.Left - 30, Svg.SmallFont);
            svg.Upright(box.Left - labels - 23, box.CenterY, axis.Title, Anchor.Middle);
        }

        svg.Stroke(ruler, Palette.Muted);
    }

    /// <summary>Where a node is drawn, and its cluster, or -1 above the cut.</summary>
    private sealed record Node(double Along, double Depth, int Cluster);
}
