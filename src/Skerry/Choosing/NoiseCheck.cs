using MathNet.Numerics.Statistics;
using Skerry.Factors;
using Skerry.Fitting;
using Skerry.Models;

namespace Skerry.Choosing;

/// <summary>
/// Whether a wide table has any groups at all. Its leading factors are chosen for their variance, and its mixture is shrunk towards
/// round clusters, so that mixture would also cut up noise, or one long cloud. These two checks come first.
/// </summary>
internal static class NoiseCheck
{
    /// <summary>The largest eigenvalue of independent variables scatters by some percent about the Marchenko-Pastur edge.</summary>
    private const double EdgeMargin = 1.2;

    private const int Trials = 48;

    /// <param name="prepared">The table before its samples' lengths are capped, which would bend a long cloud into two lumps.</param>
    /// <param name="unnormalised">The same variables before the samples were centred.</param>
    /// <param name="factors">How many principal components the mixture would have.</param>
    /// <param name="asked">For the threads.</param>
    /// <returns>Why there is one cluster; null if there may be more.</returns>
    public static string? Explain(Table prepared, Table unnormalised, int factors, ClusterOptions asked) => Engine.On(Device.Cpu, asked.Threads, machine =>
    {
        var edge = Math.Pow(1 + Math.Sqrt(unnormalised.VariableCount / (unnormalised.SampleCount - 1.0)), 2);
        if (Pca.Of(Ranks(unnormalised), 1, machine).Variances.FirstOrDefault() <= EdgeMargin * edge)
        {
            return "the variables are no more correlated than independent noise would be";
        }

        // With so weak a prior the covariance can stretch along a cloud, and only a real gap pays for another cluster.
        var space = GaussianFit.SpaceOf(prepared, Pca.Of(prepared, factors, machine));
        var weak = FactorMixture.Options(space.Dimension, weight: 10);
        var one = FactorMixture.Score(space, weak, 1, Trials);
        return Enumerable.Range(2, Math.Clamp((space.Samples / 2) - 1, 0, 9)).Any(count => FactorMixture.Score(space, weak, count, Trials) > one) ? null
            : "the samples form one continuous cloud, without gaps";
    });

    /// <summary>Each variable as standardised ranks, which no outlier or transformation changes. A missing cell is at the middle.</summary>
    private static Table Ranks(Table table)
    {
        var cells = new double[table.Cells.Length];
        for (var j = 0; j < table.VariableCount; j++)
        {
            var column = table.Column(j);
            int[] known = [.. Enumerable.Range(0, column.Length).Where(i => !double.IsNaN(column[i]))];
            var ranks = Array.ConvertAll(ArrayStatistics.RanksInplace(Array.ConvertAll(known, i => column[i])), rank => rank - ((known.Length + 1) / 2.0));
            var spread = Math.Sqrt(ranks.Sum(rank => rank * rank) / (column.Length - 1));
            for (var r = 0; r < known.Length && spread > 0; r++)
            {
                cells[(known[r] * table.VariableCount) + j] = ranks[r] / spread;
            }
        }

        return new Table(cells, table.SampleIds, table.Variables);
    }
}
