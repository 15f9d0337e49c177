namespace Skerry.Choosing;

/// <summary>The mixture that wide tables get.</summary>
internal static class FactorMixture
{
    /// <summary>One covariance, which the prior expects to be a sphere holding half of the factors' variance; the clusters' means hold the rest.</summary>
    /// <param name="factors">How many principal components.</param>
    /// <param name="weight">How many samples that expectation is worth.</param>
    public static GaussianOptions Options(int factors, double weight) => new()
    {
        Factors = factors,
        Covariance = CovarianceForm.Shared,
        Deviant = DeviantCluster.No,
        Criterion = Criterion.Icl,
        ShrinkTo = PriorShape.Sphere,
        Prior = new GaussianPrior { Degrees = weight + factors + 1, Spread = 0.5, MeanPrecision = 0.02 },
        Starts = 160,
        Thin = 4,
    };
}
