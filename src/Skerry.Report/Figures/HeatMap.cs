namespace Skerry.Report;

/// <summary>
/// The top variables by the samples in cluster order, under the clusters' marks, the annotations and, if the run has one, the tree.
/// </summary>
internal sealed class HeatMap
{
    private const int MostSamples = 800;
    private const int MostVariables = 40;
    private const int MostLevels = 3;
    private const int MostStrips = 6;
    private const double Limit = 2.5;
    private const double NarrowestNamed = 10;
    private const string Missing = "#a3a3a3";
    private const string Present = "#3d3a5c";

    private readonly RunView run;
    private readonly Tree? tree;
    private readonly int[] samples;
    private readonly HeatMapRows chosen;
    private readonly Feature[] rows;
    private readonly List<AnnotationStrip> strips;
    private readonly Svg svg = new(Svg.Full, 8);
    private readonly double left;

    private HeatMap(RunView run, Tree? tree)
    {
        this.run = run;
        this.tree = tree;
        samples = tree is null ? run.SomeByCluster(MostSamples) : Dendrogram.Arrange(tree, run.Some(MostSamples));
        var most = run.Markers.Length > 0 ? Math.Clamp(2 * run.Clusters, MostVariables, 2 * MostVariables) : MostVariables;
        chosen = HeatMapRows.Of(run, samples, most);
        rows = Arrange([.. chosen.Variables.SelectMany(variable => Feature.Of(run, variable, samples, MostLevels))]);
        strips = AnnotationStrip.Of(run);
        var names = rows.Select(row => row.Name).Concat(strips.Take(MostStrips).Select(strip => strip.Label));
        left = Math.Max(Wording.Widest(names, 210, Svg.SmallFont) + 14, 84);
    }

    private double Width => Math.Min(Svg.Full - left - 8, 60 * samples.Length);

    public static Figure Of(RunView run, Tree? tree) => new HeatMap(run, tree).Draw();

    private Figure Draw()
    {
        if (tree is not null)
        {
            Dendrogram.Draw(svg, Next(150, gap: 3), run, tree, samples, sideways: false);
        }

        if (!run.IsGradient)
        {
            Strips.Clusters(svg, Named("Cluster", Next(17, gap: 3)), run, samples);
        }

        var top = svg.Height;
        Band("Stability", run.Facts.Stability, Palette.Sequential);
        Band("Position", run.Facts.Position, Palette.Path);
        foreach (var strip in strips.Take(MostStrips))
        {
            strip.Draw(svg, Named(strip.Label, Next(13, gap: 2)), samples);
        }

        svg.Height += 3;
        var map = Next(rows.Length * Math.Clamp(240.0 / rows.Length, 12, 26), gap: 5);
        Matrix(map);
        var columns = map with { Top = top, Height = map.Bottom - top };
        for (var slot = 0; slot < samples.Length; slot++)
        {
            svg.Pane(columns.Column(slot, samples.Length), samples[slot], run.Hover(samples[slot]));
        }

        SampleNames(map);
        Keys();
        var (name, title) = tree is null ? ("heat-map", "Heat map") : ("dendrogram", "Dendrogram and heat map");
        return new Figure(name, title, Caption(), svg) { IsLinked = true };
    }

    private string Caption() =>
        $"Each column is a {run.Noun} and each row a variable, placed by {(run.IsGradient ? "where" : "the cluster in which")} it is "
        + "highest."
        + (tree is not null ? $" The dashed line cuts the tree into {Text.Count(run.Clusters, "cluster")}."
            : run.Facts.Position is not null ? " The samples are in their order along the gradient."
            : $" Within a cluster the sure ones come first{(run.Truth is null ? "" : ", by known class")}.")
        + (strips.Exists(strip => strip.Association is not null)
            ? " The number beside an annotation says how closely it goes with the result, from 0 to 1." : "")
        + (run.Replicates is null ? "" : " Cells are means over replicates.")
        + (Array.Exists(rows, row => row.IsLevel)
            ? $" A categorical variable has a row for each of up to {MostLevels} of its commonest levels." : "")
        + Wording.Subset(chosen.Variables.Length, run.Ranked.Length, "variable", chosen.How)
        + run.SubsetNote(samples.Length)
        + Wording.Subset(Math.Min(MostStrips, strips.Count), strips.Count, "annotation", "the first");

