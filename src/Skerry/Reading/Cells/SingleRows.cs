using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Skerry.Reading;

/// <summary>
/// The rows of a large grid in single precision, in the one array that becomes the table's. Each row has a numbered slot, so that
/// threads can fill them in any order. The few columns that need more, such as words and long ids, are kept exactly beside it.
/// </summary>
internal sealed class SingleRows
{
    private const int MostExactColumns = 64;

    /// <summary>Single precision holds every whole number up to this.</summary>
    private const double LargestWhole = 1 << 24;

    /// <summary>Up to this share of cells that are not zero, reading them as a sparse table takes less memory, even at its peak.</summary>
    private const double SparseUpTo = 0.2;

    /// <summary>An outgrown array this long is collected at once, so that it does not add to the peak.</summary>
    private const int CellsWorthCollecting = 1 << 22;

    private readonly int[] exactIndexOfColumn;
    private readonly List<double> exactCells = [];
    private readonly double[] scratch;
    private readonly float[] rounded;

    private SingleRows(int width, int[] exactColumns, int firstColumn, bool isSparse)
    {
        ExactColumns = exactColumns;
        FirstColumn = firstColumn;
        Stride = width - firstColumn;
        Sparse = isSparse ? new SparseSlots(Stride) : null;
        scratch = new double[width];
        rounded = new float[Stride];
        exactIndexOfColumn = new int[width];
        Array.Fill(exactIndexOfColumn, -1);
        for (var k = 0; k < exactColumns.Length; k++)
        {
            exactIndexOfColumn[exactColumns[k]] = k;
        }
    }

    /// <summary>Slot after slot; each cell is a finite number or NaN, and NaN in an exact column.</summary>
    public float[] Values { get; private set; } = [];

    /// <summary>Takes the place of <see cref="Values"/> in a table that is mostly zeros. Only one thread may fill it.</summary>
    public SparseSlots? Sparse { get; }

    public int[] ExactColumns { get; }

    /// <summary>The columns before this hold words, and have no place in a slot. The numbers then seldom have to be moved.</summary>
    public int FirstColumn { get; }

    /// <summary>The length of a slot.</summary>
    public int Stride { get; }

    public double this[int slot, int column] =>
        IsExact(column) ? ExactCells(slot)[exactIndexOfColumn[column]] : Cell(slot, column) is [var cell] ? cell : 0;

    /// <summary>How many rows <see cref="For"/> goes by. It is the same for a file and for its gzipped copy.</summary>
    public static int RowsLookedAt(int width, long singleFromCells) => (int)Math.Clamp(singleFromCells / 16 / width, 16, 10_000);

    /// <summary>Storage that suits a grid's first rows; null if they show that it needs double precision.</summary>
    public static SingleRows? For(Grid grid, int rows)
    {
        var (columns, delicateRows) = Survey(grid, rows);
        var exact = new SortedSet<int>(grid.SpeltColumns.Keys);
        var longWholes = new List<int>();
        for (var column = 0; column < columns.Length; column++)
        {
            var seen = columns[column];
            if (10 * seen.Words > rows || !Precision.SingleWillDo(seen.Least, seen.Most))
            {
                exact.Add(column);
            }
            else if (!seen.HasFractions && Math.Max(-seen.Least, seen.Most) > LargestWhole)
            {
                longWholes.Add(column);
            }
        }

        if (exact.Count > MostExactColumns || 2 * delicateRows > rows)
        {
            return null;
        }

        // A few columns of long whole numbers may be ids or positions. Many are measurements, which can be rounded.
        exact.UnionWith(longWholes.Count <= Math.Min(MostExactColumns, grid.Width / 2) ? longWholes : []);
        var firstColumn = Array.FindIndex(columns, seen => 2 * seen.Words <= rows);
        var isSparse = columns.Sum(seen => (double)seen.Zeros) >= (1 - SparseUpTo) * rows * grid.Width;
        return exact.Count == grid.Width ? null : new SingleRows(grid.Width, [.. exact], firstColumn, isSparse);
    }

    public bool IsExact(int column) => exactIndexOfColumn[column] >= 0;

    public Span<float> Slot(int slot) => Values.AsSpan(slot * Stride, Stride);

