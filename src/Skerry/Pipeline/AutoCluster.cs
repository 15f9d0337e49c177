using Skerry.Fitting;
using Skerry.Pipeline;

namespace Skerry;

/// <summary>What the caller insists on in <see cref="AutoCluster"/>. Everything that is left alone is chosen from the data.</summary>
public sealed record ClusterOptions : SamplerOptions
{
    internal override (FitOptions Options, IReadOnlyList<string> Reasons) Choose(Table table, CancellationToken cancellation) =>
        Planner.Plan(table, this, cancellation);

    internal override (int BurnIn, int Sweeps, int Temperatures) DefaultLength(Table prepared) => throw NotAModel();

    internal override ClusteringResult Fit(FitContext context) => throw NotAModel();

    /// <summary>A model's options with what the caller asked for.</summary>
    internal T Fill<T>(T model)
        where T : SamplerOptions => model with
        {
            Clusters = Clusters ?? model.Clusters,
            Seed = Seed,
            Truth = Truth,
            Threads = Threads,
            Device = Device,
            Chains = Chains,
            ChainId = ChainId,
            BurnIn = BurnIn,
            Sweeps = Sweeps,
            Thin = Thin ?? (Sweeps is null ? model.Thin : null),
            Temperatures = Temperatures ?? model.Temperatures,
            CheckpointInterval = CheckpointInterval,
        };

    private static System.Diagnostics.UnreachableException NotAModel() => new("These options give way to a model's before any fit.");
}

/// <summary>Chooses the preparation, the model, its priors and the number of clusters from the data alone.</summary>
public static class AutoCluster
{
    /// <summary>
    /// Clusters a table. The result's <see cref="ClusteringResult.Notes"/> say what was chosen and why, and its
    /// <see cref="ClusteringResult.Options"/> are those that give the same result through the model itself.
    /// </summary>
    /// <exception cref="SkerryException">The options, the data or the device cannot be used.</exception>
    public static SamplerResult Fit(
        Table table, ClusterOptions? options = null, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        (SamplerResult)Engine.Fit(table, options ?? new ClusterOptions(), progress, cancellation);
}
