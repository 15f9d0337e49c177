namespace Skerry.Report;

/// <summary>
/// The archipelago plots of Medrano-Soto, Christen and Collado-Vides: sample i lies at the sum over groups of p_ij a_j, with the a_j
/// evenly spaced on a circle. Unlike probabilities can meet by chance, so the plot is repeated with the groups in other orders.
/// </summary>
internal static class Archipelago
{
    public const string File = "grouping.csv";

    private const int MostSamples = 1200;
    private const int MostOrders = 6;
    private const int MostGroups = 40;

    /// <summary>A group that no sample is this likely to be in would only crowd the circle.</summary>
    private const double LeastProbability = 0.01;

    public static Figure Of(RunView run)
    {
        var samples = run.Some(MostSamples);
        var sheet = new Sheet(run.Stored, File, samples);
        var all = Array.ConvertAll(sheet.Header[1..], sheet.Numbers);
        var groups = Array.FindAll(Order.UpTo(all.Length), group => group < run.Clusters || all[group].Max() >= LeastProbability);
        var orders = Orders(groups);
        var svg = new Svg(orders.Count == 1 ? Svg.Half : Svg.Full);
        for (var at = 0; at < orders.Count; at++)
        {
            Island(svg, svg.Panel(at, Math.Min(orders.Count, 3), orders.Count == 1 ? 380 : 316), run, samples, all, orders[at]);
        }

        SampleMap.Keys(svg, run);
        var caption = "Each sample is pulled towards each group on the circle by its probability of belonging there, so sure samples pile "
            + "up on the rim. "
            + (orders.Count > 1
                ? "The plots differ only in the order of the groups: samples that stay together in all of them are alike. " : "")
            + (groups.Length > run.Clusters ? "Grey numbers are groups that are not reported as clusters. " : "")
            + Wording.Subset(groups.Length, all.Length, "group", "those that a sample is at least 1% likely to be in")
            + run.SubsetNote(samples.Length);
        return new Figure("archipelago", "Archipelago plots", caption, svg) { IsLinked = true };
    }

    /// <summary>Orders that differ by more than a turn or a reflection. Three groups or fewer have only one, and four have three.</summary>
    private static List<int[]> Orders(int[] groups)
    {
        List<int[]> orders = [groups];
        for (var seed = 1; groups.Length > 3 && orders.Count < MostOrders && seed < 100; seed++)
        {
            var rest = Array.ConvertAll(Order.Shuffled(groups.Length - 1, seed), at => groups[at + 1]);
            int[] order = [groups[0], .. rest];
            if (rest[0] < rest[^1] && !orders.Exists(other => other.SequenceEqual(order)))
            {
                orders.Add(order);
            }
        }

        return orders;
    }

    private static void Island(Svg svg, Box panel, RunView run, int[] samples, double[][] probabilities, int[] order)
    {
        var radius = (Math.Min(panel.Width, panel.Height) / 2) - 28;
        svg.Add($"<circle cx=\"{panel.CenterX}\" cy=\"{panel.CenterY}\" r=\"{radius}\" fill=\"#f8fafb\" stroke=\"{Palette.Neutral}\"/>\n");
        var (x, y) = (new double[samples.Length], new double[samples.Length]);
        for (var place = 0; place < order.Length; place++)
        {
            var group = order[place];
            var (sin, cos) = Math.SinCos(2 * Math.PI * place / order.Length);
            svg.Line(panel.CenterX, panel.CenterY, panel.CenterX + (radius * sin), panel.CenterY - (radius * cos), Palette.Rule);
            if (place % DrawFiles.Stride(order.Length, MostGroups) == 0)
            {
                var rim = radius + 15;
                var color = group < run.Clusters ? Palette.Ink : "#8b959e";
                var number = Wording.Whole(group + 1);
                svg.Label(panel.CenterX + (rim * sin), panel.CenterY - (rim * cos), number, Anchor.Middle, Svg.SmallFont, color);
            }

            for (var i = 0; i < samples.Length; i++)
            {
                x[i] += probabilities[group][i] * sin;
                y[i] += probabilities[group][i] * cos;
            }
        }

        for (var i = 0; i < samples.Length; i++)
        {
            svg.Mark(panel.CenterX + (radius * x[i]), panel.CenterY - (radius * y[i]), SampleMap.SymbolOf(run, samples[i]),
                Math.Min(SampleMap.Radius(samples.Length), 3.4), Wording.Clip(run.Ids[samples[i]], 30), samples[i]);
        }
    }
}
