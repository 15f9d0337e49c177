namespace Skerry.Report;

/// <summary>The top variables as bars, over the curve of all variables by rank.</summary>
internal static class Importance
{
    private const int MostBars = 20;
    private const int MostRanks = 400;

    /// <summary>Kass and Raftery's grades, by the least log Bayes factor of each; their table is of twice that.</summary>
    private static readonly Grade[] Grades =
    [
        new(5, "very strong (over 5)", "#8c1c13"),
        new(3, "strong (3 to 5)", "#d9541e"),
        new(1, "positive (1 to 3)", "#f4a346"),
        new(0, "bare mention (0 to 1)", "#f7dc8f"),
        new(double.NegativeInfinity, "against", Palette.Neutral),
    ];

    public static string GradeColor(double logBayesFactor) =>
        (Array.Find(Grades, grade => logBayesFactor > grade.Least) ?? Grades[^1]).Color;

    public static void GradeLegend(Svg svg, double left)
    {
        var legend = new Legend(svg, left, "Evidence");
        Array.ForEach(Grades, grade => legend.Patch(grade.Color, grade.Name));
    }

    public static Figure Of(RunView run)
    {
        var top = run.Top(MostBars);
        var isGraded = run.Traits.HasBayesFactorImportance;
        var svg = new Svg(Svg.Half, Math.Clamp(30 * top.Length, 60, top.Length < run.Ranked.Length ? 250 : 330) + 52);
        var names = Wording.Widest(top.Select(run.Label), 200, Svg.SmallFont);
        var title = Wording.Capital(run.ImportanceScale.Split(',')[0]);
        var axis = Axis.Around(title, [0, .. top.Select(variable => run.Importance[variable])], margin: 0);
        var plot = new Plot(svg, svg.Bounds.Inset(names + 4, 0, 0, 0), axis, Axis.Probability("") with { Bare = true });
        for (var row = 0; row < top.Length; row++)
        {
            var name = run.Label(top[row]);
            var value = run.Importance[top[row]];
            var strip = plot.NamedRow(row, top.Length, name, names);
            var bar = strip with { Left = plot.X(Math.Min(value, 0)), Width = Math.Abs(plot.X(value) - plot.X(0)) };
            svg.Rect(bar.Inset(0, 0.12 * bar.Height, 0, 0.12 * bar.Height), Color(top[row]),
                $"{Wording.Clip(name, 80)}: {Wording.Number(value)}");
        }

        svg.Line(plot.X(0), plot.Area.Top, plot.X(0), plot.Area.Bottom, Palette.Muted);
        if (top.Length < run.Ranked.Length)
        {
            AllRanks(svg, run, Color);
        }

        if (isGraded)
        {
            GradeLegend(svg, 8);
        }
        else
        {
            new Legend(svg, 8).Patch(Palette.Blue, "selected").Patch(Palette.Neutral, "not selected");
        }

        return new Figure("importance", "Variable importance", Caption(run, top.Length, isGraded), svg);

        string Color(int variable) =>
            isGraded ? GradeColor(run.Importance[variable]) : run.Selected[variable] ? Palette.Blue : Palette.Neutral;
    }

    private static string Caption(RunView run, int shown, bool isGraded) =>
        $"Importance is measured as {run.ImportanceScale}. "
        + (shown < run.Ranked.Length ? $"Above, {Wording.Part(shown, run.Ranked.Length, "variable")}; below, all of them by rank. " : "")
        + (run.Clusters == 1 ? "With one cluster there is nothing for a variable to tell apart. " : "")
        + (isGraded ? "Colours follow Kass and Raftery's scale for the natural log of a Bayes factor. " : "")
        + "The clusters came from the same data, so importance describes them and is not a test.";

    /// <summary>Ranks are on a log scale, since the few at the top are what matters.</summary>
    private static void AllRanks(Svg svg, RunView run, Func<int, string> color)
    {
        var ranked = Order.Largest(run.Importance, run.Ranked.Length);
        var box = new Box(0, svg.Height, svg.Width, 130);
        svg.Height = box.Bottom;
        var plot = new Plot(svg, box, new Axis("Rank (log scale)", 0.9, 1.05 * ranked.Length) { Logarithmic = true },
            Axis.Around("Importance", [0, .. run.Importance]));
        for (int step = 0, last = 0; step <= MostRanks; step++)
        {
            var rank = (int)Math.Round(Math.Pow(ranked.Length, (double)step / MostRanks));
            if (rank > last)
            {
                svg.Mark(plot.X(rank), plot.Y(run.Importance[ranked[rank - 1]]), new Symbol(color(ranked[rank - 1])), 1.4);
                last = rank;
            }
        }
    }

    private sealed record Grade(double Least, string Name, string Color);
}
