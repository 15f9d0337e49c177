using System.Numerics.Tensors;

namespace Skerry.Models.Gaussian;

/// <summary>The E step of the EM algorithm. Complete samples go column by column in blocks, so that the arithmetic is vectorised.</summary>
internal sealed class Expectation
{
    private const int BlockSize = 512;

    private readonly GaussianSpace space;
    private readonly int[] incomplete;

    /// <summary>By block, the columns of (1, x).</summary>
    private readonly double[][][] blocks;

    public Expectation(GaussianSpace space)
    {
        this.space = space;
        var hasGaps = Enumerable.Range(0, space.Samples).ToLookup(i => space.Row(i).Contains(double.NaN));
        incomplete = [.. hasGaps[true]];
        blocks = [.. hasGaps[false].Chunk(BlockSize).Select(samples =>
            Enumerable.Range(-1, space.Dimension + 1).Select(a => Array.ConvertAll(samples, i => a < 0 ? 1 : space.Row(i)[a])).ToArray())];
    }

    public bool HasGaps => incomplete.Length > 0;

    /// <param name="clusters">On the standard scale.</param>
    /// <param name="hard">Gives each sample wholly to its likeliest cluster.</param>
    /// <returns>Each cluster's expected sums of (1, x)(1, x)'; the log likelihood; the entropy of all that is unobserved.</returns>
    public (double[][] Moments, double LogLikelihood, double Entropy) Run(NormalCluster[] clusters, bool hard = false)
    {
        var size = space.Dimension + 1;
        double[][] moments = [.. clusters.Select(_ => new double[size * size])];
        var logLikelihood = 0.0;
        var entropy = 0.0;
        var shares = new double[clusters.Length];
        foreach (var columns in blocks)
        {
            var scores = LogDensities(clusters, columns);
            for (var i = 0; i < columns[0].Length; i++)
            {
                for (var k = 0; k < shares.Length; k++)
                {
                    shares[k] = scores[k][i];
                }

                logLikelihood += Normalize(shares, hard, ref entropy);
                for (var k = 0; k < shares.Length; k++)
                {
                    scores[k][i] = shares[k];
                }
            }

            Accumulate(moments, scores, columns);
        }

        foreach (var i in incomplete)
        {
            var given = Array.ConvertAll(clusters, cluster => cluster.Given(space.Row(i)));
            shares = [.. given.Select((normal, k) => Math.Log(clusters[k].Weight) + normal.LogDensity)];
            logLikelihood += Normalize(shares, hard, ref entropy);
            for (var k = 0; k < shares.Length; k++)
            {
                entropy += shares[k] * given[k].Entropy;
                Accumulate(moments[k], shares[k], given[k]);
            }
        }

        return (moments, logLikelihood, entropy);
    }

    /// <summary>Turns log weights into probabilities, and returns the log of their sum.</summary>
    private static double Normalize(double[] shares, bool hard, ref double entropy)
    {
        var best = 0;
        var sum = 0.0;
        var weighted = 0.0;
        for (var k = 1; k < shares.Length; k++)
        {
            best = shares[k] > shares[best] ? k : best;
        }

        var largest = shares[best];
        for (var k = 0; k < shares.Length; k++)
        {
            var gap = shares[k] - largest;
            shares[k] = k == best ? 1 : hard || !(gap > -40) ? 0 : Math.Exp(gap);
            sum = sum + shares[k];
            weighted = shares[k] > 0 ? weighted + (shares[k] * gap) : weighted;
        }

        for (var k = 0; k < shares.Length; k++)
        {
            shares[k] /= sum;
        }

        var logSum = Math.Log(sum);
        entropy += logSum - (weighted / sum);
        return largest + logSum;
    }

    private static double[][] LogDensities(NormalCluster[] clusters, double[][] columns)
    {
        var d = columns.Length - 1;
        var count = columns[0].Length;
        double[][] white = [.. columns.Skip(1).Select(_ => new double[count])];
        return Array.ConvertAll(clusters, cluster =>
        {
            var factor = cluster.Factor;
            var distance = new double[count];
            for (var a = 0; a < d; a++)
            {
                TensorPrimitives.Subtract(columns[a + 1], cluster.Mean[a], white[a]);
                for (var b = 0; b < a; b++)
                {
                    TensorPrimitives.MultiplyAdd(white[b], -factor[a, b], white[a], white[a]);
                }

                TensorPrimitives.Multiply(white[a], 1 / factor[a, a], white[a]);
                TensorPrimitives.MultiplyAdd<double>(white[a], white[a], distance, distance);
            }

            TensorPrimitives.Multiply(distance, -0.5, distance);
            var logConstant = Math.Log(cluster.Weight) - factor.HalfLogDeterminant - (0.5 * d * Kernels.LaneMath.Log2Pi);
            TensorPrimitives.Add(distance, logConstant, distance);
            return distance;
        });
    }

    private static void Accumulate(double[][] moments, double[][] shares, double[][] columns)
    {
        var weighted = new double[columns[0].Length];
        for (var k = 0; k < moments.Length; k++)
        {
            for (var a = 0; a < columns.Length; a++)
            {
                TensorPrimitives.Multiply<double>(shares[k], columns[a], weighted);
                for (var b = 0; b <= a; b++)
                {
                    moments[k][(a * columns.Length) + b] += TensorPrimitives.Dot<double>(weighted, columns[b]);
                }
            }
        }
    }

    private static void Accumulate(double[] moments, double share, ConditionalNormal given)
    {
        double[] row = [1, .. given.Completed];
        for (var e = 0; e < moments.Length; e++)
        {
            moments[e] += share * row[e / row.Length] * row[e % row.Length];
        }

        for (var a = given.Observed; a < given.Order.Length; a++)
        {
            for (var b = given.Observed; b < given.Order.Length; b++)
            {
                moments[((given.Order[a] + 1) * row.Length) + given.Order[b] + 1] += share * given.Covariance(a, b);
            }
        }
    }
}
