using Skerry.Results;

namespace Skerry.Models.BClass;

/// <summary>Places a sample by the clusters' predictive distributions, leaving its missing cells out.</summary>
/// <param name="Weights">Each cluster's share of the samples.</param>
/// <param name="Clusters">Each cluster's law of each column.</param>
/// <param name="LargestMisfit">A sample whose <see cref="Misfit"/> exceeds this fits no cluster.</param>
internal sealed record BClassPredictor(double[] Weights, ColumnLaw[][] Clusters, double LargestMisfit) : Predictor
{
    /// <summary>A normal deviate exceeds this about once in 30,000.</summary>
    public const double NominalMisfit = 4;

    public override bool Predict(ReadOnlySpan<double> sample, Span<double> probabilities)
    {
        for (var k = 0; k < Weights.Length; k++)
        {
            probabilities[k] = Math.Log(Weights[k]);
            for (var v = 0; v < sample.Length; v++)
            {
                probabilities[k] += double.IsNaN(sample[v]) ? 0 : Clusters[k][v].LogDensity(sample[v]);
            }
        }

        Softmax.InPlace(probabilities);
        return Misfit(sample) > LargestMisfit;
    }

    /// <summary>
    /// The cells' summed misfit in the cluster that suits them best, as a normal deviate by Wilson and Hilferty's cube root.
    /// </summary>
    public double Misfit(ReadOnlySpan<double> sample)
    {
        var least = double.PositiveInfinity;
        foreach (var laws in Clusters)
        {
            // One more cell that fits as expected keeps the variance above zero when the rest are missing or uniform.
            var total = 1.0;
            var mean = 1.0;
            var variance = 2.0;
            for (var v = 0; v < sample.Length; v++)
            {
                var cell = double.IsNaN(sample[v]) ? default : laws[v].Misfit(sample[v]);
                total = total + cell.Value;
                mean = mean + cell.Mean;
                variance = variance + cell.Variance;
            }

            var spread = variance / (9 * mean * mean);
            least = Math.Min(least, (Math.Cbrt(total / mean) - 1 + spread) / Math.Sqrt(spread));
        }

        return least;
    }
}
