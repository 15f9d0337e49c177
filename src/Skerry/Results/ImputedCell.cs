namespace Skerry;

/// <summary>The prediction of a missing cell. Numbers are in the variable's units after any log or sample normalisation.</summary>
/// <param name="Sample">The row of the input table, from 0.</param>
/// <param name="Variable">The index into <see cref="ClusteringResult.Variables"/>.</param>
/// <param name="Value">The predictive mean; for a category, the likeliest one as the table codes it.</param>
/// <param name="StandardDeviation">The predictive standard deviation; NaN for a category.</param>
public readonly record struct ImputedCell(int Sample, int Variable, double Value, double StandardDeviation)
{
    /// <summary>For a category, the probability of the one predicted.</summary>
    public double? Probability { get; init; }
}
