using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Skerry.Models.Bcvs;

/// <summary>The predictive distribution (14) of one cluster on the informative factors: a multivariate t.</summary>
/// <param name="Weight">The prior weight of joining it.</param>
/// <param name="Degrees">The degrees of freedom.</param>
/// <param name="Mean">The centre.</param>
/// <param name="Scale">The scale matrix, row-major.</param>
internal sealed record PredictiveCluster(double Weight, double Degrees, double[] Mean, double[] Scale)
{
    public static PredictiveCluster Of(double[][] columns, int[] members, BcvsOptions options)
    {
        var prior = options.Prior;
        var count = members.Length;
        var size = columns.Length;
        var own = Array.ConvertAll(columns, column => Array.ConvertAll(members, i => column[i]));
        var precision = prior.MeanPrecision + count;
        var degrees = prior.ExtraDegrees + count + 1;
        var mean = Array.ConvertAll(own, column => column.Sum() / precision);
        double[] scale = [.. Enumerable.Range(0, size * size).Select(cell => Math.DivRem(cell, size) is var (a, b)
            ? ((a == b ? prior.Scale : 0) + TensorPrimitives.Dot<double>(own[a], own[b]) - (precision * (mean[a] * mean[b])))
                * (precision + 1) / (precision * degrees)
            : 0)];
        return new PredictiveCluster(
            options.Partitions == BcvsPartitions.Finite ? count + prior.Concentration : Math.Max(count, 1), degrees, mean, scale);
    }

    /// <summary>The log density in so many dimensions, less a constant, at a squared Mahalanobis distance.</summary>
    public double LogWeight(double distance, double dimension, double logDeterminant) =>
        Math.Log(Weight) + SpecialFunctions.GammaLn((Degrees + dimension) / 2) - SpecialFunctions.GammaLn(Degrees / 2)
        - (0.5 * ((dimension * Math.Log(Degrees)) + logDeterminant + ((Degrees + dimension) * Math.Log(1 + (distance / Degrees)))));

    /// <summary>The same for every sample of some columns.</summary>
    public double[] LogWeights(double[][] columns)
    {
        var root = new DenseMatrix(Mean.Length, Mean.Length, Scale).Cholesky();
        var white = new double[Mean.Length][];
        var distances = new double[columns[0].Length];
        for (var a = 0; a < white.Length; a++)
        {
            white[a] = new double[distances.Length];
            TensorPrimitives.Subtract(columns[a], Mean[a], white[a]);
            for (var b = 0; b < a; b++)
            {
                TensorPrimitives.MultiplyAdd(white[b], -root.Factor[a, b], white[a], white[a]);
            }

            TensorPrimitives.Divide(white[a], root.Factor[a, a], white[a]);
            TensorPrimitives.MultiplyAdd<double>(white[a], white[a], distances, distances);
        }

        var atCentre = LogWeight(0, Mean.Length, root.DeterminantLn);
        return Array.ConvertAll(distances, distance => atCentre - (0.5 * (Degrees + Mean.Length) * Math.Log(1 + (distance / Degrees))));
    }
}
