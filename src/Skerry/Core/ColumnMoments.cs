using System.Runtime.CompilerServices;

namespace Skerry.Core;

/// <summary>
/// Each column's count, mean and variance over the cells that are not missing. A constant column's variance is exactly 0.
/// </summary>
internal sealed record ColumnMoments(int[] Count, double[] Mean, double[] Variance)
{
    public static ColumnMoments Of(Table table) => Of(table.Cells, table.VariableCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ColumnMoments Of(double[] cells, int columns)
    {
        // Sums are taken about each column's first value, which keeps them exact for a constant and accurate far from zero.
        var count = new int[columns];
        var origin = new double[columns];
        var sum = new double[columns];
        var squares = new double[columns];
        for (var start = 0; start < cells.Length; start += columns)
        {
            for (var j = 0; j < columns; j++)
            {
                var cell = cells[start + j];
                if (!double.IsNaN(cell))
                {
                    if (count[j]++ == 0)
                    {
                        origin[j] = cell;
                    }

                    var offset = cell - origin[j];
                    sum[j] += offset;
                    squares[j] += offset * offset;
                }
            }
        }

        for (var j = 0; j < columns; j++)
        {
            squares[j] = count[j] > 1 ? (squares[j] - (sum[j] * sum[j] / count[j])) / (count[j] - 1) : 0;
            origin[j] += count[j] > 0 ? sum[j] / count[j] : 0;
        }

        return new ColumnMoments(count, origin, squares);
    }
}
