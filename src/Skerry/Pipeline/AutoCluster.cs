using Skerry.Fitting;
using Skerry.Pipeline;

namespace Skerry;

/// <summary>Chooses the preparation, the model, its priors and the number of clusters from the data alone.</summary>
public static class AutoCluster
{
    /// <summary>
    /// Clusters a table. The result's <see cref="ClusteringResult.Notes"/> say what was chosen and why, and its
    /// <see cref="ClusteringResult.Options"/> are those that give the same result through the model itself.
    /// </summary>
    /// <exception cref="SkerryException">The options, the data or the device cannot be used.</exception>
    public static SamplerResult Fit(
        Table table, ClusterOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new ClusterOptions();
        return (SamplerResult)Engine.Open(
            table, options, study => Engine.Run(Planner.JobFor(study, options), study.Machine, null, progress), cancellation);
    }
}
