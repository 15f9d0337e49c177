using Skerry.Compute;
using Skerry.Factors;

namespace Skerry.Models.Bcvs;

/// <summary>A table's factors.</summary>
/// <param name="Map">What made them.</param>
/// <param name="Scores">The scores of the map's projection, samples by components.</param>
/// <param name="Columns">Each factor's value for every sample.</param>
/// <param name="Shares">Each factor's share of the table's variance.</param>
/// <param name="Observed">The samples that have any cell. Only they are fitted.</param>
internal sealed record FactorTable(FactorMap Map, double[] Scores, double[][] Columns, double[] Shares, int[] Observed)
{
    public int Count => Columns.Length;

    /// <summary>The columns, for the observed samples only.</summary>
    public double[][] Fitted { get; } = Array.ConvertAll(Columns, column => Array.ConvertAll(Observed, i => column[i]));

    public static FactorTable Of(Table data, FactorReduction reduce, int factors, Machine machine)
    {
        var units = reduce == FactorReduction.None ? Array.ConvertAll(ColumnMoments.Of(data).Variance, Math.Sqrt) : null;
        var components = reduce switch
        {
            FactorReduction.Ca => Correspondence.Of(data, factors, machine),

            // Any few samples have some direction of extreme kurtosis by chance, so more components are searched only if there are many.
            FactorReduction.Kurtosis => Pca.Of(data, Math.Max(factors, Math.Min(2 * factors, data.SampleCount / 15)), machine),
            FactorReduction.None => Pca.Of(InUnits(data, units!), factors, machine),
            _ => Pca.Of(data, factors, machine),
        };
        if (components.Count == 0 || (reduce == FactorReduction.Ca && components.TotalVariance < 1e-24))
        {
            throw SkerryException.Input("The samples all have the same profile, so there are no factors to cluster. Try --reduce pca.");
        }

        var size = components.Count;
        var loadings = components.Projection.Loadings;
        var weights = reduce switch
        {
            FactorReduction.Kurtosis => Kurtosis.Directions(components, Math.Min(factors, size)),
            FactorReduction.None => [.. units!.Select((unit, j) => Array.ConvertAll(loadings, loading => unit * loading[j]))],
            _ => [.. Enumerable.Range(0, size).Select(f => Enumerable.Range(0, size).Select(c => c == f ? 1.0 : 0).ToArray())],
        };
        var map = new FactorMap(components.Projection, components.Variances, weights, units);
        var columns = Array.ConvertAll(weights, _ => new double[data.SampleCount]);
        for (var i = 0; i < data.SampleCount; i++)
        {
            foreach (var (f, value) in map.Factors(data.Row(i), components.Scores.AsSpan(i * size, size)).Index())
            {
                columns[f][i] = value;
            }
        }

        var shares = units is null ? Array.ConvertAll(weights, row => Explained(row, components.Variances) / components.TotalVariance)
            : Array.ConvertAll(units, unit => unit * unit / units.Sum(other => other * other));
        int[] observed = [.. Enumerable.Range(0, data.SampleCount).Where(i => data.Row(i).ContainsAnyExcept(double.NaN))];
        return new FactorTable(map, components.Scores, columns, shares, observed);
    }

    public ReadOnlySpan<double> ScoresOf(int sample) => Scores.AsSpan(sample * Map.Variances.Length, Map.Variances.Length);

    /// <summary>The variance of all the components that a regression on one combination of them accounts for.</summary>
    private static double Explained(double[] weights, double[] variances) =>
        weights.Zip(variances, (weight, variance) => weight * weight * variance * variance).Sum()
        / weights.Zip(variances, (weight, variance) => weight * weight * variance).Sum();

    private static Table InUnits(Table data, double[] units) =>
        new([.. data.Cells.Select((cell, at) => cell / units[at % units.Length])], data.SampleIds, data.Variables);
}
