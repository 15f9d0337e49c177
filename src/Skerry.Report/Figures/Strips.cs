namespace Skerry.Report;

/// <summary>Bands that run along a row of samples and show their clusters and annotations.</summary>
internal static class Strips
{
    /// <summary>Each run of one cluster among the samples, as the slots from Start up to End.</summary>
    public static List<Stretch> Stretches(RunView run, int[] samples)
    {
        var stretches = new List<Stretch>();
        for (int start = 0, end = 1; start < samples.Length; start = end++)
        {
            while (end < samples.Length && run.Labels[samples[end]] == run.Labels[samples[start]])
            {
                end++;
            }

            stretches.Add(new Stretch(run.Labels[samples[start]], start, end));
        }

        return stretches;
    }

    /// <summary>The clusters' marks, numbered where there is room, along a box's longer side or as told.</summary>
    public static void Clusters(Svg svg, Box box, RunView run, int[] samples, bool down = false)
    {
        var slot = (down ? box.Height : box.Width) / samples.Length;
        foreach (var (cluster, start, end) in Stretches(run, samples))
        {
            var length = (end - start) * slot;
            var gap = Math.Min(1, length / 4);
            var part = down ? box with { Top = box.Top + (start * slot) + gap, Height = length - (2 * gap) }
                : box with { Left = box.Left + (start * slot) + gap, Width = length - (2 * gap) };
            var color = Palette.Cluster(cluster);
            svg.Rect(part, color, $"Cluster {run.ClusterName(cluster)}: {Text.Count(run.Sizes[cluster], run.Noun)}");
            string[] names = [run.ClusterName(cluster), Wording.Whole(cluster + 1)];
            if (part.Height >= 10 && Array.Find(names, name => Wording.Width(name, Svg.SmallFont) <= part.Width) is { } label)
            {
                svg.Label(part.CenterX, part.CenterY, label, Anchor.Middle, Svg.SmallFont, Palette.TextOn(color));
            }
        }
    }

    /// <summary>A key to the clusters' markers. Past a few dozen it would be larger than its figure, and the rest are counted.</summary>
    public static void ClusterLegend(Svg svg, double left, RunView run, bool patches = false)
    {
        const int Most = 36;
        var legend = new Legend(svg, left, "Cluster");
        for (var cluster = 0; cluster < Math.Min(run.Clusters, Most); cluster++)
        {
            var label = run.Clusters > 9
                ? run.ClusterName(cluster) : $"{run.ClusterName(cluster)} (n = {Wording.Whole(run.Sizes[cluster])})";
            _ = patches ? legend.Patch(Palette.Cluster(cluster), label) : legend.Mark(Symbol.OfCluster(cluster), label);
        }

        if (run.Clusters > Most)
        {
            legend.Note($"and {Wording.Whole(run.Clusters - Most)} more");
        }
    }

    public static void PositionKey(Svg svg, double left)
    {
        Palette.Path.Key(svg, left, svg.Height + 4, "Position along the gradient", "0", "0.5", "1");
        svg.Height += 50;
    }

    internal sealed record Stretch(int Cluster, int Start, int End);
}
