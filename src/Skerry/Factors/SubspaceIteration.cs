using Skerry.Kernels;
using Skerry.Kernels.Algebra;
using Skerry.Preparing;

namespace Skerry.Factors;

/// <summary>
/// Randomised subspace iteration (Halko, Martinsson and Tropp 2011) on a back end: a basis Q is replaced by that of A'A Q, where A is
/// read a panel at a time. Several bases lie side by side, each with its own weights for the samples and the variables, so that one pass
/// over A serves them all.
/// </summary>
internal sealed class SubspaceIteration : IDisposable
{
    /// <summary>The rows whose products are summed in single precision, before the host adds the parts in double.</summary>
    private const int RowsPerSum = 100 * MatrixProduct.BlockRows;

    private readonly Backend backend;
    private readonly int variables;
    private readonly int bases;
    private readonly Slab transposes;
    private readonly Slab variableWeights;
    private Slab basis;
    private Slab next;

    /// <param name="backend">Where it runs.</param>
    /// <param name="start">A row for each variable, with the columns of all the bases.</param>
    /// <param name="width">The columns of one basis, a whole number of the widest lanes.</param>
    /// <param name="weights">For each basis, 1 or 0 for each variable.</param>
    public SubspaceIteration(Backend backend, float[] start, int width, float[][] weights)
    {
        this.backend = backend;
        variables = weights[0].Length;
        bases = weights.Length;
        Width = width;
        basis = backend.AllocateWords((long)MatrixProduct.PadRows(variables) * Pitch);
        next = backend.AllocateWords((long)MatrixProduct.PadRows(variables) * Pitch);
        transposes = backend.AllocateWords((long)Orthonormalization.PaddedRows(variables) * Pitch);
        variableWeights = backend.Borrow<float>(weights.SelectMany(row => row).ToArray());
        basis.WriteAs<float>(0, start);
        Orthonormalize();
    }

    public int Width { get; }

    private int Pitch => bases * Width;

    /// <summary>Runs C = A B or C += A B for so many matrices.</summary>
    public static void Multiply<TOrientation>(
        Backend backend, int rows, int columns, int depth, (Slab Buffer, Placement At) left, (Slab Buffer, Placement At) right,
        (Slab Buffer, Placement At) result, int matrices = 1, bool adds = false)
        where TOrientation : struct, IOrientation
    {
        var workers = backend.GroupSize(4 * Math.Min(columns, 96));
        var kernel = new MatrixProduct<TOrientation>(workers, rows, columns, depth, left.At, right.At, result.At, adds ? 1 : 0);
        backend.Launch(kernel, matrices * kernel.JobsPerMatrix, left.Buffer, right.Buffer, result.Buffer);
    }

    /// <summary>The rows' products with the columns of a matrix, in a buffer that is the caller's.</summary>
    public static Slab Project(PanelStream rows, Slab matrix, int columns)
    {
        var products = rows.Backend.AllocateWords((long)MatrixProduct.PadRows(rows.Samples) * columns);
        foreach (var (first, count) in rows.Panels())
        {
            Multiply<AsStored>(
                rows.Backend, count, columns, rows.Variables, (rows.Panel, new(0, rows.Pitch)), (matrix, new(0, columns)),
                (products, new(first * columns, columns)));
        }

        return products;
    }

    /// <summary>So many steps.</summary>
    /// <param name="rows">The matrix A.</param>
    /// <param name="steps">How many.</param>
    /// <param name="sampleWeights">A row for each basis with 1 or 0 for each sample; null to take them all.</param>
    /// <param name="pass">A pass over the rows' panels that does something else too; null for a plain one.</param>
    public void Advance(PanelStream rows, int steps, Slab? sampleWeights = null, IEnumerable<(int First, int Rows)>? pass = null)
    {
        using var products = backend.AllocateWords((long)MatrixProduct.PadRows(rows.MostRows) * Pitch);
        var panel = (rows.Panel, new Placement(0, rows.Pitch));
        var at = new Placement(0, Pitch);
        for (var step = 0; step < steps; step++)
        {
            foreach (var (first, count) in pass ?? rows.Panels())
            {
                Multiply<AsStored>(backend, count, Pitch, variables, panel, (basis, at), (products, at));
                Weigh(products, count, sampleWeights, new Placement(first, rows.Samples));
                Multiply<Transposed>(backend, variables, Pitch, count, panel, (products, at), (next, at), adds: first > 0);
            }

            (basis, next) = (next, basis);
            Orthonormalize();
        }
    }

