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
    /// <summary>Thins the counts of each deeper sample at random to about this total, as if it had been sequenced no further.</summary>
    public double? Rarefy { get; init; }

    /// <summary>Smaller values are raised to this.</summary>
    public double? Floor { get; init; }

    /// <summary>Larger values are lowered to this.</summary>
    public double? Ceiling { get; init; }

    /// <summary>Scales each sample to have this mean, which evens out the depth of sequencing.</summary>
    public double? Depth { get; init; }

    /// <summary>Is added to every value, so that small ones do not dominate after a log.</summary>
    public double? Shift { get; init; }

    /// <summary>Takes logs to base 2.</summary>
    public bool Log2 { get; init; }

    /// <summary>Gives each sample mean 0.</summary>
    public bool CenterSamples { get; init; }

    /// <summary>Gives each sample mean 0 and standard deviation 1.</summary>
    public bool NormalizeSamples { get; init; }

    /// <summary>The name of an annotation with known batches. Each batch's mean of each variable is moved to the whole table's.</summary>
    public string? Batch { get; init; }

    /// <summary>Keeps only this many variables, those of largest variance.</summary>
    public int? TopVariables { get; init; }

    /// <summary>By default the median for bclust, and nothing for the other models.</summary>
    public Centering? Center { get; init; }

    /// <summary>Gives each variable standard deviation 1.</summary>
    public bool Scale { get; init; }

    /// <summary>
    /// Shrinks each sample whose root mean square exceeds this down to it, so that a few extreme samples cannot steer the fit.
    /// </summary>
    public double? CapLength { get; init; }

    /// <summary>
    /// Takes the steps, and any principal components, in single precision on the device. Tables that are held in single precision or as
    /// sparse matrices, and those with a <see cref="Batch"/>, always are.
    /// </summary>
    public bool SinglePrecision { get; init; }

    internal void Validate()
    {
        Require.Positive(Rarefy, "--rarefy");
        Require.Finite(Floor, "--floor");
        Require.Finite(Ceiling, "--ceiling");
        Require.That(!(Floor >= Ceiling), "--floor must be below --ceiling.");
        Require.Positive(Depth, "--depth");
        Require.Finite(Shift, "--shift");
        Require.Positive(CapLength, "--cap-length");
        Require.AtLeast(TopVariables, 1, "--top-variables");
    }
}