    /// <summary>Rows that are highest in the same cluster go together, so that the blocks run down the diagonal.</summary>
    private Feature[] Arrange(Feature[] features)
    {
        var stretches = Strips.Stretches(run, samples);
        var peaks = Array.ConvertAll(features, feature =>
            Order.Largest(run.IsGradient ? HeatMapRows.Thirds(feature) : [.. stretches.Select(stretch => Score(feature, stretch))], 1)[0]);
        return Array.ConvertAll(Order.By(features.Length, (a, b) => peaks[a] - peaks[b]), row => features[row]);

        static double Score(Feature feature, Strips.Stretch stretch)
        {
            var sum = 0.0;
            for (var slot = stretch.Start; slot < stretch.End; slot++)
            {
                sum += feature.Standardized(slot);
            }

            return sum / Math.Sqrt(stretch.End - stretch.Start);
        }
    }

    /// <summary>A strip of a share from 0 to 1, if the run has it.</summary>
    private void Band(string name, double[]? shares, Ramp ramp)
    {
        if (shares is not null)
        {
            svg.Cells(Named(name, Next(13, gap: 2)), 1, samples.Length, (_, slot) => ramp.At(shares[samples[slot]]));
        }
    }

    private Box Next(double height, double gap)
    {
        var box = new Box(left, svg.Height, Width, height);
        svg.Height += height + gap;
        return box;
    }

    private Box Named(string name, Box row)
    {
        svg.Label(left - 6, row.CenterY, Wording.Fit(name, left - 10, Svg.SmallFont), Anchor.End, Svg.SmallFont);
        return row;
    }

    private void Matrix(Box map)
    {
        svg.Cells(map, rows.Length, samples.Length, (row, slot) =>
            double.IsNaN(rows[row].Values[slot]) ? Missing
            : !rows[row].IsLevel ? Palette.Diverging.Signed(rows[row].Standardized(slot), Limit)
            : rows[row].Values[slot] > 0 ? Present : Palette.Diverging.At(0.5));
        for (var row = 0; row < rows.Length; row++)
        {
            Named(rows[row].Name, map.Row(row, rows.Length));
        }

        foreach (var stretch in Strips.Stretches(run, samples).Skip(1))
        {
            var x = map.Column(stretch.Start, samples.Length).Left;
            svg.Line(x, map.Top, x, map.Bottom, Palette.Ink, run.Clusters > 12 ? 0.4 : 0.9);
        }

        svg.Outline(map);
    }

    private void SampleNames(Box map)
    {
        if (map.Width / samples.Length < NarrowestNamed)
        {
            svg.Label(map.CenterX, Next(16, gap: 0).CenterY, Wording.Capital(Wording.Part(samples.Length, run.Ids.Length, run.Noun)),
                Anchor.Middle);
            return;
        }

        var names = Next(Wording.Widest(samples.Select(sample => run.Ids[sample]), 120, Svg.SmallFont), gap: 2);
        for (var slot = 0; slot < samples.Length; slot++)
        {
            var name = Wording.Fit(run.Ids[samples[slot]], names.Height, Svg.SmallFont);
            svg.Upright(names.Column(slot, samples.Length).CenterX, names.Top, name, Anchor.End, Svg.SmallFont);
        }
    }

    private void Keys()
    {
        svg.Height += 6;
        if (Array.Exists(rows, row => !row.IsLevel))
        {
            const string Title = "Standard deviations from the variable's mean";
            Palette.Diverging.Key(svg, left, Next(44, gap: 0).Top, Title, "≤ −2.5", "0", "≥ 2.5");
        }

        var hasLevels = Array.Exists(rows, row => row.IsLevel);
        var hasGaps = Array.Exists(rows, row => Array.Exists(row.Values, double.IsNaN));
        if (hasLevels || hasGaps)
        {
            var legend = new Legend(svg, left, "Cell");
            _ = hasLevels ? legend.Patch(Present, "has the level") : legend;
            _ = hasGaps ? legend.Patch(Missing, "missing") : legend;
        }

        if (run.Facts.Stability is not null)
        {
            Palette.Sequential.Key(svg, left, Next(44, gap: 0).Top, "Stability", "0%", "50%", "100%");
        }

        if (run.Facts.Position is not null)
        {
            Strips.PositionKey(svg, left);
        }

        if (run.Clusters <= 9 && !run.IsGradient)
        {
            Strips.ClusterLegend(svg, left, run, patches: true);
        }

        foreach (var strip in strips.Take(MostStrips))
        {
            strip.Key(svg, left);
        }
    }
}