    /// <summary>A Q, in a buffer that is the caller's. Samples of weight 0 get zeros.</summary>
    public Slab Project(PanelStream rows, Slab? sampleWeights = null)
    {
        var products = Project(rows, basis, Pitch);
        Weigh(products, rows.Samples, sampleWeights, new Placement(0, rows.Samples));
        return products;
    }

    /// <summary>For each basis, the eigenpairs of (A Q)' A Q, falling: the Rayleigh-Ritz step.</summary>
    public Eigenpairs[] Ritz(Slab products, int samples)
    {
        var size = MatrixProduct.PadRows(Width) * Width;
        var sums = new double[bases][];
        using var parts = backend.AllocateWords((long)size * bases);
        for (var first = 0; first < samples; first += RowsPerSum)
        {
            var rows = (products, new Placement(first * Pitch, Pitch, Width));
            Multiply<Transposed>(
                backend, Width, Width, Math.Min(RowsPerSum, samples - first), rows, rows, (parts, new(0, Width, size)), bases);
            var found = parts.ToArray<float>(size * bases);
            for (var b = 0; b < bases; b++)
            {
                sums[b] ??= new double[Width * Width];
                for (var e = 0; e < sums[b].Length; e++)
                {
                    sums[b][e] += found[(b * size) + e];
                }
            }
        }

        return Array.ConvertAll(sums, sum => Eigenpairs.Dense(sum, Width, Width));
    }

    /// <summary>Q U for each basis, side by side, in a buffer that is the caller's.</summary>
    public Slab Directions(double[][][] vectors, int columns) => Rotate(basis, variables, vectors, columns);

    /// <summary>
    /// Multiplies the part of each row that belongs to a basis by that basis's vectors, of which there are at most so many columns.
    /// </summary>
    public Slab Rotate(Slab matrix, int rows, double[][][] vectors, int columns)
    {
        var packed = new float[bases * Width * columns];
        for (var b = 0; b < bases; b++)
        {
            for (var column = 0; column < vectors[b].Length; column++)
            {
                for (var row = 0; row < Width; row++)
                {
                    packed[(((b * Width) + row) * columns) + column] = (float)vectors[b][column][row];
                }
            }
        }

        using var rotations = backend.Borrow<float>(packed);
        var result = backend.AllocateWords((long)MatrixProduct.PadRows(rows) * bases * columns);
        Multiply<AsStored>(
            backend, rows, columns, Width, (matrix, new(0, Pitch, Width)), (rotations, new(0, columns, Width * columns)),
            (result, new(0, bases * columns, columns)), bases);
        return result;
    }

    public void Dispose()
    {
        basis.Dispose();
        next.Dispose();
        transposes.Dispose();
        variableWeights.Dispose();
    }

    private void Orthonormalize() => backend.Launch(
        new Orthonormalization(backend.GroupSize(variables / 4), variables, Width, Pitch), bases, basis, transposes, variableWeights);

    private void Weigh(Slab products, int rows, Slab? weights, Placement at)
    {
        if (weights is not null)
        {
            var jobs = (rows + RowWeighting.RowsPerJob - 1) / RowWeighting.RowsPerJob;
            backend.Launch(new RowWeighting(backend.GroupSize(Pitch), rows, Width, bases, at), jobs, products, weights);
        }
    }
}
