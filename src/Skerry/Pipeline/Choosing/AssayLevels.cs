using MathNet.Numerics.Statistics;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>The typical sizes in a table of counts or intensities, with negative values taken as zero.</summary>
internal static class AssayLevels
{
    /// <summary>The median of a larger table is taken from some of its cells.</summary>
    private const int MostCells = 400_000;

    private const int MostRows = 400;

    /// <returns>The median of the samples' means, and the median cell of those above the table's floor, at that depth if asked.</returns>
    public static (double Depth, double Level) Of(Study study, bool evenDepth)
    {
        var samples = study.SampleMoments(floor: 0);
        var depth = ArrayStatistics.MedianInplace(Array.FindAll(samples.Mean, mean => mean > 0));
        var floor = samples.Least.Where(double.IsFinite).Min();
        var rows = Subsample.Rows(samples.Mean.Length, Math.Max(MostRows, MostCells / study.Numeric.Length));
        var columns = Spread.Of(study.Numeric, MostCells / rows.Length);
        var cells = study.Table.Store;
        List<double> above = [];
        foreach (var i in rows)
        {
            foreach (var j in columns)
            {
                // The floor was found in single precision.
                var cell = cells.At(i, j);
                if ((float)cell > (float)floor)
                {
                    above.Add(evenDepth ? cell * depth / samples.Mean[i] : cell);
                }
            }
        }

        return (depth, above.Count > 0 ? ArrayStatistics.MedianInplace(above.ToArray()) : depth);
    }
}
