using System.Text.Json.Serialization;

namespace Skerry;

/// <summary>The options that every model has. Whatever is left null is chosen from the data.</summary>
public abstract record FitOptions
{
    private protected FitOptions()
    {
    }

    /// <summary>How many clusters to report.</summary>
    public ClusterRange? Clusters { get; init; }

    /// <summary>The same data, options and seed give the same result at any thread count.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>What to do to the table before the fit.</summary>
    public PreparationOptions Preparation { get; init; } = new();

    /// <summary>The name of an annotation with known classes, to score the result against. The fit never sees it.</summary>
    public string? Truth { get; init; }

    /// <summary>How many threads to use; by default one for each core.</summary>
    [JsonIgnore]
    public int? Threads { get; init; }

    /// <summary>Where the hot loops run.</summary>
    [JsonIgnore]
    public Device Device { get; init; }

    internal string Model => ModelAttribute.Of(this).Name;

    /// <summary>The centring that applies when none is asked for.</summary>
    internal virtual Centering DefaultCenter => Centering.None;

    /// <summary>Whether the model tells column types apart. Other models get the numeric columns only.</summary>
    internal virtual bool TakesMixedColumns => false;

    /// <summary>Whether the model sees only principal components, so that the prepared table need never be whole.</summary>
    internal virtual bool TakesComponents => false;

    /// <summary>Refuses values that no data could make right.</summary>
    internal virtual void Validate()
    {
        Require.That(Clusters is not { } range || (range.Min >= 1 && range.Min <= range.Max),
            $"--clusters must be at least 1, and a range must run upwards; not {Clusters}.");
        Require.Within(Threads, 1, 4096, "--threads");
        Preparation.Validate();
    }

    /// <summary>
    /// These options with the defaults that depend on the data filled in. The result is what a run folder stores, so that a later
    /// release with other defaults resumes the same run. Runs of different K or chains must get the same defaults, to be combined.
    /// </summary>
    internal virtual FitOptions WithDefaults(Table prepared) => this;
}
