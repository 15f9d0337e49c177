using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Skerry.Factors;

/// <summary>Takes a sample to its factor scores, s = V z, where z is the sample less the centres.</summary>
/// <param name="Centres">Each variable's mean; for profiles, its share of the table's total.</param>
/// <param name="Loadings">V: for each factor, a unit vector over the variables.</param>
/// <param name="Signal">The share of each factor's variance that stands above the variance left in other directions.</param>
/// <param name="Profiles">Correspondence analysis: z_j = (x_j / sum of x - centre_j) / sqrt(centre_j).</param>
internal sealed record Projection(double[] Centres, double[][] Loadings, double[] Signal, bool Profiles = false)
{
    public void Apply(ReadOnlySpan<double> sample, Span<double> scores) => Apply(sample, scores, new double[sample.Length]);

    /// <summary>
    /// Leaves z in <paramref name="residuals"/>.
    /// A missing cell takes its expectation given the others under probabilistic PCA, V_m' D s with D the signal shares, so that
    /// (I - V_m V_m' D) s = V_o z_o. Filling it with the mean would pull a sample with many gaps to the middle of the map.
    /// </summary>
    public void Apply(ReadOnlySpan<double> sample, Span<double> scores, Span<double> residuals)
    {
        var missing = Centre(sample, residuals);
        var count = Loadings.Length;
        for (var f = 0; f < count; f++)
        {
            scores[f] = TensorPrimitives.Dot<double>(Loadings[f], residuals);
        }

        if (missing.Count > 0 && count > 0)
        {
            FillSystem(Unseen(missing)).Solve(new DenseVector(scores[..count].ToArray())).AsArray().CopyTo(scores);
        }
    }

    /// <summary>The covariance of a sample's scores that its missing cells leave, in units of the variance off the factors.</summary>
    public Matrix<double> Uncertainty(ReadOnlySpan<double> sample)
    {
        var unseen = Unseen(Centre(sample, new double[sample.Length]));
        return FillSystem(unseen).Solve(unseen);
    }

    /// <summary>The value of a variable that goes with these scores, in a sample whose <see cref="Total"/> is given.</summary>
    public double Reconstruct(int variable, ReadOnlySpan<double> scores, double total)
    {
        var residual = 0.0;
        for (var f = 0; f < Loadings.Length; f++)
        {
            residual += Loadings[f][variable] * Signal[f] * scores[f];
        }

        return Profiles ? total * Math.Max(0, Centres[variable] + (residual * Math.Sqrt(Centres[variable]))) : Centres[variable] + residual;
    }

    /// <summary>What a sample is divided by: 1, or for profiles its sum, scaled up by the share of it that is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Total(ReadOnlySpan<double> sample)
    {
        double sum = 0, seen = 0;
        for (var j = 0; Profiles && j < sample.Length; j++)
        {
            if (!double.IsNaN(sample[j]))
            {
                sum = sum + sample[j];
                seen = seen + Centres[j];
            }
        }

        return !Profiles ? 1 : seen > 0 ? sum / seen : 0;
    }

    /// <summary>V_m V_m'.</summary>
    private DenseMatrix Unseen(List<int> missing)
    {
        double[][] parts = [.. Loadings.Select(loading => missing.ConvertAll(j => loading[j]).ToArray())];
        return DenseMatrix.Create(parts.Length, parts.Length, (f, g) => TensorPrimitives.Dot<double>(parts[f], parts[g]));
    }

    private LU<double> FillSystem(DenseMatrix unseen) =>
        DenseMatrix.Create(Signal.Length, Signal.Length, (f, g) => (f == g ? 1 : 0) - (unseen.At(f, g) * Signal[g])).LU();

    /// <summary>Writes z, with 0 for a missing cell, and returns the variables that are missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Centre(ReadOnlySpan<double> sample, Span<double> residuals)
    {
        List<int> missing = [];
        var total = Total(sample);
        for (var j = 0; j < sample.Length; j++)
        {
            if (double.IsNaN(sample[j]))
            {
                missing.Add(j);
            }

            residuals[j] = double.IsNaN(sample[j]) ? 0
                : !Profiles ? sample[j] - Centres[j]
                : total > 0 && Centres[j] > 0 ? ((sample[j] / total) - Centres[j]) / Math.Sqrt(Centres[j])
                : 0;
        }

        return missing;
    }
}
