namespace Skerry.Report;

/// <summary>The samples on a plane, in their cluster's colour and shape, and paler as they are less sure.</summary>
internal static class SampleMap
{
    private const string Reading = " Filled marks are sure of their cluster, pale ones less so, and hollow ones in doubt.";

    private static readonly Symbol Ring = new Symbol(Palette.Ink) with { Fill = 0 };

    public static Figure Of(RunView run, Plane plane, string name = "map", string title = "Map of the samples")
    {
        var svg = new Svg(Svg.Half, 400);
        var plot = Frame(svg, run, plane, [], []);
        Points(plot, run, plane);
        Keys(svg, run);
        var reading = run.IsGradient ? " The colour is each sample's position along the gradient." : Reading;
        return new Figure(name, title, plane.Description + reading + run.SubsetNote(plane.Samples.Length), svg) { IsLinked = true };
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
            var x = plot.X(plane.X.Scores[at]);
            if (run.Facts.Outliers.Contains(samples[at]))
            {
                plot.Svg.Mark(x, plot.Y(y), Ring, radius + 3.5);
            }

            plot.Svg.Mark(x, plot.Y(y), SymbolOf(run, samples[at]), radius, run.Hover(samples[at]), samples[at]);
        }
    }

    public static double Radius(int count) => count switch { <= 100 => 4.5, <= 400 => 3.4, <= 1200 => 2.5, _ => 1.8 };

    public static Symbol SymbolOf(RunView run, int sample) =>
        run.IsGradient ? new Symbol(Palette.Path.At(run.Facts.Position![sample]))
        : Symbol.OfCluster(run.Labels[sample]) with { Fill = Fill(run.Doubt(sample)) };

    public static void Keys(Svg svg, RunView run)
    {
        if (run.IsGradient)
        {
            Strips.PositionKey(svg, 8);
        }
        else
        {
            Strips.ClusterLegend(svg, 8, run);
            DoubtKey(svg, byStability: run.Facts.Stability is not null);
        }

        if (run.Facts.Outliers.Count > 0)
        {
            new Legend(svg, 8, "Ring").Mark(Ring, "outlier");
        }
    }

    private static void DoubtKey(Svg svg, bool byStability)
    {
        string[] grades = byStability ? ["over 90%", "75% to 90%", "under 75%"] : ["95% or more", "80% to 95%", "under 80%"];
        var legend = new Legend(svg, 8, byStability ? "Stability" : "Probability");
        for (var doubt = 0; doubt < grades.Length; doubt++)
        {
            legend.Mark(new Symbol(Palette.Muted) with { Fill = Fill(doubt) }, grades[doubt]);
        }
    }

    private static double Fill(int doubt) => doubt switch { 0 => 1, 1 => 0.4, _ => 0 };
}
