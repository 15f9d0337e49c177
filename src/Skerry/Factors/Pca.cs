using Skerry.Compute;

namespace Skerry.Factors;

/// <summary>
/// Principal components of the covariance matrix. Missing cells stand at their column's mean while the directions are found.
/// </summary>
internal static class Pca
{
    public static Reduction Of(Table data, int factors, Machine machine) => Reduction.Of(Centred(data), factors, profiles: false, machine);

    public static Residuals Centred(Table data) => new(
        data,
        ColumnMoments.Of(data).Mean,
        Scales: [.. Enumerable.Repeat(1.0, data.VariableCount)],
        Totals: [.. Enumerable.Repeat(1.0, data.SampleCount)],
        Weights: [.. Enumerable.Repeat(1 / Math.Sqrt(Math.Max(1, data.SampleCount - 1)), data.SampleCount)]);
}
