using Skerry.Fitting;

namespace Skerry;

/// <summary>
/// The mixture of Medrano-Soto, Christen and Collado-Vides (2005) for tables of continuous, categorical and count columns. Within a group
/// the columns are independent, each with the family that its <see cref="Variable.Type"/> names. Groups are alive or dormant, so that
/// one run gives the posterior of their number.
/// </summary>
public static class BClass
{
    /// <summary>Clusters the samples of a mixed table.</summary>
    /// <exception cref="SkerryException">The table or the options cannot be used.</exception>
    public static BClassResult Fit(
        Table table, BClassOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        (BClassResult)Engine.Fit(table, options ?? new BClassOptions(), progress, cancellation);
}
