using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Skerry.Oracles;

/// <summary>
/// The textbook conjugate prior of clusters that share one covariance: Sigma ~ inverse Wishart, and each mean ~ N(xi, Sigma / tau).
/// </summary>
public sealed record NormalWishart(Vector<double> Mean, double Precision, double Degrees, Matrix<double> Scale)
{
    public static double LogNormal(Vector<double> x, Vector<double> mean, Matrix<double> covariance) =>
        -0.5 * ((x.Count * Math.Log(2 * Math.PI)) + covariance.Cholesky().DeterminantLn + ((x - mean) * covariance.Solve(x - mean)));

    public static Vector<double> DrawNormal(Random random, Vector<double> mean, Matrix<double> covariance) =>
        mean + (covariance.Cholesky().Factor * Vector<double>.Build.Dense(mean.Count, _ => Normal.Sample(random, 0, 1)));

    /// <summary>By the definition, for whole degrees of freedom: the inverse of a sum of outer products of normals.</summary>
    public Matrix<double> DrawCovariance(Random random)
    {
        var zero = Mean * 0;
        var inverse = Scale.Inverse();
        return Enumerable.Range(0, (int)Degrees).Select(_ => DrawNormal(random, zero, inverse))
            .Aggregate(Scale * 0, (sum, x) => sum + x.OuterProduct(x)).Inverse();
    }

    public double LogDensity(Vector<double> mean, Matrix<double> covariance) => LogNormal(mean, Mean, covariance / Precision)
        + (0.5 * Degrees * (Scale.Cholesky().DeterminantLn - (Mean.Count * Math.Log(2))))
        - (0.25 * Mean.Count * (Mean.Count - 1) * Math.Log(Math.PI))
        - Enumerable.Range(0, Mean.Count).Sum(a => SpecialFunctions.GammaLn((Degrees - a) / 2))
        - (0.5 * (Degrees + Mean.Count + 1) * covariance.Cholesky().DeterminantLn) - (0.5 * covariance.Solve(Scale).Trace());

    public NormalWishart Given(Vector<double> x) => new(
        ((Precision * Mean) + x) / (Precision + 1), Precision + 1, Degrees + 1,
        Scale + (Precision / (Precision + 1) * (x - Mean).OuterProduct(x - Mean)));

    /// <summary>
    /// As a product of one-step predictive densities, each a multivariate t. A new cluster starts its mean afresh and keeps the covariance.
    /// </summary>
    public double LogMarginal(IEnumerable<IEnumerable<Vector<double>>> clusters)
    {
        var state = this;
        var sum = 0.0;
        var d = Mean.Count;
        foreach (var cluster in clusters)
        {
            state = state with { Mean = Mean, Precision = Precision };
            foreach (var x in cluster)
            {
                var degrees = state.Degrees - d + 1;
                var shape = state.Scale * ((state.Precision + 1) / (state.Precision * degrees));
                sum += SpecialFunctions.GammaLn((degrees + d) / 2) - SpecialFunctions.GammaLn(degrees / 2)
                    - (0.5 * d * Math.Log(degrees * Math.PI))
                    - (0.5 * shape.Cholesky().DeterminantLn)
                    - (0.5 * (degrees + d) * Math.Log(1 + ((x - state.Mean) * shape.Solve(x - state.Mean) / degrees)));
                state = state.Given(x);
            }
        }

        return sum;
    }
}
