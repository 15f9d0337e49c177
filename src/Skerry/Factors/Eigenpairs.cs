using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Skerry.Kernels;

namespace Skerry.Factors;

/// <summary>The largest eigenvalues of a symmetric matrix, falling, and their unit eigenvectors.</summary>
internal sealed record Eigenpairs(double[] Values, double[][] Vectors)
{
    /// <summary>A pair has converged when |A v - lambda v| is below this share of the largest eigenvalue.</summary>
    private const double Tolerance = 1e-13;

    private const int RowsPerJob = 64;

    /// <summary>Lanczos' method with full reorthogonalisation, for a positive semi-definite matrix; a small one is solved whole.</summary>
    public static Eigenpairs Leading(double[] matrix, int size, int count, WorkerPool pool)
    {
        var checkAt = (3 * count) + 30;
        if (size <= checkAt)
        {
            return Dense(matrix, size, count);
        }

        var stream = new RandomKey(0).Stream(0);
        var negligible = 1e-15 * Enumerable.Range(0, size).Sum(i => matrix[(i * size) + i]);
        List<double[]> basis = [];
        List<double> diagonal = [];
        List<double> offDiagonal = [];
        var next = new double[size];
        var norm = 0.0;
        while (true)
        {
            if (norm <= negligible)
            {
                // The first vector; or the basis spans an invariant subspace, and what is left needs a start of its own.
                next = [.. next.Select(_ => stream.Normal())];
                norm = Orthogonalise(next, basis);
            }

            TensorPrimitives.Divide(next, norm, next);
            basis.Add(next);
            next = Multiply(matrix, next, pool);
            diagonal.Add(TensorPrimitives.Dot<double>(next, basis[^1]));
            norm = Orthogonalise(next, basis);
            offDiagonal.Add(norm);
            if (basis.Count == checkAt)
            {
                var ritz = Tridiagonal(diagonal, offDiagonal, count);
                if (checkAt == size || ritz.Vectors.All(vector => Math.Abs(norm * vector[^1]) <= Tolerance * ritz.Values[0]))
                {
                    return ritz with { Vectors = [.. ritz.Vectors.Select(weights => Combine(basis, weights))] };
                }

                checkAt = Math.Min(size, checkAt * 3 / 2);
            }
        }
    }

    public static Eigenpairs Dense(double[] matrix, int size, int count)
    {
        var rising = new DenseMatrix(size, size, matrix).Evd(Symmetricity.Symmetric);
        var leading = Enumerable.Range(1, count).Select(rank => size - rank).ToList();
        return new Eigenpairs(
            [.. leading.Select(i => rising.EigenValues[i].Real)], [.. leading.Select(i => rising.EigenVectors.Column(i).ToArray())]);
    }

    private static Eigenpairs Tridiagonal(List<double> diagonal, List<double> offDiagonal, int count)
    {
        var size = diagonal.Count;
        var matrix = new double[size * size];
        for (var i = 0; i < size; i++)
        {
            matrix[(i * size) + i] = diagonal[i];
            if (i > 0)
            {
                matrix[(i * size) + i - 1] = matrix[((i - 1) * size) + i] = offDiagonal[i - 1];
            }
        }

        return Dense(matrix, size, count);
    }

    private static double[] Multiply(double[] matrix, double[] vector, WorkerPool pool)
    {
        var size = vector.Length;
        var product = new double[size];
        pool.For((size + RowsPerJob - 1) / RowsPerJob, job =>
        {
            for (var i = job * RowsPerJob; i < Math.Min(size, (job + 1) * RowsPerJob); i++)
            {
                product[i] = TensorPrimitives.Dot<double>(matrix.AsSpan(i * size, size), vector);
            }
        });
        return product;
    }

    /// <summary>Gram-Schmidt, twice, which is enough to reach rounding error. Returns the length of what is left.</summary>
    private static double Orthogonalise(double[] vector, List<double[]> basis)
    {
        foreach (var other in basis.Concat(basis))
        {
            TensorPrimitives.MultiplyAdd(other, -TensorPrimitives.Dot<double>(vector, other), vector, vector);
        }

        return Math.Sqrt(TensorPrimitives.Dot<double>(vector, vector));
    }

    private static double[] Combine(List<double[]> basis, double[] weights)
    {
        var sum = new double[basis[0].Length];
        for (var i = 0; i < weights.Length; i++)
        {
            TensorPrimitives.MultiplyAdd(basis[i], weights[i], sum, sum);
        }

        return sum;
    }
}
