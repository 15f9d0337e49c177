namespace Skerry.Report;

/// <summary>A column of numbers to draw: a numeric variable, or the indicator of one level of a categorical one.</summary>
/// <param name="Name">The variable's name, with the level if there is one.</param>
/// <param name="Variable">Its column in the table.</param>
/// <param name="Values">One for each sample asked for; NaN where it is missing.</param>
/// <param name="Mean">Over all samples; for a level, over those asked for.</param>
/// <param name="Deviation">The standard deviation, likewise; 1 for a constant.</param>
/// <param name="IsLevel">Whether it is an indicator.</param>
internal sealed record Feature(string Name, int Variable, double[] Values, double Mean, double Deviation, bool IsLevel)
{
    public static bool IsCategorical(RunView run, int variable) =>
        !run.Data.Variables[variable].IsNumeric
        || (run.Traits.HasColumnFamilies && run.Data.Variables[variable].Type == VariableType.Categorical);

    /// <summary>The variable itself, or its commonest levels. Of two levels the rarer says all.</summary>
    public static Feature[] Of(RunView run, int variable, int[] samples, int mostLevels)
    {
        var column = run.Data.Variables[variable];
        var values = new double[samples.Length];
        for (var i = 0; i < samples.Length; i++)
        {
            values[i] = run.Data[samples[i], variable];
        }

        return IsCategorical(run, variable) ? Levels(column, variable, values, mostLevels)
            : [new Feature(run.Label(variable), variable, values, run.Moments.Mean[variable], Root(run.Moments.Variance[variable]),
                IsLevel: false)];
    }

    /// <summary>In standard deviations from the mean, with 0 for a missing cell.</summary>
    public double Standardized(int at) => double.IsNaN(Values[at]) ? 0 : (Values[at] - Mean) / Deviation;

    private static Feature[] Levels(Variable column, int variable, double[] values, int most)
    {
        var levels = values.Where(value => !double.IsNaN(value)).GroupBy(value => value).OrderByDescending(level => level.Count()).ToList();
        var seen = levels.Sum(level => level.Count());
        return levels.Count == 0 ? [new Feature(column.Name, variable, values, 0, 1, IsLevel: true)]
            : [.. levels.Skip(levels.Count == 2 ? 1 : 0).Take(most).Select(level =>
            {
                var name = column.IsNumeric ? Text.Invariant($"{level.Key}") : column.Levels[(int)level.Key];
                var share = (double)level.Count() / seen;
                var indicator = Array.ConvertAll(values, value => double.IsNaN(value) ? value : value == level.Key ? 1 : 0);
                return new Feature($"{column.Name} = {name}", variable, indicator, share, Root(share * (1 - share)), IsLevel: true);
            })];
    }

    private static double Root(double variance) => variance > 0 ? Math.Sqrt(variance) : 1;
}
