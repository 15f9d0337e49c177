using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Skerry.Factors;

namespace Skerry.Models.Bcvs;

/// <summary>
/// Takes a sample to its factors under any reduction: first to the scores of a projection, then to combinations of those.
/// </summary>
/// <param name="Projection">The components.</param>
/// <param name="Variances">Theirs.</param>
/// <param name="Weights">For each factor, its weights on the scores.</param>
/// <param name="Units">
/// Without a reduction, each variable's standard deviation. The factors are then the variables, and the projection, of the variables
/// in these units, serves only to fill gaps.
/// </param>
internal sealed record FactorMap(Projection Projection, double[] Variances, double[][] Weights, double[]? Units)
{
    /// <summary>The variance in each direction that the components leave out.</summary>
    internal double Remainder => Variances[0] * (1 - Projection.Signal[0]);

    /// <summary>A sample's scores, and z, the centred cells that they come from.</summary>
    public (double[] Scores, double[] Centred) Project(ReadOnlySpan<double> sample)
    {
        var scores = new double[Variances.Length];
        var centred = new double[sample.Length];
        Projection.Apply(InUnits(sample), scores, centred);
        return (scores, centred);
    }

    public double[] Factors(ReadOnlySpan<double> sample, ReadOnlySpan<double> scores)
    {
        var factors = new double[Weights.Length];
        for (var f = 0; f < factors.Length; f++)
        {
            factors[f] = Units is null ? TensorPrimitives.Dot(Weights[f], scores)
                : double.IsNaN(sample[f]) ? Units[f] * Projection.Reconstruct(f, scores, 1)
                : sample[f];
        }

        return factors;
    }

    /// <summary>The squared length of what the components leave of a sample's observed cells.</summary>
    public double OffFactors(double[] scores, double[] centred) => Units is not null ? 0
        : TensorPrimitives.SumOfSquares<double>(centred)
            - Projection.Loadings.Select((loading, c) => scores[c] * TensorPrimitives.Dot<double>(loading, centred)).Sum();

    /// <summary>The covariance of a sample's scores given its observed cells.</summary>
    public Matrix<double> ScoreUncertainty(ReadOnlySpan<double> sample) => Projection.Uncertainty(sample) * Remainder;

    /// <summary>The covariance of the factors, each divided by a spread, that a covariance of the scores brings.</summary>
    public Matrix<double> Carry(Matrix<double> covariance, IReadOnlyList<double> spreads)
    {
        var weights = DenseMatrix.Create(Weights.Length, Variances.Length, (f, c) => Weights[f][c] / spreads[f]);
        return weights * covariance.TransposeAndMultiply(weights);
    }

    /// <summary>The weight of a variable, centred, in a factor; under correspondence analysis, of its share of the sample.</summary>
    public double Loading(int variable, int factor)
    {
        if (Units is not null)
        {
            return variable == factor ? 1 : 0;
        }

        var weight = 0.0;
        for (var c = 0; c < Variances.Length; c++)
        {
            weight += Weights[factor][c] * Projection.Loadings[c][variable];
        }

        return !Projection.Profiles ? weight : Projection.Centres[variable] > 0 ? weight / Math.Sqrt(Projection.Centres[variable]) : 0;
    }

    private ReadOnlySpan<double> InUnits(ReadOnlySpan<double> sample)
    {
        if (Units is null)
        {
            return sample;
        }

        var scaled = new double[sample.Length];
        TensorPrimitives.Divide(sample, Units, scaled);
        return scaled;
    }
}
