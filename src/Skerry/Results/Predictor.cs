namespace Skerry.Results;

/// <summary>
/// The part of a fitted model that classifies new samples. Its public properties are stored in model.json, and must keep their
/// names and meaning in every later release.
/// </summary>
internal abstract record Predictor
{
    /// <summary>Gives the probability of each reported cluster for one prepared sample, in which NaN is missing.</summary>
    /// <returns>Whether the sample fits none of the clusters.</returns>
    public abstract bool Predict(ReadOnlySpan<double> sample, Span<double> probabilities);

    /// <summary>Whether a sample is unlike the fitted ones in a way that the clusters cannot show.</summary>
    /// <param name="sample">As prepared.</param>
    /// <param name="excess">The factor by which the preparation shrank it to the capped length.</param>
    public virtual bool IsForeign(ReadOnlySpan<double> sample, double excess) => false;
}
