namespace Skerry.Report;

/// <summary>The figure of a run whose clusters shift some variables from a baseline.</summary>
internal static class ShiftFigures
{
    private const int MostVariables = 48;
    private const int MostClusters = 40;

    public static Figure Shifts(RunView run)
    {
        var sheet = run.Variables;
        var clusters = Math.Min(run.Clusters, MostClusters);
        var shift = sheet.Columns("shift_", clusters);
        var inclusion = sheet.Columns("inclusion_", clusters);
        var variables = InTurns(run, shift, inclusion);
        var svg = MatrixFigure.Draw(Array.ConvertAll(variables, run.Name), "Cluster", clusters,
            new("Shift from the variable's baseline", (row, cluster) => sheet.Number(variables[row], shift[cluster])),
            new("Probability of a shift", (row, cluster) => sheet.Number(variables[row], inclusion[cluster]), IsProbability: true));
        return new Figure("shifts", "Shifts by cluster and variable",
            "A variable may mark one cluster and say nothing of the others. Left, the posterior "
            + "mean of each shift, in the units that were fitted; right, the probability that it is not zero."
            + Wording.Subset(variables.Length, sheet.Count, "variable", "the most surely and strongly shifted in each cluster")
            + Wording.Subset(clusters, run.Clusters, "cluster", "the largest"), svg);
    }

    /// <summary>The clusters take turns to name their best variable, and the rows are then grouped by who named them.</summary>
    private static int[] InTurns(RunView run, int[] shift, int[] inclusion)
    {
        var count = Math.Min(MostVariables, run.Ranked.Length);
        var largestShifts = Array.ConvertAll(Order.UpTo(shift.Length), cluster =>
            Order.Largest(Array.ConvertAll(Order.UpTo(run.Ranked.Length), j => Strength(j, cluster)), count));
        var chosen = new List<int>();
        for (var turn = 0; turn < count; turn++)
        {
            chosen.Add(Array.Find(largestShifts[turn % shift.Length], variable => !chosen.Contains(variable)));
        }

        return Array.ConvertAll(Order.By(count, (a, b) => (a % shift.Length) - (b % shift.Length)), turn => chosen[turn]);

        double Strength(int variable, int cluster) =>
            run.Variables.Number(variable, inclusion[cluster]) * Math.Abs(run.Variables.Number(variable, shift[cluster]));
    }
}
