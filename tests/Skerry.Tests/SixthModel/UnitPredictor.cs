using System.Numerics.Tensors;
using Skerry.Results;

namespace Skerry.Tests.SixthModel;

internal sealed record UnitPredictor(double[][] Means) : Predictor
{
    public override bool Predict(ReadOnlySpan<double> sample, Span<double> probabilities)
    {
        for (var k = 0; k < Means.Length; k++)
        {
            probabilities[k] = -0.5 * Math.Pow(TensorPrimitives.Distance(sample, Means[k]), 2);
        }

        Softmax.InPlace(probabilities);
        return false;
    }
}
