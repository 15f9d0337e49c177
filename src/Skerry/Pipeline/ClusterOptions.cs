namespace Skerry;

/// <summary>What the caller insists on in <see cref="AutoCluster"/>. Everything that is left alone is chosen from the data.</summary>
public sealed record ClusterOptions : SamplerOptions
{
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
            Precision = Precision,
            Thin = Thin ?? (Sweeps is null ? model.Thin : null),
            Temperatures = Temperatures ?? model.Temperatures,
            CheckpointInterval = CheckpointInterval,
        };
}
