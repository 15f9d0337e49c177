using System.Numerics.Tensors;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry;

/// <summary>
/// A fitted model with its preparation, ready to place new samples. <see cref="RunFolder.LoadModel"/> reads a stored one.
/// </summary>
public sealed class ClusterModel
{
    internal ClusterModel(string name, int clusters, Preparation preparation, Predictor predictor)
    {
        Name = name;
        Clusters = clusters;
        Preparation = preparation;
        Predictor = predictor;
    }

    /// <summary>The model, as its command names it.</summary>
    public string Name { get; }

    /// <summary>How many clusters it has.</summary>
    public int Clusters { get; }

    internal Preparation Preparation { get; }

    internal Predictor Predictor { get; }

    /// <summary>Places new samples. Variables are matched by name; absent ones are taken as missing and named in a warning.</summary>
    /// <exception cref="SkerryException">The table has none of the model's variables, or values that its preparation refuses.</exception>
    public Prediction Predict(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        var excess = new double[table.SampleCount];
        var prepared = Preparation.Apply(table, excess);
        var labels = new int[table.SampleCount];
        var outliers = Preparation.Profile?.Strangers(table, Preparation.Steps) ?? new bool[table.SampleCount];
        var probabilities = new double[table.SampleCount * Clusters];
        for (var i = 0; i < labels.Length; i++)
        {
            var row = probabilities.AsSpan(i * Clusters, Clusters);
            var sample = prepared.Row(i);

            // Normalising empties a sample whose values are all alike, which no fitted cluster's are.
            var isFlat = !sample.ContainsAnyExcept(double.NaN) && table.Row(i).ContainsAnyExcept(double.NaN);
            outliers[i] |= Predictor.Predict(sample, row) || Predictor.IsForeign(sample, excess[i]) || isFlat;
            labels[i] = TensorPrimitives.IndexOfMax<double>(row);
        }

        return new Prediction(new Membership(table.SampleIds, labels, Clusters, probabilities), outliers, prepared.Warnings);
    }
}
