using Skerry.Kernels.Sparse;

namespace Skerry.Models.Sparse;

/// <summary>
/// The posterior predictive mean and standard deviation of each missing cell, over the clusters that its sample has been in.
/// </summary>
internal static class SparseImputation
{
    public static ImputedCell[] Of(Table table, SparseSampler sampler, IReadOnlyList<Draw> draws)
    {
        var variables = table.VariableCount;
        int[] missing = [.. Enumerable.Range(0, table.Cells.Length).Where(cell => double.IsNaN(table.Cells[cell]))];
        if (missing.Length == 0)
        {
            return [];
        }

        var some = Spread.Of(draws, Math.Clamp(100_000_000 / (missing.Length + (8 * variables)), 50, 2000));
        var sums = new double[missing.Length];
        var squares = new double[missing.Length];
        foreach (var draw in some)
        {
            var parameters = new SparseParameters(draw.Extra, variables);
            var shifts = Expand(parameters, Kind.Shift, variables);
            var factors = Expand(parameters, Kind.Factor, variables);
            for (var m = 0; m < missing.Length; m++)
            {
                var (i, j) = Math.DivRem(missing[m], variables);
                var own = (draw.SampledLabel[draw.Labels[i]] * variables) + j;
                var mean = (double)parameters.Levels[j] + shifts[own];
                sums[m] += mean / some.Length;
                squares[m] += ((mean * mean) + ((double)parameters.Variances[j] * factors[own])) / some.Length;
            }
        }

        return
        [
            .. missing.Select((cell, m) => new ImputedCell(cell / variables, cell % variables,
                sampler.Moments.Mean[cell % variables] + (sampler.Unit * sums[m]),
                sampler.Unit * Math.Sqrt(Math.Max(squares[m] - (sums[m] * sums[m]), 0)))),
        ];
    }

    private static float[] Expand(SparseParameters parameters, int kind, int variables)
    {
        var values = new float[parameters.Clusters * variables];
        Array.Fill(values, (float)Kind.Neutral(kind));
        for (var cluster = 0; cluster < parameters.Clusters; cluster++)
        {
            foreach (var (j, value) in parameters.Shifts(kind, cluster))
            {
                values[(cluster * variables) + j] = value;
            }
        }

        return values;
    }
}
