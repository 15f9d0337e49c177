using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Skerry.Results;

namespace Skerry.Models.Bcvs;

/// <summary>Classifies a new sample given the reported clusters, on the factors and transformations that most draws use.</summary>
/// <param name="Map">From the variables to the factors.</param>
/// <param name="Scales">From each factor to the scale of the mixture.</param>
/// <param name="Informative">The factors that the clusters are on, from 0.</param>
/// <param name="Clusters">The reported clusters.</param>
/// <param name="FarthestOnFactors">The squared length of the scaled factors beyond which a sample is unlike any that was fitted.</param>
/// <param name="FarthestOffFactors">The same for the part of a sample that the factors leave out.</param>
internal sealed record BcvsPredictor(
    FactorMap Map, FactorScale[] Scales, int[] Informative, PredictiveCluster[] Clusters,
    double FarthestOnFactors, double FarthestOffFactors) : Predictor
{
    /// <summary>A sample fits no cluster if each would give one so far out less often than this.</summary>
    private const double OutlierLevel = 1e-3;

    /// <summary>Keeps a covariance invertible in the directions about which a sample says nothing.</summary>
    private const double Ridge = 1e-6;

    private Seen[]? whole;

    public override bool Predict(ReadOnlySpan<double> sample, Span<double> probabilities)
    {
        var (scores, centred) = Map.Project(sample);
        var scaled = Scaled(Map.Factors(sample, scores));
        var point = DenseVector.OfEnumerable(Informative.Select(f => scaled[f]));
        var fits = false;
        var clusters = sample.Contains(double.NaN) ? ThroughGaps(sample) : whole ??= Array.ConvertAll(Clusters, Whole);
        foreach (var (k, (mean, scale, dimension)) in clusters.Index())
        {
            var degrees = Clusters[k].Degrees;
            var distance = Math.Min((point - mean) * scale.Solve(point - mean), 1e300);
            probabilities[k] = Clusters[k].LogWeight(distance, dimension, scale.DeterminantLn);
            fits |= SpecialFunctions.BetaRegularized(
                degrees / 2, Informative.Length / 2.0, degrees / (degrees + Math.Max(distance, 0))) >= OutlierLevel;
        }

        Softmax.InPlace(probabilities);
        return !fits || TensorPrimitives.SumOfSquares<double>(scaled) > FarthestOnFactors
            || Map.OffFactors(scores, centred) > FarthestOffFactors;
    }

    private static Seen Whole(PredictiveCluster cluster) =>
        new(new DenseVector(cluster.Mean), new DenseMatrix(cluster.Mean.Length, cluster.Mean.Length, cluster.Scale).Cholesky(),
            cluster.Mean.Length);

    private double[] Scaled(double[] factors) => [.. factors.Select((value, f) => Math.Clamp(Scales[f].Apply(value), -1e100, 1e100))];

    /// <summary>
    /// With cells missing, the factors u are only estimated, with covariance C against P for no cell at all. The estimate is then
    /// G u + (I - G) u_0 + e, with G = I - C P^-1, u_0 the estimate from no cell, and e of covariance G C.
    /// </summary>
    private Seen[] ThroughGaps(ReadOnlySpan<double> sample)
    {
        var factors = Scales.Length;
        var size = Informative.Length;
        var spreads = Array.ConvertAll(Scales, scale => scale.Spread);
        var everywhere = Map.Carry(DenseMatrix.OfDiagonalArray(Map.Variances), spreads) + (1e-12 * DenseMatrix.CreateIdentity(factors));
        var left = Map.Carry(Map.ScoreUncertainty(sample), spreads);
        var pick = DenseMatrix.Create(size, factors, (r, f) => Informative[r] == f ? 1 : 0);
        var gain = pick - (pick * everywhere.Solve(left).Transpose());
        var onClusters = gain.TransposeAndMultiply(pick);
        var blank = Enumerable.Repeat(double.NaN, sample.Length).ToArray();
        var onNoise = gain - (onClusters * pick);
        var common = (onNoise * everywhere.TransposeAndMultiply(onNoise)) + (gain * left.TransposeAndMultiply(pick))
            + (Ridge * DenseMatrix.CreateIdentity(size));
        var offset = (pick - gain) * new DenseVector(Scaled(Map.Factors(blank, new double[Map.Variances.Length])));
        return Array.ConvertAll(Clusters, cluster =>
        {
            var scale = (onClusters * new DenseMatrix(size, size, cluster.Scale).TransposeAndMultiply(onClusters)) + common;
            return new Seen((onClusters * new DenseVector(cluster.Mean)) + offset, ((scale + scale.Transpose()) / 2).Cholesky(),
                Math.Max(0, onClusters.Trace()));
        });
    }

    /// <summary>A cluster as a sample's observed cells see it, and in how many dimensions, in effect.</summary>
    private sealed record Seen(Vector<double> Mean, MathNet.Numerics.LinearAlgebra.Factorization.Cholesky<double> Scale, double Dimension);
}
