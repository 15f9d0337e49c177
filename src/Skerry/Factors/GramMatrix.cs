using System.Runtime.CompilerServices;
using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Factors;

/// <summary>Z Z' for a table with fewer rows than columns, otherwise Z'Z: the smaller of two matrices with the same eigenvalues.</summary>
internal static class GramMatrix
{
    private const int Panel = GramKernel.Panel;

    /// <summary>How much of the longer side goes into one launch: two panels of this depth stay in a core's cache.</summary>
    private const int SliceDepth = 256;

    public static bool IsOfSamples(Residuals residuals) => residuals.Rows < residuals.Columns;

    /// <summary>The whole symmetric matrix, row by row.</summary>
    public static double[] Of(Residuals residuals, Backend backend, WorkerPool pool)
    {
        var size = Math.Min(residuals.Rows, residuals.Columns);
        var length = Math.Max(residuals.Rows, residuals.Columns);
        var panels = (size + Panel - 1) / Panel;
        var blocks = GramKernel.BlockOf(panels, 0);
        var slice = new double[panels * Panel * Math.Min(SliceDepth, length)];
        using var input = backend.Allocate(slice.Length);
        using var sums = backend.Allocate((long)blocks * GramKernel.BlockLength);
        using var unused = backend.Allocate(0);
        for (var first = 0; first < length; first += SliceDepth)
        {
            var depth = Math.Min(SliceDepth, length - first);
            pool.For(panels, panel => Pack(residuals, panel * Panel, first, slice.AsSpan(panel * depth * Panel, depth * Panel)));
            input.Write(0, slice);
            backend.Run(new GramKernel(depth, backend.TeamSize(GramKernel.UsefulWorkers)), blocks, input, unused, sums);
        }

        return Unpack(sums, size, panels);
    }

    // The last panel's spare columns hold leftovers, which reach only sums that are never read.
    private static void Pack(Residuals residuals, int firstColumn, int firstRow, Span<double> panel)
    {
        var depth = panel.Length / Panel;
        var width = Math.Min(Panel, Math.Min(residuals.Rows, residuals.Columns) - firstColumn);
        if (IsOfSamples(residuals))
        {
            for (var column = 0; column < width; column++)
            {
                residuals.Copy(firstColumn + column, firstRow, depth, panel[column..], Panel);
            }
        }
        else
        {
            for (var row = 0; row < depth; row++)
            {
                residuals.Copy(firstRow + row, firstColumn, width, panel[(row * Panel)..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Unpack(Slab sums, int size, int panels)
    {
        var matrix = new double[size * size];
        var strip = new double[panels * GramKernel.BlockLength];
        for (var panel = 0; panel < panels; panel++)
        {
            sums.Read(GramKernel.BlockOf(panel, 0) * GramKernel.BlockLength, strip.AsSpan(0, (panel + 1) * GramKernel.BlockLength));
            for (var i = panel * Panel; i < Math.Min(size, (panel + 1) * Panel); i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    matrix[(i * size) + j] = matrix[(j * size) + i] =
                        strip[(j / Panel * GramKernel.BlockLength) + (i % Panel * Panel) + (j % Panel)];
                }
            }
        }

        return matrix;
    }
}

/// <summary>Two panels, the second not full.</summary>
internal sealed class GramCheck : IKernelCheck
{
    public string Name => "gram matrix";

    public double[] Run(Backend backend)
    {
        const int Rows = GramKernel.Panel + 3;
        const int Columns = GramKernel.Panel + 1;
        var stream = new RandomKey(1).Stream(0);
        var cells = new double[Rows, Columns];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            cells[cell / Columns, cell % Columns] = stream.Normal();
        }

        using var pool = new WorkerPool(1);
        return GramMatrix.Of(Pca.Centred(new Table(cells)), backend, pool);
    }
}
