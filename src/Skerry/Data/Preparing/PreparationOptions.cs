namespace Skerry;

/// <summary>What is subtracted from each variable.</summary>
public enum Centering
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>Its mean.</summary>
    Mean,

    /// <summary>Its median.</summary>
    Median,
}

/// <summary>The steps before a fit, which apply in the order listed. In a mixed table they touch the continuous columns only.</summary>
public sealed record PreparationOptions
{
    /// <summary>Smaller values are raised to this.</summary>
    public double? Floor { get; init; }

    /// <summary>Larger values are lowered to this.</summary>
    public double? Ceiling { get; init; }

    /// <summary>Replaces counts by log2(1 + counts per 10,000 of the sample's total).</summary>
    public bool LogCounts { get; init; }

    /// <summary>Takes logs to base 2.</summary>
    public bool Log2 { get; init; }

    /// <summary>Gives each sample mean 0 and standard deviation 1.</summary>
    public bool NormalizeSamples { get; init; }

    /// <summary>Keeps only this many variables, those of largest variance.</summary>
    public int? TopVariables { get; init; }

    /// <summary>By default the median for bclust, and nothing for the other models.</summary>
    public Centering? Center { get; init; }

    /// <summary>Gives each variable standard deviation 1.</summary>
    public bool Scale { get; init; }

    /// <summary>Scales each sample to a root mean square of 1, so that distances between centred samples are correlations.</summary>
    public bool UnitLength { get; init; }

    internal void Validate()
    {
        Require.Finite(Floor, "--floor");
        Require.Finite(Ceiling, "--ceiling");
        Require.That(!(Floor >= Ceiling), "--floor must be below --ceiling.");
        Require.That(!(LogCounts && Log2), "--log-counts takes logs already: leave out --log2.");
        Require.AtLeast(TopVariables, 1, "--top-variables");
    }
}
