using MathNet.Numerics.Statistics;

namespace Skerry.Models.Bcvs;

/// <summary>One factor's way to the scale that the mixture is fitted on: a Box-Cox transformation or none, then standardising.</summary>
/// <param name="Lowest">The factor's lowest fitted value.</param>
/// <param name="Spread">Its standard deviation.</param>
/// <param name="Gap">The shifted lowest value, in standard deviations; null for no transformation.</param>
/// <param name="Power">alpha; 0 is the log.</param>
/// <param name="Mean">The mean after transforming.</param>
/// <param name="Deviation">The standard deviation after transforming.</param>
internal sealed record FactorScale(
    double Lowest, double Spread, double? Gap = null, double Power = 1, double Mean = 0, double Deviation = 1)
{
    /// <summary>m, in the factor's units.</summary>
    internal double Shift => Gap is { } gap ? (gap * Spread) - Lowest : 0;

    public static FactorScale Of(double[] values, double? gap = null, double power = 1)
    {
        var scale = new FactorScale(values.Min(), ArrayStatistics.StandardDeviation(values), gap, gap is null ? 1 : power);
        var (mean, deviation) = ArrayStatistics.MeanStandardDeviation(Array.ConvertAll(values, scale.Apply));
        return scale with { Mean = mean, Deviation = deviation };
    }

    /// <summary>Below the lowest fitted value, where a new sample may lie, the curve goes on as a straight line.</summary>
    public double Apply(double value)
    {
        var above = (value - Lowest) / Spread;
        if (Gap is { } gap)
        {
            var shifted = Math.Max(above, 0) + gap;
            above = (Power == 0 ? Math.Log(shifted) : Math.Pow(shifted, Power) / Power) + (Math.Min(above, 0) * Math.Pow(gap, Power - 1));
        }

        return (above - Mean) / Deviation;
    }

    /// <summary>The log of ratio (7) turned over, for one normal distribution: above 0 favours this transformation to none.</summary>
    public double LogBayesFactor(double[] values) =>
        ((Power - 1) * values.Sum(value => Math.Log(((value - Lowest) / Spread) + Gap!.Value))) - (values.Length * Math.Log(Deviation));
}
