using System.Runtime.CompilerServices;

namespace Skerry.Models.Gaussian;

/// <summary>
/// The factor L of a small covariance L L', on flat row-major arrays. It is called for every draw and every incomplete sample,
/// where a matrix library's objects would cost more than the arithmetic.
/// </summary>
internal readonly struct Cholesky
{
    private readonly double[] lower;

    /// <summary>Reads the lower triangle. A pivot that rounding has eaten is raised, and <see cref="IsPositive"/> says so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cholesky(ReadOnlySpan<double> matrix, int size)
    {
        lower = new double[size * size];
        Size = size;
        IsPositive = true;
        for (var a = 0; a < size; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                var rest = matrix[(a * size) + b];
                for (var c = 0; c < b; c++)
                {
                    rest -= lower[(a * size) + c] * lower[(b * size) + c];
                }

                var least = (1e-14 * Math.Abs(matrix[(a * size) + a])) + 1e-300;
                IsPositive &= b < a || rest > least;
                lower[(a * size) + b] = b < a ? rest / lower[(b * size) + b] : Math.Sqrt(Math.Max(rest, least));
            }

            HalfLogDeterminant += Math.Log(lower[(a * size) + a]);
        }
    }

    public int Size { get; }

    public bool IsPositive { get; }

    /// <summary>log |L|.</summary>
    public double HalfLogDeterminant { get; }

    public double this[int row, int column] => lower[(row * Size) + column];

    /// <summary>The columns of L^-1.</summary>
    public double[][] InverseColumns()
    {
        var columns = new double[Size][];
        for (var b = 0; b < Size; b++)
        {
            columns[b] = new double[Size];
            columns[b][b] = 1;
            Whiten(columns[b]);
        }

        return columns;
    }

    /// <summary>Replaces x by L^-1 x, and returns its squared length: the Mahalanobis distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Whiten(Span<double> x)
    {
        var distance = 0.0;
        for (var a = 0; a < Size; a++)
        {
            for (var b = 0; b < a; b++)
            {
                x[a] -= lower[(a * Size) + b] * x[b];
            }

            x[a] /= lower[(a * Size) + a];
            distance += x[a] * x[a];
        }

        return distance;
    }
}
