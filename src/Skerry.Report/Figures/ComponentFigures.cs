using System.Numerics.Tensors;
using Skerry.Runs;

namespace Skerry.Report;

/// <summary>The figures of clusters that are normal distributions: each cluster's ellipse, and the posterior of its parameters.</summary>
internal static class ComponentFigures
{
    /// <summary>The root of the 95% point of chi-squared on two degrees of freedom.</summary>
    private const double Reach = 2.4477;

    private const int Corners = 72;
    private const int MostClusters = 8;
    private const int MostDimensions = 3;
    private const int MostDraws = 4000;
    private const int Bins = 24;

    public static Figure Ellipses(RunView run, Plane plane)
    {
        var components = Components(run, plane);
        var svg = new Svg(Svg.Half, 400);
        if (plane.Y is null)
        {
            return Densities(svg, run, plane, components);
        }

        // The deviant cluster's ellipse may be far wider than the data, and is clipped and not given room.
        var outlines = Array.ConvertAll(components, Outline);
        var ordinary = outlines.Where((_, cluster) => cluster != run.Deviant).ToList();
        var plot = SampleMap.Frame(svg, run, plane, [.. ordinary.SelectMany(outline => outline[0])],
            [.. ordinary.SelectMany(outline => outline[1])]);
        var area = plot.Area;
        SampleMap.Points(plot, run, plane);
        svg.Add($"<clipPath id=\"ellipse-area\"><path d=\"M{area.Left} {area.Top}H{area.Right}V{area.Bottom}H{area.Left}z\"/></clipPath>");
        svg.Add($"<g clip-path=\"url(#ellipse-area)\" pointer-events=\"none\">");
        for (var cluster = 0; cluster < outlines.Length; cluster++)
        {
            plot.Curve(outlines[cluster][0], outlines[cluster][1], Palette.Cluster(cluster), dashed: cluster == run.Deviant);
        }

        svg.Add($"</g>");
        SampleMap.Keys(svg, run);
        var caption = $"Each ellipse holds 95% of its cluster's fitted distribution, seen in this plane. {plane.Description}"
            + (run.Deviant < 0 ? "" : " The deviant cluster's is dashed, and may lie outside the figure.")
            + run.SubsetNote(plane.Samples.Length);
        return new Figure("map", "Map with cluster ellipses", caption, svg) { IsLinked = true };
    }

    /// <summary>Franzén's figures 3 and 5: a row for each cluster, and a column for its weight and for each mean and variance.</summary>
    public static Figure Histograms(RunView run)
    {
        var (dimensions, noun, how) = run.Traits.HasParametersOverFactors
            ? ((int)run.Summary["factors"].Number, "factor", "the first")
            : (run.Ranked.Length, "variable", run.HowRanked);
        var shown = run.Traits.HasParametersOverFactors ? Order.UpTo(Math.Min(dimensions, MostDimensions)) : run.Top(MostDimensions);
        var clusters = Math.Min(run.Clusters, MostClusters);
        var files = new DrawFiles(run);
        var isShared = files.Has("sigma.1.1");
        Parameter[] columns =
        [
            new("Weight", "", k => Text.Invariant($"weight.{k + 1}")),
            .. shown.Select(j => new Parameter("Mean", Name(j), k => Text.Invariant($"mu.{k + 1}.{j + 1}"))),
            .. shown.Select(j => new Parameter("Variance", Name(j), k => Variance(k, j))),
        ];
        string[] names = [.. Order.UpTo(clusters).SelectMany(cluster => columns.Select(column => column.InCluster(cluster)))];
        var chains = Array.ConvertAll(files.Chains, chain =>
            files.Quantities(chain, names, DrawFiles.Stride(files.PerChain * files.Chains.Length, MostDraws)));
        var svg = new Svg(Svg.Full, 40 + (clusters * 100));
        var grid = svg.Bounds.Inset(24, 36, 0, 4);
        for (var at = 0; at < names.Length; at++)
        {
            var cluster = at / columns.Length;
            var column = columns[at % columns.Length];
            var panel = grid.Row(cluster, clusters).Column(at % columns.Length, columns.Length);
            Histogram(svg, panel, [.. chains.SelectMany(chain => chain[at])], Palette.Cluster(cluster));
            if (cluster == 0)
            {
                svg.Label(panel.CenterX - 4, 12, column.Kind, Anchor.Middle);
                svg.Label(panel.CenterX - 4, 27, Wording.Fit(column.Dimension, panel.Width - 8, Svg.SmallFont), Anchor.Middle,
                    Svg.SmallFont);
            }

            if (column == columns[0])
            {
                svg.Upright(12, panel.CenterY - 6, (cluster == run.Deviant ? "" : "Cluster ") + run.ClusterName(cluster), Anchor.Middle);
            }
        }

        return new Figure("parameters", "Posterior of the parameters",
            "Histograms of the relabelled draws, each on its own scale and without the outer "
            + "1%. The line under each is its 95% interval; parameters.csv has them all."
            + (isShared ? " The clusters share one covariance." : "")
            + Wording.Subset(shown.Length, dimensions, noun, how)
            + Wording.Subset(clusters, run.Clusters, "cluster", "the largest"), svg);

        string Variance(int cluster, int j) => !isShared ? Text.Invariant($"sigma.{cluster + 1}.{j + 1}.{j + 1}")
            : Text.Invariant($"{(cluster == run.Deviant ? "deviant_" : "")}sigma.{j + 1}.{j + 1}");

        string Name(int dimension) => run.Traits.HasParametersOverFactors ? $"factor {Wording.Whole(dimension + 1)}" : run.Name(dimension);
    }

