namespace Skerry.Sampling;

/// <summary>Rao-Blackwellised probabilities: each sample's chance of each cluster given the parameters, averaged over draws.</summary>
/// <param name="Values">Row-major, samples by clusters. A sample with a row of NaN is left to the frequencies of its labels.</param>
/// <param name="Draws">How many were averaged.</param>
internal sealed record AveragedProbabilities(double[] Values, int Draws);
