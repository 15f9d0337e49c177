using MathNet.Numerics.Statistics;

namespace Skerry.Models.Sparse;

/// <summary>Summaries that a minority of wild values cannot move.</summary>
internal static class Robust
{
    /// <summary>The median, and the median absolute deviation scaled to be a normal's standard deviation.</summary>
    public static (double Median, double Deviation) Spread(double[] values)
    {
        var median = values.Median();
        return (median, 1.4826 * values.Select(value => Math.Abs(value - median)).Median());
    }
}
