using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Skerry.Models.Gaussian;

/// <summary>
/// The samples as the sampler sees them: each dimension with mean 0 and variance 1, so that no unit or origin can upset the arithmetic.
/// </summary>
/// <param name="Cells">Row-major; NaN is missing.</param>
/// <param name="Centers">What was subtracted from each dimension.</param>
/// <param name="Scales">What it was then divided by.</param>
internal sealed record GaussianSpace(double[] Cells, double[] Centers, double[] Scales)
{
    public const int MostDimensions = 256;

    private double[]? correlation;
    private GaussianTable? table;

    public int Dimension => Centers.Length;

    public int Samples => Cells.Length / Dimension;

    public bool HasGaps => TensorPrimitives.IsNaNAny<double>(Cells);

    /// <summary>The one table that all samplers on this space share.</summary>
    public GaussianTable Table => LazyInitializer.EnsureInitialized(ref table, () => new GaussianTable(this));

    /// <summary>What turns a log density of the standardised cells into one of the cells as given.</summary>
    public double LogJacobian => -ColumnMoments.Of(Cells, Dimension).Count.Select((count, a) => count * Math.Log(Scales[a])).Sum();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static GaussianSpace Of(double[] cells, int dimension)
    {
        var moments = ColumnMoments.Of(cells, dimension);
        var standard = GC.AllocateUninitializedArray<double>(cells.Length);
        var scales = Array.ConvertAll(moments.Variance, Math.Sqrt);
        for (var start = 0; start < cells.Length; start += dimension)
        {
            for (var a = 0; a < dimension; a++)
            {
                standard[start + a] = (cells[start + a] - moments.Mean[a]) / scales[a];
            }
        }

        return new GaussianSpace(standard, moments.Mean, scales);
    }

    public ReadOnlySpan<double> Row(int sample) => Cells.AsSpan(sample * Dimension, Dimension);

    public GaussianSpace Subset(int[] samples) => new([.. samples.SelectMany(i => Row(i).ToArray())], Centers, Scales);

    /// <summary>A point in the units of the data, on the standard scale.</summary>
    public double[] Standardize(double[] point) => [.. point.Select((value, a) => (value - Centers[a]) / Scales[a])];

    /// <summary>The same for a cluster. Its weight is kept above zero, for the sake of its log.</summary>
    public NormalCluster Standardize(NormalCluster cluster) => new(
        Math.Max(cluster.Weight, 1e-300),
        Standardize(cluster.Mean),
        [.. cluster.Covariance.Select((value, e) => value / (Scales[e / Dimension] * Scales[e % Dimension]))]);

    /// <summary>The covariance that a prior of this shape expects, row-major, on the standard scale.</summary>
    public double[] Shape(PriorShape shape)
    {
        if (shape is not (PriorShape.Sphere or PriorShape.Root))
        {
            return correlation ??= Correlation();
        }

        var sphere = new double[Dimension * Dimension];
        var variance = Scales.Average(scale => scale * scale);
        for (var a = 0; a < Dimension; a++)
        {
            sphere[(a * Dimension) + a] = shape == PriorShape.Root ? Scales.Average() / Scales[a] : variance / (Scales[a] * Scales[a]);
        }

        return sphere;
    }

    /// <summary>
    /// Pulled towards the identity as the dimension nears the number of samples, so that it is positive definite for any table.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Correlation()
    {
        var sums = new double[Dimension * Dimension];
        for (var i = 0; i < Samples; i++)
        {
            var row = Row(i);
            for (var a = 1; a < Dimension; a++)
            {
                for (var b = 0; b < a; b++)
                {
                    sums[(a * Dimension) + b] += double.IsNaN(row[a] * row[b]) ? 0 : row[a] * row[b];
                }
            }
        }

        var kept = 1 - Math.Clamp(Math.Pow((double)Dimension / Samples, 2), 1e-6, 1);
        for (var a = 0; a < Dimension; a++)
        {
            sums[(a * Dimension) + a] = 1;
            for (var b = 0; b < a; b++)
            {
                sums[(b * Dimension) + a] = sums[(a * Dimension) + b] *= kept / (Samples - 1);
            }
        }

        return sums;
    }
}