    private static void Histogram(Svg svg, Box panel, double[] draws, string color)
    {
        Array.Sort(draws);
        var axis = Axis.Around("", [Quantile(0.005), Quantile(0.995)], margin: 1e-9);
        var counts = new int[Bins];
        foreach (var draw in draws)
        {
            if (axis.Share(draw) is >= 0 and < 1 and var share)
            {
                counts[(int)(share * Bins)]++;
            }
        }

        var plot = new Plot(svg, panel, axis, new Axis("", -0.1 * counts.Max(), counts.Max()) { Bare = true });
        var steps = new Markup();
        for (var bin = 0; bin < Bins; bin++)
        {
            steps.Add($"V{plot.Y(counts[bin])}H{plot.Area.Column(bin, Bins).Right}");
        }

        var (lower, upper) = (Quantile(0.025), Quantile(0.975));
        svg.Add($"<path d=\"M{plot.Area.Left} {plot.Y(0)}{steps}V{plot.Y(0)}z\" fill=\"{color}\">");
        svg.Add($"<title>Median {Wording.Number(Quantile(0.5))}; 95% interval {Wording.Number(lower)} to "
            + $"{Wording.Number(upper)}</title></path>\n");
        svg.Line(plot.X(lower), plot.Y(0) + 3, plot.X(upper), plot.Y(0) + 3, Palette.Ink, 2);

        double Quantile(double share) => draws[(int)Math.Round(share * (draws.Length - 1))];
    }

    /// <summary>In one dimension a cluster's shape is its density, weighted as in the mixture.</summary>
    private static Figure Densities(Svg svg, RunView run, Plane plane, Component[] components)
    {
        var axis = Axis.Around(plane.X.Title, plane.X.Scores, margin: 0.1);
        var x = Array.ConvertAll(Order.UpTo(301), step => axis.Min + (step * (axis.Max - axis.Min) / 300));
        var curves = Array.ConvertAll(components, own => Array.ConvertAll(x, value =>
            own.Weight * Math.Exp(-0.5 * (value - own.X) * (value - own.X) / own.XX) / Math.Sqrt(2 * Math.PI * own.XX)));
        var highest = Axis.Around("", [0, .. curves.SelectMany(curve => curve)]).Max;
        var plot = new Plot(svg, svg.Bounds, axis, new Axis("Density", -0.07 * highest, highest));
        for (var cluster = 0; cluster < curves.Length; cluster++)
        {
            plot.Curve(x, curves[cluster], Palette.Cluster(cluster), dashed: cluster == run.Deviant);
        }

        foreach (var (at, sample) in plane.Samples.Index())
        {
            svg.Mark(plot.X(plane.X.Scores[at]), plot.Y(-0.035 * highest), SampleMap.SymbolOf(run, sample), 3, run.Hover(sample), sample);
        }

        SampleMap.Keys(svg, run);
        var caption = "Each cluster's fitted density times its weight, above the samples." + run.SubsetNote(plane.Samples.Length);
        return new Figure("map", "Cluster densities", caption, svg) { IsLinked = true };
    }

    /// <summary>Each fitted Gaussian seen in the plane: for directions a and b, the mean a . mu and the covariance a' Sigma b.</summary>
    private static Component[] Components(RunView run, Plane plane)
    {
        var path = Path.Combine(run.Stored.Folder, ModelFile.Name);
        var parameters = new JsonView(Formats.Read(path, root => root["parameters"]), path);
        var weights = parameters["weights"].Numbers;
        var means = parameters["means"].Items;
        var covariances = parameters["covariances"].Items;
        var x = plane.X;
        var y = plane.Y ?? plane.X;
        var size = plane.X.Weights.Length;
        return Array.ConvertAll(Order.UpTo(run.Clusters), cluster =>
        {
            var mean = means.ElementAtOrDefault(cluster)?.Numbers ?? [];
            var sigma = covariances.ElementAtOrDefault(cluster)?.Numbers ?? [];
            if (cluster >= weights.Length || mean.Length != size || sigma.Length != size * size)
            {
                throw parameters.Damaged("Its parameters do not match the run.");
            }

            return new Component(weights[cluster], Place(x), Place(y), Covariance(x, x), Covariance(x, y), Covariance(y, y));

            double Place(Plane.Direction direction) => TensorPrimitives.Dot<double>(direction.Weights, mean) - direction.Origin;

            double Covariance(Plane.Direction a, Plane.Direction b) =>
                Order.UpTo(size).Sum(i => a.Weights[i] * TensorPrimitives.Dot<double>(sigma.AsSpan(i * size, size), b.Weights));
        });
    }

    /// <summary>The x and the y of a circle, mapped through the covariance's Cholesky factor.</summary>
    private static double[][] Outline(Component own)
    {
        var across = Math.Sqrt(own.XX);
        var shear = own.XY / Math.Sqrt(own.XX);
        var up = Math.Sqrt(Math.Max(own.YY - (shear * shear), 0));
        var angles = Array.ConvertAll(Order.UpTo(Corners + 1), corner => 2 * Math.PI * corner / Corners);
        return
        [
            Array.ConvertAll(angles, angle => own.X + (Reach * across * Math.Cos(angle))),
            Array.ConvertAll(angles, angle => own.Y + (Reach * ((shear * Math.Cos(angle)) + (up * Math.Sin(angle))))),
        ];
    }

    private sealed record Component(double Weight, double X, double Y, double XX, double XY, double YY);

    private sealed record Parameter(string Kind, string Dimension, Func<int, string> InCluster);
}
