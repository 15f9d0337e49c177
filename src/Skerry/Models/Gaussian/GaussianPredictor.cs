using System.Numerics.Tensors;
using MathNet.Numerics;
using Skerry.Factors;
using Skerry.Results;

namespace Skerry.Models.Gaussian;

/// <summary>The posterior predictive of each reported cluster, as a multivariate t about the posterior means of its parameters.</summary>
/// <param name="Weights">The clusters' shares.</param>
/// <param name="Means">By cluster, over the variables or the factors.</param>
/// <param name="Covariances">By cluster, row-major.</param>
/// <param name="Degrees">Of each cluster's t.</param>
/// <param name="Inflations">What turns each covariance into its t's scale matrix.</param>
/// <param name="Projection">From the variables to the factors, if factors were fitted.</param>
/// <param name="LargestResidual">
/// The mean square off the factors, before any cap, beyond which a sample is unlike any that was fitted.
/// </param>
internal sealed record GaussianPredictor(
    double[] Weights, double[][] Means, double[][] Covariances, double[] Degrees, double[] Inflations,
    Projection? Projection, double LargestResidual)
    : Predictor
{
    /// <summary>A sample fits no cluster if each would give one so far out less often than this.</summary>
    private const double OutlierLevel = 1e-3;

    private NormalCluster[]? clusters;

    /// <summary>A sample's scores, and its mean square in the directions that they leave out.</summary>
    public static (double[] Scores, double Residual) Project(Projection projection, ReadOnlySpan<double> sample)
    {
        var scores = new double[projection.Loadings.Length];
        var centred = new double[sample.Length];
        projection.Apply(sample, scores, centred);
        var observed = sample.Length - sample.Count(double.NaN);
        var squares = TensorPrimitives.SumOfSquares<double>(centred);
        var explained = projection.Loadings.Select((loading, f) => scores[f] * TensorPrimitives.Dot<double>(loading, centred)).Sum();
        var residual = Math.Max(squares - explained, 1e-9 * squares) / Math.Max(observed, 1);
        return (observed == 0 ? [.. scores.Select(_ => double.NaN)] : scores, residual);
    }

    public override bool Predict(ReadOnlySpan<double> sample, Span<double> probabilities)
    {
        clusters ??= [.. Weights.Select((weight, k) => new NormalCluster(weight, Means[k], Covariances[k]))];
        var point = Projection is null ? sample.ToArray() : Project(Projection, sample).Scores;
        var fits = false;
        for (var k = 0; k < clusters.Length; k++)
        {
            var given = clusters[k].Given(point);
            var degrees = Degrees[k];
            var distance = Math.Min(given.Distance / Inflations[k], 1e300);
            var half = given.Observed / 2.0;
            probabilities[k] = Math.Log(Weights[k]) + SpecialFunctions.GammaLn((degrees / 2) + half) - SpecialFunctions.GammaLn(degrees / 2)
                - (half * Math.Log(degrees * Inflations[k])) - given.LogVolume
                - (((degrees / 2) + half) * Math.Log(1 + (distance / degrees)));
            fits |= half == 0 || SpecialFunctions.BetaRegularized(degrees / 2, half, degrees / (degrees + distance)) >= OutlierLevel;
        }

        Softmax.InPlace(probabilities);
        return !fits;
    }

    public override bool IsForeign(ReadOnlySpan<double> sample, double excess) =>
        Projection is not null && Project(Projection, sample).Residual * excess * excess > LargestResidual;
}
