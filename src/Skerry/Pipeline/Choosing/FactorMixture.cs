using MathNet.Numerics;
using Skerry.Models.Gaussian;

namespace Skerry.Pipeline;

/// <summary>
/// The mixture that wide tables get: normals on principal components, with one covariance. Its prior is a sphere once each component is
/// divided by the square root of its standard deviation. Unscaled, the first components would drown the rest; whitened, the noise in
/// the last would count as much as the first.
/// </summary>
internal static class FactorMixture
{
    /// <summary>The share of the components' variance that the prior expects within clusters.</summary>
    public const double WithinShare = 0.5;

    public const double MeanPrecision = 0.02;
    public const double Concentration = 4;

    /// <summary>
    /// How many samples the prior's covariance is worth. It grows with the table, or correlated genes would stretch it at will.
    /// </summary>
    public static double PriorWeight(int samples) => (samples / 4.0) + Math.Min(10, samples / 4.0);

    public static GaussianOptions Options(int factors, int samples) => new()
    {
        Factors = factors,
        Covariance = CovarianceForm.Shared,
        Deviant = DeviantCluster.No,
        Criterion = Criterion.Icl,
        ShrinkTo = PriorShape.Root,
        Prior = new GaussianPrior { Degrees = PriorWeight(samples) + factors + 1, Spread = WithinShare, MeanPrecision = MeanPrecision },

        // A small table's search is cheap, and has more modes of nearly equal height.
        Starts = samples < Subsample.MostSearched ? 160 : GaussianOptions.UsualStarts,
    };

    /// <summary>
    /// The integrated classification likelihood (ICL): the log probability of the points together with this partition of them, up to a
    /// constant that depends on the points alone.
    /// </summary>
    public static double Icl(Partition partition)
    {
        var points = partition.Points;
        var dimension = points.Dimension;
        var weight = PriorWeight(points.Count);
        var scale = partition.WithinScatter();
        var icl = SpecialFunctions.GammaLn(partition.Clusters * Concentration)
            - SpecialFunctions.GammaLn((partition.Clusters * Concentration) + points.Count)
            + SpecialFunctions.FactorialLn(partition.Clusters);
        foreach (var (k, size) in partition.Sizes.Index())
        {
            var shrinkage = MeanPrecision / (MeanPrecision + size);
            icl += SpecialFunctions.GammaLn(Concentration + size) - SpecialFunctions.GammaLn(Concentration);
            icl += 0.5 * dimension * Math.Log(shrinkage);
            var centre = partition.Centres[k];
            for (var e = 0; e < scale.Length; e++)
            {
                scale[e] += size * shrinkage * centre[e / dimension] * centre[e % dimension];
            }
        }

        var sphere = weight * WithinShare * points.MeanSquare;
        for (var a = 0; a < dimension; a++)
        {
            scale[(a * dimension) + a] += sphere;
        }

        return icl - ((weight + dimension + 1 + points.Count) * new Cholesky(scale, dimension).HalfLogDeterminant);
    }
}
