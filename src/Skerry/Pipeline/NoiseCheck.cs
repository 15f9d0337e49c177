using MathNet.Numerics.Statistics;
using Skerry.Compute;
using Skerry.Factors;
using Skerry.Models.Gaussian;

namespace Skerry.Pipeline;

/// <summary>
/// Whether a wide table has any groups at all. Its leading factors are chosen for their variance, and its mixture is shrunk towards
/// round clusters, so that mixture would also cut up noise, or one long cloud. These checks come first.
/// </summary>
internal static class NoiseCheck
{
    /// <summary>The largest eigenvalue of independent variables scatters by some percent about the Marchenko-Pastur edge.</summary>
    private const double EdgeMargin = 1.2;

    private const int Trials = 48;
    private const int MostClustersTried = 10;

    /// <param name="prepared">The table before its samples' lengths are capped, which would bend a long cloud into two lumps.</param>
    /// <param name="unnormalised">The same variables before the samples were centred.</param>
    /// <param name="factors">How many principal components the mixture would have.</param>
    /// <param name="threads">How many to use.</param>
    /// <returns>Why there is one cluster; null if there may be more.</returns>
    public static string? Explain(Table prepared, Table unnormalised, int factors, int? threads) =>
        Machine.Run(Device.Cpu, threads, machine =>
        {
            var space = GaussianFit.SpaceOf(prepared, Pca.Of(prepared, factors, machine));
            return !AreCorrelated(unnormalised, machine) && !HasGap(space) ? "the variables look like independent noise"
                : !HasPartition(space) ? "the samples form one continuous cloud, without gaps"
                : null;
        });

    private static bool AreCorrelated(Table table, Machine machine)
    {
        var edge = Math.Pow(1 + Math.Sqrt(table.VariableCount / (table.SampleCount - 1.0)), 2);
        return Pca.Of(Ranks(table), 1, machine).Variances.FirstOrDefault() > EdgeMargin * edge;
    }

    /// <summary>
    /// A few strong markers among many variables hardly move the eigenvalue, but they break the first factor in two. One cut explains
    /// at most 3/4 of a flat distribution's variance, and less of a normal's; the margin is three standard errors. A stray is no group.
    /// </summary>
    private static bool HasGap(GaussianSpace space)
    {
        double[] scores = [.. Enumerable.Range(0, space.Samples).Select(i => space.Row(i)[0]).Where(double.IsFinite).Order()];
        var n = scores.Length;
        var below = 0.0;
        var fewest = Math.Max(3, n / 20);
        for (var count = 1; count <= n - fewest; count++)
        {
            // The scores have mean 0 and variance 1.
            below += scores[count - 1];
            var explained = below * below * n / count / (n - count) / (n - 1);
            if (count >= fewest && explained > 0.75 + (0.7 / Math.Sqrt(n)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>With so weak a prior the covariance can stretch along a cloud, and only a real gap pays for another cluster.</summary>
    private static bool HasPartition(GaussianSpace space)
    {
        var weak = FactorMixture.Options(space.Dimension, weight: 10);
        var one = FactorMixture.Score(space, weak, 1, Trials);
        return Enumerable.Range(1, Math.Min(space.Samples / 2, MostClustersTried)).Skip(1)
            .Any(count => FactorMixture.Score(space, weak, count, Trials) > one);
    }

    /// <summary>Each variable as standardised ranks, which no outlier or transformation changes. A missing cell is at the middle.</summary>
    private static Table Ranks(Table table)
    {
        var cells = new double[table.Cells.Length];
        for (var j = 0; j < table.VariableCount; j++)
        {
            var column = table.Column(j);
            int[] known = [.. Enumerable.Range(0, column.Length).Where(i => !double.IsNaN(column[i]))];
            var middle = (known.Length + 1) / 2.0;
            var ranks = Array.ConvertAll(ArrayStatistics.RanksInplace(Array.ConvertAll(known, i => column[i])), rank => rank - middle);
            var spread = Math.Sqrt(ranks.Sum(rank => rank * rank) / (column.Length - 1));
            for (var r = 0; r < known.Length && spread > 0; r++)
            {
                cells[(known[r] * table.VariableCount) + j] = ranks[r] / spread;
            }
        }

        return new Table(cells, table.SampleIds, table.Variables);
    }
}
