namespace Skerry.Factors;

/// <summary>Fisher's rule: a point goes to the cluster k for which constant_k + coefficients_k . x is highest.</summary>
internal sealed record LinearRule(double[] Constants, double[][] Coefficients)
{
    /// <summary>The same rule for points whose dimensions have not yet been multiplied by these scales.</summary>
    public LinearRule OnUnscaled(double[] scales) =>
        this with { Coefficients = Array.ConvertAll(Coefficients, row => row.Zip(scales, (value, scale) => value * scale).ToArray()) };

    public int Classify(ReadOnlySpan<double> point)
    {
        var best = 0;
        var highest = double.NegativeInfinity;
        for (var k = 0; k < Constants.Length; k++)
        {
            var score = Constants[k] + Vectors.Dot(Coefficients[k], point);
            if (score > highest)
            {
                best = k;
                highest = score;
            }
        }

        return best;
    }
}
