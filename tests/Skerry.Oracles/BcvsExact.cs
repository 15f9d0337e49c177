using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Statistics;

namespace Skerry.Oracles;

/// <summary>The BCVS model as the appendix of Liu et al. (2003) prints it, with whole matrices and no updates.</summary>
/// <param name="Rho">rho_0.</param>
/// <param name="Scale">S_0 as a multiple of the identity.</param>
/// <param name="ExtraDegrees">nu_0 - k.</param>
/// <param name="JointNoise">Whether the noise factors have a full covariance.</param>
public sealed record BcvsExact(double Rho = 0.01, double Scale = 1, double ExtraDegrees = 0, bool JointNoise = false)
{
    /// <summary>Equation (13), for rows of k numbers.</summary>
    public double LogMarginal(double[][] rows)
    {
        if (rows.Length == 0 || rows[0].Length == 0)
        {
            return 0;
        }

        var n = rows.Length;
        var k = rows[0].Length;
        return LogZ(k + ExtraDegrees, PriorScale(k)) - LogZ(n + k + ExtraDegrees, PosteriorScale(rows))
            - (0.5 * n * k * Math.Log(2 * Math.PI)) - (0.5 * k * Math.Log((n + Rho) / Rho));
    }

    /// <summary>The same number as log prior + log likelihood - log posterior, at any mean and covariance.</summary>
    public double LogMarginalAt(double[][] rows, Vector<double> mean, Matrix<double> covariance)
    {
        var n = rows.Length;
        var k = rows[0].Length;
        var prior = LogNormal(mean, covariance / Rho) + Math.Log(new InverseWishart(k + ExtraDegrees, PriorScale(k)).Density(covariance));
        var posterior = LogNormal(mean - (DenseMatrix.OfRowArrays(rows).ColumnSums() / (n + Rho)), covariance / (n + Rho))
            + Math.Log(new InverseWishart(n + k + ExtraDegrees, PosteriorScale(rows)).Density(covariance));
        return prior + rows.Sum(row => LogNormal(new DenseVector(row) - mean, covariance)) - posterior;
    }

    /// <summary>Equation (2), for factors given as columns.</summary>
    public double LogLikelihood(double[][] columns, int[] labels, bool[] included)
    {
        double[][] Rows(IEnumerable<int> samples, IEnumerable<int> factors) =>
            [.. samples.Select(i => factors.Select(f => columns[f][i]).ToArray())];
        var everyone = Enumerable.Range(0, labels.Length);
        var roles = Enumerable.Range(0, columns.Length).ToLookup(f => included[f]);
        return everyone.GroupBy(i => labels[i]).Sum(cluster => LogMarginal(Rows(cluster, roles[true])))
            + (JointNoise ? LogMarginal(Rows(everyone, roles[false])) : roles[false].Sum(f => LogMarginal(Rows(everyone, [f]))));
    }

    /// <summary>
    /// A factor standardised, transformed unless the gap is null, and standardised again; and the log Jacobian of the last two steps.
    /// </summary>
    public static (double[] Column, double LogJacobian) Transform(double[] factor, double? gap, double power)
    {
        double[] shifted = [.. factor.Select(x => ((x - factor.Min()) / factor.StandardDeviation()) + (gap ?? 0))];
        double[] bent = gap is null ? shifted : [.. shifted.Select(x => power == 0 ? Math.Log(x) : (Math.Pow(x, power) - 1) / power)];
        var (mean, deviation) = bent.MeanStandardDeviation();
        return ([.. bent.Select(y => (y - mean) / deviation)],
            (gap is null ? 0 : shifted.Sum(x => (power - 1) * Math.Log(x))) - (factor.Length * Math.Log(deviation)));
    }

    /// <summary>The weight of a partition, up to a constant, under Dirichlet proportions or the Dirichlet process.</summary>
    public static double LogPartitionWeight(int[] labels, double concentration, bool dirichletProcess) =>
        labels.CountBy(label => label).Sum(cluster =>
        dirichletProcess ? Math.Log(concentration) + SpecialFunctions.GammaLn(cluster.Value)
            : SpecialFunctions.GammaLn(cluster.Value + concentration) - SpecialFunctions.GammaLn(concentration));

    /// <summary>Draws a mean and a covariance of k factors from the prior, then so many rows from them.</summary>
    public double[][] DrawRows(Random random, int count, int k)
    {
        var covariance = Wishart.Sample(random, k + ExtraDegrees, PriorScale(k).Inverse()).Inverse();
        var root = ((covariance + covariance.Transpose()) / 2).Cholesky().Factor;
        Vector<double> Noise() => root * DenseVector.Create(k, _ => Normal.Sample(random, 0, 1));
        var mean = Noise() / Math.Sqrt(Rho);
        return [.. Enumerable.Range(0, count).Select(_ => (mean + Noise()).ToArray())];
    }

    /// <summary>Equation (10).</summary>
    private static double LogZ(double degrees, Matrix<double> scale)
    {
        var k = scale.RowCount;
        return (0.5 * degrees * (Math.Log(scale.Determinant()) - (k * Math.Log(2)))) - (0.25 * k * (k - 1) * Math.Log(Math.PI))
            - Enumerable.Range(1, k).Sum(i => SpecialFunctions.GammaLn((degrees + 1 - i) / 2));
    }

    private static double LogNormal(Vector<double> offset, Matrix<double> covariance) =>
        -0.5 * ((offset.Count * Math.Log(2 * Math.PI)) + Math.Log(covariance.Determinant()) + (offset * covariance.Solve(offset)));

    private DenseMatrix PriorScale(int k) => DenseMatrix.CreateDiagonal(k, k, Scale);

    /// <summary>S_0 + SS, by equation (11).</summary>
    private Matrix<double> PosteriorScale(double[][] rows)
    {
        var n = rows.Length;
        var mean = DenseMatrix.OfRowArrays(rows).ColumnSums() / rows.Length;
        return rows.Select(row => new DenseVector(row) - mean)
            .Aggregate(PriorScale(mean.Count) + (n * Rho / (n + Rho) * mean.OuterProduct(mean)),
                (sum, offset) => sum + offset.OuterProduct(offset));
    }
}
