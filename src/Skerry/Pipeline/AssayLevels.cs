using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Skerry.Choosing;

/// <summary>The typical sizes in a table of counts or intensities, with negative values taken as zero.</summary>
internal static class AssayLevels
{
    /// <summary>The median of a larger table is taken from evenly spaced cells.</summary>
    private const int MostCells = 4_000_000;

    /// <returns>The median of the samples' means, and the median cell of those above the table's floor, at that depth if asked.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Depth, double Level) Of(Table table, bool evenDepth)
    {
        int[] columns = [.. Enumerable.Range(0, table.VariableCount).Where(j => table.Variables[j].IsNumeric)];
        var (means, floor) = (new double[table.SampleCount], double.MaxValue);
        for (var i = 0; i < means.Length; i++)
        {
            var row = table.Row(i);
            var (sum, count) = (0.0, 0);
            foreach (var j in columns)
            {
                if (!double.IsNaN(row[j]))
                {
                    (sum, count, floor) = (sum + Math.Max(row[j], 0), count + 1, Math.Min(floor, row[j]));
                }
            }

            means[i] = sum / count;
        }

        var (depth, above) = (means.Where(mean => mean > 0).Median(), new List<double>());
        var stride = 1 + (int)((long)columns.Length * means.Length / MostCells);
        for (var i = 0; i < means.Length; i++)
        {
            var row = table.Row(i);
            for (var c = i % stride; c < columns.Length; c += stride)
            {
                if (row[columns[c]] > Math.Max(floor, 0))
                {
                    above.Add(evenDepth ? row[columns[c]] * depth / means[i] : row[columns[c]]);
                }
            }
        }

        return (depth, above.Count > 0 ? ArrayStatistics.MedianInplace(above.ToArray()) : depth);
    }
}
