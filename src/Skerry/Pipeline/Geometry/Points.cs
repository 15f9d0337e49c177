using Skerry.Factors;
using Skerry.Kernels;

namespace Skerry.Pipeline;

/// <summary>Samples as points in a few dimensions, such as their scores on principal components. No coordinate is missing.</summary>
/// <param name="cells">Row-major.</param>
/// <param name="dimension">The length of a row.</param>
internal sealed class Points(double[] cells, int dimension)
{
    private double[]? scatter;

    public double[] Cells => cells;

    public int Dimension => dimension;

    public int Count => cells.Length / dimension;

    /// <summary>The sum of x x' over the points, row-major.</summary>
    public double[] Scatter => scatter ??= SumOuterProducts();

    /// <summary>The mean square of a coordinate, which for centred points is their mean variance.</summary>
    public double MeanSquare => Vectors.SumOfSquares(cells) / cells.Length;

    public ReadOnlySpan<double> this[int point] => cells.AsSpan(point * dimension, dimension);

    public static double SquaredDistance(ReadOnlySpan<double> from, ReadOnlySpan<double> to) =>
        Math.Pow(Vectors.Distance(from, to), 2);

    public Points Rows(IReadOnlyList<int> rows)
    {
        var chosen = new double[rows.Count * dimension];
        for (var r = 0; r < rows.Count; r++)
        {
            this[rows[r]].CopyTo(chosen.AsSpan(r * dimension));
        }

        return new Points(chosen, dimension);
    }

    /// <summary>The rows to search, without any that repeats an earlier one: copies of a sample would pass for a tight group.</summary>
    public int[] DistinctRows() => [.. Subsample.Rows(Count, Subsample.MostSearched).DistinctBy(Fingerprint)];

    /// <summary>The same points in their first few dimensions.</summary>
    public Points Leading(int count)
    {
        if (count >= dimension)
        {
            return this;
        }

        var leading = new double[Count * count];
        for (var i = 0; i < Count; i++)
        {
            this[i][..count].CopyTo(leading.AsSpan(i * count));
        }

        return new Points(leading, count);
    }

    /// <summary>Multiplies each dimension by its factor.</summary>
    public Points ScaleDimensions(double[] factors)
    {
        var scaled = new double[cells.Length];
        for (var i = 0; i < Count; i++)
        {
            Vectors.Multiply(this[i], factors.AsSpan(0, dimension), scaled.AsSpan(i * dimension, dimension));
        }

        return new Points(scaled, dimension);
    }

    /// <summary>Multiplies each point by its factor.</summary>
    public Points ScalePoints(Func<int, double> factorOf)
    {
        var scaled = new double[cells.Length];
        for (var i = 0; i < Count; i++)
        {
            Vectors.Multiply(this[i], factorOf(i), scaled.AsSpan(i * dimension, dimension));
        }

        return new Points(scaled, dimension);
    }

    /// <summary>Centred points' coordinates on their first principal axes.</summary>
    public Points OnMainAxes(int count, WorkerPool pool)
    {
        var axes = Eigenpairs.Leading([.. Scatter], dimension, Math.Min(count, dimension), pool).Vectors;
        var scores = Enumerable.Range(0, Count).SelectMany(i => axes.Select(axis => Vectors.Dot(this[i], axis)));
        return new Points([.. scores], axes.Length);
    }

    /// <summary>The same points with their mean at the origin.</summary>
    public Points Centred()
    {
        var mean = new double[dimension];
        for (var i = 0; i < Count; i++)
        {
            Vectors.MultiplyAdd(this[i], 1.0 / Count, mean, mean);
        }

        var centred = new double[cells.Length];
        for (var i = 0; i < Count; i++)
        {
            Vectors.Subtract(this[i], mean, centred.AsSpan(i * dimension, dimension));
        }

        return new Points(centred, dimension);
    }

    /// <summary>The first coordinate and a sum with unequal weights, which only equal points share.</summary>
    private (double, double) Fingerprint(int row)
    {
        var point = this[row];
        var sum = 0.0;
        for (var a = 0; a < point.Length; a++)
        {
            sum += point[a] / (a + Math.PI);
        }

        return (point[0], sum);
    }

    private double[] SumOuterProducts()
    {
        var columns = new double[cells.Length];
        var count = Count;
        for (var i = 0; i < count; i++)
        {
            for (var a = 0; a < dimension; a++)
            {
                columns[(a * count) + i] = cells[(i * dimension) + a];
            }
        }

        var sums = new double[dimension * dimension];
        for (var a = 0; a < dimension; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                var sum = Vectors.Dot(columns.AsSpan(a * count, count), columns.AsSpan(b * count, count));
                sums[(a * dimension) + b] = sum;
                sums[(b * dimension) + a] = sum;
            }
        }

        return sums;
    }
}
