namespace Skerry.Report;

/// <summary>The samples on a plane, in their cluster's colour and shape, and paler as they are less sure.</summary>
internal static class SampleMap
{
    private const string Reading = " Filled marks are sure of their cluster, pale ones less so, and hollow ones in doubt.";

    public static Figure Of(RunView run, Plane plane, string name = "map", string title = "Map of the samples")
    {
        var svg = new Svg(Svg.Half, 400);
        var plot = Frame(svg, run, plane, [], []);
        Points(plot, run, plane);
        Keys(svg, run);
        return new Figure(name, title, plane.Description + Reading + run.SubsetNote(plane.Samples.Length), svg) { IsLinked = true };
    }

    /// <summary>Axes that hold the samples and some more values. Data on a line get a row for each cluster.</summary>
    public static Plot Frame(Svg svg, RunView run, Plane plane, double[] moreX, double[] moreY) => new(svg, svg.Bounds,
        Axis.Around(plane.X.Title, [.. plane.X.Scores, .. moreX]),
        plane.Y is { } y
            ? Axis.Around(y.Title, [.. y.Scores, .. moreY]) : Axis.Slots("Cluster (marks spread out at random)", 1, run.Clusters));

    public static void Points(Plot plot, RunView run, Plane plane)
    {
        var samples = plane.Samples;
        var jitter = new Random(0);
        var radius = Radius(samples.Length);
        foreach (var at in Order.By(samples.Length, (a, b) => run.Certainty[samples[b]].CompareTo(run.Certainty[samples[a]])))
        {
            var y = plane.Y?.Scores[at] ?? run.Labels[samples[at]] + 0.75 + (0.5 * jitter.NextDouble());
            plot.Svg.Mark(plot.X(plane.X.Scores[at]), plot.Y(y), SymbolOf(run, samples[at]), radius, run.Hover(samples[at]), samples[at]);
        }
    }

    public static double Radius(int count) => count switch { <= 100 => 4.5, <= 400 => 3.4, <= 1200 => 2.5, _ => 1.8 };

    public static Symbol SymbolOf(RunView run, int sample) =>
        Symbol.OfCluster(run.Labels[sample]) with { Fill = Fill(run.Certainty[sample]) };

    public static void Keys(Svg svg, RunView run)
    {
        Strips.ClusterLegend(svg, 8, run);
        var symbol = new Symbol(Palette.Muted);
        new Legend(svg, 8, "Probability")
            .Mark(symbol, "95% or more")
            .Mark(symbol with { Fill = Fill(RunView.Likely) }, "80% to 95%")
            .Mark(symbol with { Fill = Fill(0) }, "under 80%");
    }

    private static double Fill(double certainty) => certainty >= RunView.Sure ? 1 : certainty >= RunView.Likely ? 0.4 : 0;
}
