using Skerry.Fitting;

namespace Skerry;

/// <summary>
/// Lian's sparse Dirichlet-process mixture. Every variable has a baseline mean and variance, and each cluster shifts a few variables
/// away from their baselines. It finds the number of clusters, and which variables set each apart.
/// </summary>
public static class Sparse
{
    /// <summary>Fits the model to the numeric columns of a table.</summary>
    /// <exception cref="SkerryException">The options or the table cannot be used, or the device or memory will not do.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static SparseResult Fit(
        Table table, SparseOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        (SparseResult)Engine.Fit(table, options ?? new SparseOptions(), progress, cancellation);
}
