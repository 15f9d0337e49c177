using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using Skerry.Kernels;
using Skerry.Results;

namespace Skerry.Models.Bclust;

/// <summary>Places a new sample as one more unreplicated individual, under the prior (9).</summary>
/// <param name="Model">The hyperparameters.</param>
/// <param name="Sizes">The clusters' sizes.</param>
/// <param name="Sums">Each cluster's S for each variable.</param>
/// <param name="Weights">Each cluster's W: one for each variable, or one for all.</param>
/// <param name="UsualDistance">The mean squared distance from its likeliest cluster that few fitted samples exceed.</param>
internal sealed record BclustPredictor(
    SpikeAndSlab Model,
    int[] Sizes,
    [property: JsonConverter(typeof(Base64Rows))] double[][] Sums,
    [property: JsonConverter(typeof(Base64Rows))] double[][] Weights,
    double UsualDistance) : Predictor
{
    /// <param name="data">The fitted individuals.</param>
    /// <param name="model">The model.</param>
    /// <param name="sums">Their clusters.</param>
    /// <param name="labels">The cluster of each.</param>
    /// <param name="logLikelihoods">Each one's <see cref="Placement.LogLikelihoods"/>.</param>
    public static BclustPredictor Of(Individuals data, SpikeAndSlab model, ClusterSums sums, int[] labels, double[][] logLikelihoods)
    {
        var distances = new double[data.Count];
        for (var t = 0; t < distances.Length; t++)
        {
            // A fitted sample is measured as a new one would be: against a cluster that it is no part of.
            var ownCluster = labels[t];
            var nearest = -1;
            for (var k = 0; k < sums.Count; k++)
            {
                var hasOthers = k != ownCluster || sums.Sizes[k] > 1;
                nearest = hasOthers && (nearest < 0 || logLikelihoods[t][k] > logLikelihoods[t][nearest]) ? k : nearest;
            }

            var unaveraged = model.ReplicateVariance * (1 - (1.0 / data.Replicates[t]));
            distances[t] = Distance(data, t, model, sums, nearest, isMember: nearest == ownCluster).MeanSquare + unaveraged;
        }

        Array.Sort(distances);
        var usual = Math.Max(distances[(int)(0.9 * (distances.Length - 1))], model.ReplicateVariance + model.IndividualVariance);
        return new BclustPredictor(model, sums.Sizes, sums.Sums, sums.Weights, usual);
    }

    public override bool Predict(ReadOnlySpan<double> sample, Span<double> probabilities)
    {
        var sums = Clusters(sample.Length, probabilities.Length);
        var newSample = Individuals.Single(sample);
        using var backend = new CpuBackend();
        using var placement = new Placement(backend, Model, sums, newSample);
        var logLikelihoods = placement.LogLikelihoods()[0];
        for (var k = 0; k < probabilities.Length; k++)
        {
            probabilities[k] = logLikelihoods[k] + Math.Log(Sizes[k] + 1);
        }

        Softmax.InPlace(probabilities);

        // Twice the usual distance, and more for few cells: a mean of n squared normals has a standard deviation of sqrt(2 / n).
        var (distance, cells) = Distance(newSample, 0, Model, sums, TensorPrimitives.IndexOfMax<double>(probabilities), isMember: false);
        return cells > 0 && !(distance <= UsualDistance * (2 + (3 * Math.Sqrt(2.0 / cells))));
    }

    /// <summary>From a cluster's means, shrunk as by Gaussian effects, over the cells that were observed.</summary>
    [MethodImpl(Jit.Hot)]
    private static (double MeanSquare, int Cells) Distance(
        Individuals data, int t, SpikeAndSlab model, ClusterSums sums, int cluster, bool isMember)
    {
        var means = data.Means(t);
        var totals = sums.Sums[cluster];
        var weights = sums.Weights[cluster];
        var squares = 0.0;
        var cells = 0;
        var precision = 2 / (model.EffectVariance + model.RightVariance);
        for (var v = 0; v < means.Length; v++)
        {
            if (!double.IsNaN(means[v]))
            {
                var deviation = means[v] - model.Mean;
                var own = isMember ? model.Weight(data.Observed(t, v, means[v])) : 0;
                var residual =
                    deviation - ((totals[v] - (own * deviation)) / (Math.Abs(weights[v < weights.Length ? v : 0] - own) + precision));
                squares = squares + (residual * residual);
                cells = cells + 1;
            }
        }

        return (squares / Math.Max(cells, 1), cells);
    }

    private ClusterSums Clusters(int variables, int count) =>
        Sizes.Length == count && Sums.Length == count && Weights.Length == count && Sums.All(row => row.Length == variables)
        && (Weights.All(row => row.Length == variables) || Weights.All(row => row.Length == 1))
            ? new ClusterSums(Sizes, Sums, Weights)
            : throw SkerryException.Input("The stored model is damaged: its clusters do not match its variables.");
}
