namespace Skerry;

/// <summary>What the caller insists on in <see cref="AutoCluster"/>. Everything that is left alone is chosen from the data.</summary>
public sealed record ClusterOptions : SamplerOptions
{
    /// <summary>How many resamples measure stability; 0 for none. By default 10 to 32, by the table's size.</summary>
    public int? Resamples { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Require.Within(Resamples, 0, 10_000, "--resamples");
    }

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
