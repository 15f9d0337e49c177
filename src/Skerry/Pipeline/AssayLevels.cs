using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Skerry.Pipeline;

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
        var means = new double[table.SampleCount];
        var floor = double.MaxValue;
        for (var i = 0; i < means.Length; i++)
        {
            var row = table.Row(i);
            var sum = 0.0;
            var count = 0;
            foreach (var j in columns)
            {
                if (!double.IsNaN(row[j]))
                {
                    sum = sum + Math.Max(row[j], 0);
                    count = count + 1;
                    floor = Math.Min(floor, row[j]);
                }
            }

            means[i] = sum / count;
        }

        var depth = means.Where(mean => mean > 0).Median();
        var above = new List<double>();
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
