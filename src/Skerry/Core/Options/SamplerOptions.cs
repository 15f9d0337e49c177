using System.Text.Json.Serialization;
using Skerry.Kernels;

namespace Skerry;

/// <summary>The options of every model that is fitted by Markov chain Monte Carlo.</summary>
public abstract record SamplerOptions : FitOptions
{
    private protected SamplerOptions()
    {
    }

    /// <summary>How many chains to run.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>The first chain's number. A chain's draws depend on its number alone, so chains can be run apart and combined.</summary>
    public int ChainId { get; init; } = 1;

    /// <summary>The sweeps that are thrown away, during which the tempering ladder adapts.</summary>
    public int? BurnIn { get; init; }

    /// <summary>The sweeps after burn-in; with a <see cref="Precision"/>, the most that may be run.</summary>
    public int? Sweeps { get; init; }

    /// <summary>
    /// Stops sampling once, in every chain, the Monte Carlo error of the mean of each label-free quantity is at most this share of its
    /// posterior standard deviation. Large tables have one by default, unless <see cref="Sweeps"/> is given.
    /// </summary>
    public double? Precision { get; init; }

    /// <summary>
    /// Keeps every Thin-th sweep; by default the least power of two that keeps at most 1,000 to 5,000 draws a chain, by their size.
    /// </summary>
    public int? Thin { get; init; }

    /// <summary>The rungs of each chain's tempering ladder; 1 is no tempering.</summary>
    public int? Temperatures { get; init; }

    /// <summary>
    /// The time between checkpoints of a fit into a run folder; by default 10 seconds, or longer if they are slow to write.
    /// </summary>
    [JsonIgnore]
    public TimeSpan? CheckpointInterval { get; init; }

    /// <summary>The chains of a combined run whose numbers have gaps.</summary>
    [JsonInclude]
    internal IReadOnlyList<int>? ChainList { get; init; }

    internal IReadOnlyList<int> ChainNumbers => ChainList ?? [.. Enumerable.Range(ChainId, Chains)];

    /// <summary>Whether each number of clusters in a range is a run of its own, so that runs of different K can be combined.</summary>
    internal virtual bool SplitsByClusters => false;

    internal override void Validate()
    {
        base.Validate();
        Require.Within(Chains, 1, 1024, "--chains");
        Require.Within(ChainId, 1, RandomKey.MostChains - Chains + 1, "--chain-id");
        Require.Within(BurnIn, 0, 1_000_000_000, "--burn-in");
        Require.Within(Sweeps, 1, 1_000_000_000, "--sweeps");
        Require.Within(Precision, 0.001, 0.5, "--precision");
        Require.AtLeast(Thin, 1, "--thin");
        Require.Within(Temperatures, 1, RandomKey.MostRungs, "--temperatures");
        Require.That(!(Clusters?.Max > byte.MaxValue), $"--clusters can be at most {byte.MaxValue} for this model.");
        Require.AtLeast(CheckpointInterval?.TotalSeconds, 0, "--checkpoint-every");
    }

    internal override FitOptions WithDefaults(Table prepared)
    {
        var (burnIn, sweeps, temperatures) = DefaultLength(prepared);
        Require.That(!(Thin > (Sweeps ?? sweeps)), $"--thin {Thin} would keep none of the {Sweeps ?? sweeps} sweeps.");
        return this with
        {
            BurnIn = BurnIn ?? burnIn,
            Sweeps = Sweeps ?? sweeps,
            Precision = Precision ?? (Sweeps is null ? DefaultPrecision(prepared) : null),
            Temperatures = Temperatures ?? temperatures,
        };
    }

    /// <summary>
    /// The model's defaults for a table. They may not depend on <see cref="FitOptions.Clusters"/>, the chains or the sweeps.
    /// </summary>
    internal virtual (int BurnIn, int Sweeps, int Temperatures) DefaultLength(Table prepared) => (1000, 2000, 1);

    /// <summary>Null if the model runs all its default sweeps on this table.</summary>
    internal virtual double? DefaultPrecision(Table prepared) => null;
}
