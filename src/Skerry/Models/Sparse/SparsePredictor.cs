using MathNet.Numerics.Statistics;
using Skerry.Results;

namespace Skerry.Models.Sparse;

/// <summary>The reported clusters as a mixture of normals with independent variables.</summary>
/// <param name="Weights">Each cluster's share of the samples.</param>
/// <param name="Means">Clusters by variables: the posterior mean of mu_j + mu_cj.</param>
/// <param name="Deviations">Clusters by variables: the predictive standard deviation.</param>
/// <param name="Dispersion">
/// By what factor a sample's squared distance from every cluster must exceed the chi-squared bound to be flagged.
/// </param>
internal sealed record SparsePredictor(double[] Weights, double[][] Means, double[][] Deviations, double Dispersion) : Predictor
{
    private const double Normal95 = 1.645, Normal999 = 3.09;

    /// <summary>New samples lie a little further out than those that were fitted.</summary>
    private const double Margin = 1.25;

    /// <summary>
    /// Sets <see cref="Dispersion"/> from the fitted samples, whose variables are seldom as independent as the model has them.
    /// </summary>
    public SparsePredictor CalibratedOn(Table table)
    {
        var scores = new double[Weights.Length];
        var excess = Enumerable.Range(0, table.SampleCount).Select(i => Excess(table.Row(i), scores, Normal95)).ToArray();
        return this with { Dispersion = Margin * Math.Max(1, excess.QuantileCustom(0.95, QuantileDefinition.R1)) };
    }

    public override bool Predict(ReadOnlySpan<double> sample, Span<double> probabilities)
    {
        var excess = Excess(sample, probabilities, Normal999);
        Softmax.InPlace(probabilities);
        return excess > Dispersion;
    }

    /// <summary>
    /// Gives each cluster's log score, and returns the least squared distance over a quantile of chi-squared (Wilson-Hilferty).
    /// </summary>
    private double Excess(ReadOnlySpan<double> sample, Span<double> scores, double normalQuantile)
    {
        var nearest = double.MaxValue;
        var seen = 0;
        for (var k = 0; k < scores.Length; k++)
        {
            double distance = 0, logScale = 0;
            seen = 0;
            for (var j = 0; j < sample.Length; j++)
            {
                if (!double.IsNaN(sample[j]))
                {
                    var z = (sample[j] - Means[k][j]) / Deviations[k][j];
                    distance += Math.Min(z * z, 1e200);
                    logScale += Math.Log(Deviations[k][j]);
                    seen++;
                }
            }

            scores[k] = Math.Log(Weights[k]) - logScale - (distance / 2);
            nearest = Math.Min(nearest, distance);
        }

        var spread = 2.0 / (9 * seen);
        return seen == 0 ? 0 : nearest / (seen * Math.Pow(1 - spread + (normalQuantile * Math.Sqrt(spread)), 3));
    }
}
