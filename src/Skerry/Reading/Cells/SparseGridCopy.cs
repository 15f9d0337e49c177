using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>Makes the store of a grid that has <see cref="SparseSlots"/>: one pass counts the entries, and one places them.</summary>
internal sealed class SparseGridCopy
{
    private readonly Grid grid;
    private readonly int[] rows;
    private readonly int[] columns;

    /// <summary>Each of the grid's columns among the columns of data; -1 for the others.</summary>
    private readonly int[] dataColumnOf;

    // The entries of the row in hand.
    private readonly int[] positions;
    private readonly float[] values;

    /// <param name="grid">The source.</param>
    /// <param name="rows">Its rows of data, ascending.</param>
    /// <param name="columns">Its columns of data, ascending.</param>
    public SparseGridCopy(Grid grid, int[] rows, int[] columns)
    {
        this.grid = grid;
        this.rows = rows;
        this.columns = columns;
        positions = new int[columns.Length];
        values = new float[columns.Length];
        dataColumnOf = new int[grid.Width];
        Array.Fill(dataColumnOf, -1);
        for (var j = 0; j < columns.Length; j++)
        {
            dataColumnOf[columns[j]] = j;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseCells ToStore(bool inRows)
    {
        var samples = inRows ? rows.Length : columns.Length;
        var rowStarts = new int[samples + 1];
        for (var i = 0; i < rows.Length; i++)
        {
            foreach (var j in positions.AsSpan(0, Gather(rows[i])))
            {
                rowStarts[(inRows ? i : j) + 1]++;
            }
        }

        for (var sample = 0; sample < samples; sample++)
        {
            var end = (long)rowStarts[sample] + rowStarts[sample + 1];
            rowStarts[sample + 1] = end <= Limits.Cells ? (int)end : throw Limits.Exceeded("The table", Limits.Cells, "stored value");
        }

        var variables = LargeArray.Uninitialized<int>(rowStarts[samples]);
        var cells = LargeArray.Uninitialized<float>(rowStarts[samples]);
        var nextPlaces = rowStarts[..samples];
        for (var i = 0; i < rows.Length; i++)
        {
            var count = Gather(rows[i]);
            for (var k = 0; k < count; k++)
            {
                var place = nextPlaces[inRows ? i : positions[k]]++;
                variables[place] = inRows ? positions[k] : i;
                cells[place] = values[k];
            }
        }

        return new SparseCells(rowStarts, variables, cells, samples, inRows ? columns.Length : rows.Length);
    }

    /// <summary>Takes a row in hand, and returns the number of its entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gather(int row)
    {
        var singles = grid.Singles!;
        var count = 0;
        var inDouble = grid.IsSingle(row) ? singles.FirstColumn : grid.Width;
        for (var column = 0; column < inDouble; column++)
        {
            Take(column, (float)grid[row, column], ref count);
        }

        if (grid.IsSingle(row))
        {
            // An exact column has an entry in every slot, since it is NaN there.
            var kept = singles.Sparse!.Positions(grid.Slot(row));
            var cells = singles.Sparse.Values(grid.Slot(row));
            for (var k = 0; k < kept.Length; k++)
            {
                var column = singles.FirstColumn + kept[k];
                Take(column, float.IsNaN(cells[k]) ? (float)grid[row, column] : cells[k], ref count);
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int column, float value, ref int count)
    {
        if (dataColumnOf[column] >= 0 && value != 0)
        {
            positions[count] = dataColumnOf[column];
            values[count++] = value;
        }
    }
}
