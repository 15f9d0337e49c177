using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Skerry.Oracles;

/// <summary>Franzen's four steps in plain scalar loops, with the same prior for every cluster.</summary>
public sealed class PlainGaussian(double[][] samples, int[] labels, int clusters, NormalWishart prior, double concentration, int seed)
{
    private readonly Random random = new(seed);
    private readonly int size = prior.Mean.Count;

    public IReadOnlyList<int> Labels => labels;

    public void Sweep()
    {
        var counts = new double[clusters];
        var sums = new double[clusters, size];
        var products = new double[clusters, size, size];
        for (var i = 0; i < samples.Length; i++)
        {
            var x = samples[i];
            var k = labels[i];
            counts[k]++;
            for (var a = 0; a < size; a++)
            {
                sums[k, a] += x[a];
                for (var b = 0; b <= a; b++)
                {
                    products[k, a, b] += x[a] * x[b];
                }
            }
        }

        var drawn = Enumerable.Range(0, clusters).Select(k => Draw(counts[k], Vector<double>.Build.Dense(size, a => sums[k, a]),
            Matrix<double>.Build.Dense(size, size, (a, b) => products[k, Math.Max(a, b), Math.Min(a, b)]))).ToArray();
        var scores = new double[clusters];
        var white = new double[size];
        for (var i = 0; i < samples.Length; i++)
        {
            for (var k = 0; k < clusters; k++)
            {
                scores[k] = drawn[k].Level - (0.5 * Distance(samples[i], drawn[k].Mean, drawn[k].Factor, white));
            }

            labels[i] = Choose(scores);
        }
    }

    private static double Distance(double[] x, double[] mean, double[][] factor, double[] white)
    {
        var distance = 0.0;
        for (var a = 0; a < x.Length; a++)
        {
            var rest = x[a] - mean[a];
            var row = factor[a];
            for (var b = 0; b < a; b++)
            {
                rest -= row[b] * white[b];
            }

            white[a] = rest / row[a];
            distance += white[a] * white[a];
        }

        return distance;
    }

    private (double[] Mean, double[][] Factor, double Level) Draw(double count, Vector<double> sum, Matrix<double> products)
    {
        var precision = prior.Precision + count;
        var mean = (sum + (prior.Precision * prior.Mean)) / precision;
        var scale = prior.Scale + products + (prior.Precision * prior.Mean.OuterProduct(prior.Mean))
            - (precision * mean.OuterProduct(mean));
        var bartlett = Matrix<double>.Build.Dense(size, size, (a, b) =>
            a == b ? Math.Sqrt(ChiSquared.Sample(random, prior.Degrees + count - a)) : a > b ? Normal.Sample(random, 0, 1) : 0);
        var root = scale.Cholesky().Factor * bartlett.Transpose().Inverse();
        var covariance = root.TransposeAndMultiply(root);
        var factor = covariance.Cholesky();
        return (NormalWishart.DrawNormal(random, mean, covariance / precision).ToArray(), factor.Factor.ToRowArrays(),
            Math.Log(Gamma.Sample(random, concentration + count, 1)) - (0.5 * factor.DeterminantLn));
    }

    private int Choose(double[] scores)
    {
        var largest = double.NegativeInfinity;
        var total = 0.0;
        foreach (var score in scores)
        {
            largest = Math.Max(largest, score);
        }

        for (var k = 0; k < scores.Length; k++)
        {
            scores[k] = total += Math.Exp(scores[k] - largest);
        }

        var threshold = random.NextDouble() * total;
        var chosen = 0;
        while (chosen < scores.Length - 1 && scores[chosen] < threshold)
        {
            chosen++;
        }

        return chosen;
    }
}