    /// <summary>Makes room, which may move the rows to a new array. No other thread may be writing to the old one.</summary>
    /// <param name="slots">The slots that are needed now.</param>
    /// <param name="expectedSlots">Those of the whole file, or NaN if its length is not known.</param>
    public void Reserve(int slots, double expectedSlots)
    {
        if (Sparse is not null || (long)slots * Stride <= Values.Length)
        {
            return;
        }

        Limits.RequireSize(slots, Stride);
        var likelyCells = Math.Min(double.MaxNumber(slots, expectedSlots) * Stride, Limits.Cells);
        var job = Text.Invariant($"Reading about {likelyCells / Stride:N0} rows of {Stride:N0} values");
        MemoryBudget.Require(sizeof(float) * (likelyCells + Values.Length), job, Limits.Advice);

        // Room that is never written costs nothing, unless the process has a limit on its heap.
        var ample = double.IsNaN(expectedSlots) ? 2 * likelyCells : 1.25 * likelyCells;
        var affordable = Math.Max(likelyCells, 0.8 * ((MemoryBudget.Available / sizeof(float)) - Values.Length));
        var larger = LargeArray.Uninitialized<float>((int)Math.Min(Math.Min(ample, affordable), Limits.Cells));
        Values.CopyTo(larger, 0);
        var outgrownCells = Values.Length;
        Values = larger;
        if (outgrownCells >= CellsWorthCollecting)
        {
            GC.Collect();
        }
    }

    /// <summary>Stores a row, unless it holds a word, or numbers that single precision would blur, outside the exact columns.</summary>
    public bool TryStore(int slot, ReadOnlySpan<double> cells)
    {
        cells.CopyTo(scratch);
        var exact = ExactCells(slot);
        for (var k = 0; k < ExactColumns.Length; k++)
        {
            exact[k] = cells[ExactColumns[k]];
            scratch[ExactColumns[k]] = double.NaN;
        }

        if (GridCells.HasFault(scratch) || !Precision.Narrow(scratch.AsSpan(FirstColumn), Sparse is null ? Slot(slot) : rounded))
        {
            return false;
        }

        Sparse?.Store(slot, rounded);
        return true;
    }

    /// <summary>False if the value has no form in single precision, or a sparse slot has no place for it.</summary>
    public bool TrySet(int slot, int column, double value)
    {
        if (IsExact(column))
        {
            ExactCells(slot)[exactIndexOfColumn[column]] = value;
            return true;
        }

        var cell = Cell(slot, column);
        var fits = !cell.IsEmpty && (double.IsNaN(value) ? !Grid.IsWord(value) : Precision.SingleWillDo(value, value));
        if (fits)
        {
            cell[0] = (float)value;
        }

        return fits;
    }

    public void CopyRow(int slot, Span<double> destination)
    {
        if (Sparse is null)
        {
            Precision.Widen(Slot(slot), destination[FirstColumn..]);
        }
        else
        {
            Sparse.CopyTo(slot, destination[FirstColumn..]);
        }

        var exact = ExactCells(slot);
        for (var k = 0; k < ExactColumns.Length; k++)
        {
            destination[ExactColumns[k]] = exact[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Seen[] Columns, int DelicateRows) Survey(Grid grid, int rows)
    {
        var columns = new Seen[grid.Width];
        Array.Fill(columns, Seen.Nothing);
        var delicateRows = 0;
        for (var row = 0; row < rows; row++)
        {
            var cells = grid.Row(row);
            var across = Seen.Nothing;
            for (var column = 0; column < cells.Length; column++)
            {
                columns[column].Add(cells[column]);
                across.Add(column == 0 ? double.NaN : cells[column]);
            }

            delicateRows += Precision.SingleWillDo(across.Least, across.Most) ? 0 : 1;
        }

        return (columns, delicateRows);
    }

    private Span<float> Cell(int slot, int column) =>
        Sparse is null ? Slot(slot).Slice(column - FirstColumn, 1) : Sparse.Cell(slot, column - FirstColumn);

    private Span<double> ExactCells(int slot)
    {
        var end = (slot + 1) * ExactColumns.Length;
        if (end > exactCells.Count)
        {
            CollectionsMarshal.SetCount(exactCells, end);
        }

        return CollectionsMarshal.AsSpan(exactCells).Slice(slot * ExactColumns.Length, ExactColumns.Length);
    }

    /// <summary>What the first cells of a row or column have shown.</summary>
    private struct Seen
    {
        public double Least;
        public double Most;
        public int Words;
        public int Zeros;
        public bool HasFractions;

        public static Seen Nothing => new() { Least = double.PositiveInfinity, Most = double.NegativeInfinity };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double cell)
        {
            if (double.IsNaN(cell))
            {
                Words += Grid.IsWord(cell) ? 1 : 0;
                return;
            }

            Least = double.MinNative(Least, cell);
            Most = double.MaxNative(Most, cell);
            Zeros += cell == 0 ? 1 : 0;
            HasFractions |= cell != Math.Floor(cell);
        }
    }
}
