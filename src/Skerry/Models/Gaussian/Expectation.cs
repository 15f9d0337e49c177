using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
    /// <param name="sharing">How many of the first have one covariance. Only the total of their products x x' has a meaning.</param>
    /// <param name="hard">Gives each sample wholly to its likeliest cluster.</param>
    /// <returns>Each cluster's expected sums of (1, x)(1, x)'; the log likelihood; the entropy of all that is unobserved.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[][] Moments, double LogLikelihood, double Entropy) Run(NormalCluster[] clusters, int sharing, bool hard = false)
    {
        var size = space.Dimension + 1;
        double[][] moments = [.. clusters.Select(_ => new double[size * size])];
        var logLikelihood = 0.0;
        var entropy = 0.0;
        var shares = new double[clusters.Length];
        foreach (var columns in blocks)
        {
            var scores = LogDensities(clusters, sharing, columns);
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

            Accumulate(moments, scores, sharing, columns);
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    /// <summary>The samples are whitened once for each distinct covariance.</summary>
    private static double[][] LogDensities(NormalCluster[] clusters, int sharing, double[][] columns)
    {
        var d = columns.Length - 1;
        var count = columns[0].Length;
        double[][] white = [.. columns.Skip(1).Select(_ => new double[count])];
        var residual = new double[count];
        var densities = new double[clusters.Length][];
        for (var k = 0; k < clusters.Length; k++)
        {
            var factor = clusters[k < sharing ? 0 : k].Factor;
            if (k == 0 || k >= sharing)
            {
                Whiten(factor, columns, white);
            }

            double[] center = [.. clusters[k].Mean];
            factor.Whiten(center);
            var density = densities[k] = new double[count];
            for (var a = 0; a < d; a++)
            {
                TensorPrimitives.Subtract(white[a], center[a], residual);
                TensorPrimitives.MultiplyAdd<double>(residual, residual, density, density);
            }

            var logConstant = Math.Log(clusters[k].Weight) - factor.HalfLogDeterminant - (0.5 * d * Kernels.LaneMath.Log2Pi);
            TensorPrimitives.Multiply(density, -0.5, density);
            TensorPrimitives.Add(density, logConstant, density);
        }

        return densities;
    }

    private static void Whiten(Cholesky factor, double[][] columns, double[][] white)
    {
        for (var a = 0; a < white.Length; a++)
        {
            columns[a + 1].CopyTo(white[a], 0);
            for (var b = 0; b < a; b++)
            {
                TensorPrimitives.MultiplyAdd(white[b], -factor[a, b], white[a], white[a]);
            }

            TensorPrimitives.Multiply(white[a], 1 / factor[a, a], white[a]);
        }
    }

    /// <summary>The first of the clusters that share a covariance takes the products of them all.</summary>
    private static void Accumulate(double[][] moments, double[][] shares, int sharing, double[][] columns)
    {
        var size = columns.Length;
        var weighted = new double[columns[0].Length];
        for (var k = moments.Length - 1; k >= 0; k--)
        {
            for (var a = 0; a < size; a++)
            {
                moments[k][a * size] += TensorPrimitives.Dot<double>(shares[k], columns[a]);
            }

            if (k > 0 && k < sharing)
            {
                continue;
            }

            for (var other = 1; k == 0 && other < sharing; other++)
            {
                TensorPrimitives.Add<double>(shares[0], shares[other], shares[0]);
            }

            for (var a = 1; a < size; a++)
            {
                TensorPrimitives.Multiply<double>(shares[k], columns[a], weighted);
                for (var b = 1; b <= a; b++)
                {
                    moments[k][(a * size) + b] += TensorPrimitives.Dot<double>(weighted, columns[b]);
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
