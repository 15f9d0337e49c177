using System.Numerics;
using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>Makes a store of some rows and columns of a grid. A large grid gives up its own array, so nothing is held twice.</summary>
/// <param name="grid">The source, which cannot be read afterwards.</param>
/// <param name="rows">Its rows of data, ascending.</param>
/// <param name="columns">Its columns of data, ascending.</param>
/// <param name="inRows">Whether the rows are the samples.</param>
/// <param name="threads">The most threads to use; null for one on each core.</param>
internal sealed class GridCells(Grid grid, int[] rows, int[] columns, bool inRows, int? threads)
{
    /// <summary>Rows taken together when transposing, so that each write fills whole cache lines.</summary>
    private const int TileRows = 16;

    /// <summary>The positions, among the columns of data, of those that <see cref="SingleRows"/> keeps exactly.</summary>
    private readonly int[] exactPositions =
        Array.FindAll(Array.ConvertAll(grid.Singles?.ExactColumns ?? [], column => Array.BinarySearch(columns, column)), at => at >= 0);

    private int Samples => inRows ? rows.Length : columns.Length;

    private int Variables => inRows ? columns.Length : rows.Length;

    private long Count => (long)rows.Length * columns.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFault(double cell) => !double.IsFinite(cell) && (double.IsInfinity(cell) || Grid.IsWord(cell));

    /// <summary>Whether any cell is a word or an infinity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HasFault(ReadOnlySpan<double> cells)
    {
        var k = 0;
        while (k + Vector<double>.Count <= cells.Length
            && Vector.LessThanAll(Vector.Abs(new Vector<double>(cells[k..])), new Vector<double>(double.PositiveInfinity)))
        {
            k += Vector<double>.Count;
        }

        while (k < cells.Length && !IsFault(cells[k]))
        {
            k++;
        }

        return k < cells.Length;
    }

    /// <summary>The first row with a word or an infinity among its data.</summary>
    public int? FirstFaultyRow()
    {
        var picked = new double[columns.Length];
        foreach (var row in rows)
        {
            if (HasFault(grid.IsSingle(row) ? PickExact(row, picked) : Pick(grid.Row(row), picked)))
            {
                return row;
            }
        }

        return null;
    }

    public CellStore ToStore(ReadLog log)
    {
        if (grid.Singles is not { } singles)
        {
            return ToDoubles();
        }

        if (!SingleWillDo())
        {
            log.Note("The table is large, so its values were rounded to about seven digits, except where that would blur them.");
            return ToDoubles();
        }

        log.Note(Precision.SingleNote);
        return singles.Sparse is null ? ToSingles(singles) : new SparseGridCopy(grid, rows, columns).ToStore(inRows);
    }

    private bool AreAdjacent() => columns[^1] - columns[0] == columns.Length - 1;

    private ReadOnlySpan<double> Pick(ReadOnlySpan<double> cells, Span<double> picked)
    {
        if (AreAdjacent())
        {
            return cells.Slice(columns[0], columns.Length);
        }

        for (var j = 0; j < columns.Length; j++)
        {
            picked[j] = cells[columns[j]];
        }

        return picked;
    }

    private ReadOnlySpan<double> PickExact(int row, Span<double> picked)
    {
        for (var k = 0; k < exactPositions.Length; k++)
        {
            picked[k] = grid[row, columns[exactPositions[k]]];
        }

        return picked[..exactPositions.Length];
    }

    /// <summary>Only the rows and columns that were kept in double precision are still in doubt.</summary>
    private bool SingleWillDo()
    {
        var picked = new double[columns.Length];
        var rounded = new float[Math.Max(rows.Length, columns.Length)];
        return Array.TrueForAll(rows, row => grid.IsSingle(row) || Precision.Narrow(Pick(grid.Row(row), picked), rounded))
            && Array.TrueForAll(exactPositions, j => Precision.Narrow(Array.ConvertAll(rows, row => grid[row, columns[j]]), rounded));
    }

    private DoubleCells ToDoubles()
    {
        Limits.RequireSize(rows.Length, columns.Length);
        if (Count > CellStore.SmallCells)
        {
            var bytesInCell = sizeof(double) + (grid.Singles is null ? sizeof(double) : sizeof(float));
            MemoryBudget.Require((double)bytesInCell * Count, "Reading this table, which needs double precision,", Limits.Advice);
        }

        var cells = LargeArray.Uninitialized<double>((int)Count);
        Parts.Run(rows.Length, Count, threads, (from, to) => CopyDoubles(from, to, cells));
        return new DoubleCells(cells, Samples, Variables);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyDoubles(int from, int to, double[] cells)
    {
        var width = columns.Length;
        var whole = new double[grid.Width];
        var tile = new double[inRows ? 0 : Math.Min(TileRows, to - from) * width];
        for (var top = from; top < to; top += TileRows)
        {
            var height = Math.Min(TileRows, to - top);
            for (var i = 0; i < height; i++)
            {
                var destination = inRows ? cells.AsSpan((top + i) * width, width) : tile.AsSpan(i * width, width);
                Pick(grid.Row(rows[top + i], whole), destination).CopyTo(destination);
            }

            for (var j = 0; !inRows && j < width; j++)
            {
                for (var i = 0; i < height; i++)
                {
                    cells[(j * rows.Length) + top + i] = tile[(i * width) + j];
                }
            }
        }
    }

    /// <summary>Closes the gaps that ids and skipped lines have left. Most often there are none, and no number moves.</summary>
    private SingleCells ToSingles(SingleRows singles)
    {
        var width = columns.Length;
        var values = FitsInPlace(singles) ? singles.Values : AnotherArray();
        var isOneRun = AreAdjacent() && columns[0] >= singles.FirstColumn;
        var whole = new double[grid.Width];
        var picked = new double[width];
        for (var i = 0; i < rows.Length; i++)
        {
            var destination = values.AsSpan(i * width, width);
            if (!isOneRun || !grid.IsSingle(rows[i]))
            {
                Precision.Narrow(Pick(grid.Row(rows[i], whole), picked), destination);
                continue;
            }

            var source = singles.Slot(grid.Slot(rows[i])).Slice(columns[0] - singles.FirstColumn, width);
            if (source != destination)
            {
                source.CopyTo(destination);
            }

            foreach (var j in exactPositions)
            {
                destination[j] = (float)grid[rows[i], columns[j]];
            }
        }

        return new SingleCells(values, Samples, Variables, byVariable: !inRows);
    }

    /// <summary>Whether moving the rows forward, in order, overwrites none that has yet to move.</summary>
    private bool FitsInPlace(SingleRows singles)
    {
        var fits = columns.Length <= singles.Stride && Count <= singles.Values.Length;
        for (var i = 0; fits && i < rows.Length; i++)
        {
            fits = !grid.IsSingle(rows[i]) || grid.Slot(rows[i]) >= i;
        }

        return fits;
    }

    private float[] AnotherArray()
    {
        MemoryBudget.Require(2.0 * sizeof(float) * Count, "Reading this table", Limits.Advice);
        return LargeArray.Uninitialized<float>((int)Count);
    }
}
