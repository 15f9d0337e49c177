using Skerry.Fitting;

namespace Skerry;

/// <summary>
/// A mixture of multivariate normals with conjugate priors and, if the data want one, a deviant cluster of large variance (Franzen 2006).
/// It suits tables of few variables, or a few principal components of a wide one.
/// </summary>
public static class Gaussian
{
    /// <summary>Fits the mixture by Gibbs sampling.</summary>
    /// <exception cref="SkerryException">The options, the data or the device cannot be used.</exception>
    public static GaussianResult Fit(
        Table table, GaussianOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        (GaussianResult)Engine.Fit(table, options ?? new GaussianOptions(), progress, cancellation);
}
