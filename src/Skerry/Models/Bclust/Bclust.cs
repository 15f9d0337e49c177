using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Models.Bclust;

namespace Skerry;

/// <summary>
/// Spike-and-slab agglomerative clustering (Partovi Nia and Davison, 2012), for few samples and many variables. Replicate r of individual
/// t in cluster c has y = mu + delta_v gamma_vc theta_vc + eta_vct + eps_vctr on variable v: an effect theta appears only where both the
/// variable (chance q) and the cluster (chance p) are active. Each step makes the merge that gives the highest posterior.
/// </summary>
public static class Bclust
{
    /// <summary>Builds the tree and cuts it.</summary>
    /// <exception cref="SkerryException">The options or the table cannot be used, or the machine cannot do the job.</exception>
    public static BclustResult Fit(
        Table table, BclustOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        (BclustResult)Engine.Fit(table, options ?? new BclustOptions(), progress, cancellation);

    /// <summary>
    /// Gives the probability that each new sample belongs to each known class, or to none, under equal prior probabilities.
    /// </summary>
    /// <param name="training">The samples of known class.</param>
    /// <param name="classes">The name of their annotation that holds the classes. Samples without one are left out.</param>
    /// <param name="samples">The new samples. Variables are matched by name, and rows are grouped if the replicates' annotation is
    /// there.</param>
    /// <param name="options">The preparation and the model; what concerns the tree is not used.</param>
    /// <param name="progress">Told how far the work has come.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <exception cref="SkerryException">The options or a table cannot be used, or the machine cannot do the job.</exception>
    public static Discrimination Discriminate(
        Table training, string classes, Table samples, BclustOptions? options = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(classes);
        ArgumentNullException.ThrowIfNull(samples);
        var job = Job.Prepare(training, (options ?? new BclustOptions()) with { Clusters = null });
        return Machine.Run(job.Options.Device, job.Options.Threads,
            machine => Discriminator.Run(new FitContext(job, machine, progress, cancellation), classes, samples));
    }
}
