using Skerry.Fitting;

namespace Skerry;

/// <summary>
/// Bayesian clustering with variable selection (Liu, Zhang, Palumbo and Lawrence 2003): a Gaussian mixture on a table's leading factors,
/// which also chooses the factors that carry the clusters and a transformation for each.
/// </summary>
public static class Bcvs
{
    /// <summary>Clusters the samples of a table.</summary>
    /// <exception cref="SkerryException">The options or the table cannot be used.</exception>
    public static BcvsResult Fit(
        Table table, BcvsOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        (BcvsResult)Engine.Fit(table, options ?? new BcvsOptions(), progress, cancellation);
}
