namespace Skerry.Report;

/// <summary>Which factors carry the clusters, what they are made of, and whether to transform them.</summary>
internal static class FactorFigures
{
    public const string LoadingsFile = "loadings.csv";
    public const string TransformationsFile = "transformations.csv";

    private const int MostFactors = 20;
    private const int MostVariables = 36;
    private const int MostCurves = 9;

    public static Figure Inclusion(RunView run)
    {
        var inclusion = run.Summary["factor_inclusion"].Numbers;
        var variance = run.Summary["factor_variance"].Numbers;
        var svg = new Svg(Svg.Half);
        var factors = Axis.Slots("Factor", 1, inclusion.Length);
        var above = new Plot(svg, svg.Panel(0, 1, 220), factors, new Axis("Probability of inclusion", 0, 1.08));
        for (var factor = 0; factor < inclusion.Length; factor++)
        {
            above.Bar(factor + 1, inclusion[factor], Palette.Blue, Wording.Percent(inclusion[factor]), Name(factor));
        }

        if (variance.Length == inclusion.Length && variance.Max() > 0)
        {
            var below = new Plot(svg, svg.Panel(1, 1, 220), factors, new Axis("Share of the variance", 0, 1.12 * variance.Max()));
            for (var factor = 0; factor < variance.Length; factor++)
            {
                below.Bar(factor + 1, variance[factor], Palette.Neutral, Wording.Percent(variance[factor]), Name(factor));
            }
        }

        return new Figure("factor-inclusion", "Factor inclusion",
            "How probably each factor differs between the clusters. One with much of the variance may still be noise.", svg);
    }

    /// <summary>Null where it would repeat the map of the first two principal components.</summary>
    public static Figure? Map(RunView run)
    {
        var best = Order.Largest(run.Summary["factor_inclusion"].Numbers, 2);
        if (best.Length < 2 || (best.Max() == 1 && run.Summary["settings"]["reduce"].Text == "pca"))
        {
            return null;
        }

        var plane = Plane.OfFactors(run, best.Min(), best.Max(), "The two factors most surely included.");
        return SampleMap.Of(run, plane, "factor-map", "Samples on the leading factors");
    }

    public static Figure Loadings(RunView run)
    {
        var sheet = new Sheet(run.Stored, LoadingsFile);
        var factors = Math.Min(sheet.Header.Length - 1, MostFactors);
        var variables = run.Top(MostVariables);
        var svg = MatrixFigure.Draw(Array.ConvertAll(variables, run.Name), "Factor", factors,
            new MatrixFigure.Layer("Loading", (row, factor) => sheet.Number(variables[row], factor + 1)));
        return new Figure("loadings", "Loadings", "The weight of each variable in each factor. A factor's sign is arbitrary."
            + Wording.Subset(variables.Length, sheet.Count, "variable", run.HowRanked)
            + Wording.Subset(factors, sheet.Header.Length - 1, "factor", "the first"), svg);
    }

    /// <summary>Figure 1 of Liu, Zhang, Palumbo and Lawrence.</summary>
    public static Figure? Transformations(RunView run)
    {
        if (!run.Stored.Has(TransformationsFile) || new Sheet(run.Stored, TransformationsFile) is not { Count: > 0 } sheet)
        {
            return null;
        }

        var factors = sheet.Words("factor");
        var shifts = sheet.Numbers("shift");
        var evidence = sheet.Numbers("log_bayes_factor");
        var curves = Order.UpTo(sheet.Count).Where(row => double.IsFinite(evidence[row])).GroupBy(row => factors[row]).ToList();
        var svg = new Svg(curves.Count == 1 ? Svg.Half : Svg.Full);
        foreach (var (at, curve) in curves.Take(MostCurves).Index())
        {
            var rows = Order.By([.. curve], (a, b) => shifts[a].CompareTo(shifts[b]));
            var x = Array.ConvertAll(rows, row => shifts[row]);
            var y = Array.ConvertAll(rows, row => evidence[row]);
            var plot = new Plot(svg, svg.Panel(at, Math.Min(curves.Count, 3), 220), Axis.Around("Shift", x),
                Axis.Around("Log Bayes factor", [0, .. y]), $"Factor {curve.Key}");
            plot.Level(0);
            plot.Curve(x, y, Palette.Blue);
            var best = Order.Largest(y, 1)[0];
            svg.Mark(plot.X(x[best]), plot.Y(y[best]), new Symbol(Palette.Accent), 3.5,
                $"Shift {Wording.Number(x[best])}: {Wording.Number(y[best])}");
        }

        return new Figure("transformations", "Transformation against the shift",
            "The evidence for taking the log of a factor after adding a shift. "
            + "Above the dashed line the log is favoured, and the dot marks the best shift."
            + Wording.Subset(Math.Min(curves.Count, MostCurves), curves.Count, "factor", "the first"), svg);
    }

    private static string Name(int factor) => $"Factor {Wording.Whole(factor + 1)}";
}
