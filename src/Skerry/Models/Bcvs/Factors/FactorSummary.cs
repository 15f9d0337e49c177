namespace Skerry;

/// <summary>What BCVS found about one factor.</summary>
/// <param name="VarianceShare">Its share of the table's variance or, under correspondence analysis, of its inertia.</param>
/// <param name="Inclusion">The probability that it is informative about the clusters.</param>
public sealed record FactorSummary(double VarianceShare, double Inclusion)
{
    /// <summary>The probability that it is transformed.</summary>
    public double TransformProbability { get; init; }

    /// <summary>The median shift, in the factor's units, among the draws that transform it; null if none does.</summary>
    public double? Shift { get; init; }

    /// <summary>The median Box-Cox power among the same draws; 0 is the log.</summary>
    public double? Power { get; init; }
}
