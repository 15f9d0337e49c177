using System.Globalization;

namespace Skerry.Reading;

/// <summary>
/// The cells under a header, the way round that the file has them, before anything is decided. Every cell is one double:
/// a number, NaN if it is missing, or a NaN whose spare bits index a word.
/// </summary>
internal sealed class Grid
{
    private const long WordTag = 0x7ffc_0000_0000_0000;
    private const int CellsInBlock = 1 << 15;

    private readonly List<double[]> blocks = [];
    private readonly int rowsInBlock;
    private readonly List<long> lineOfRow = [];
    private readonly List<string> words = [];
    private readonly Dictionary<string, int> indexOfWord = [];

    public Grid(string[] header)
    {
        Header = header;
        rowsInBlock = Math.Max(1, CellsInBlock / Math.Max(1, Width));
        WordsInColumn = new int[Width];
        MissingInColumn = new int[Width];
    }

    /// <summary>The columns' names; empty where the file gives none.</summary>
    public string[] Header { get; }

    public int Width => Header.Length;

    public int Height => lineOfRow.Count;

    /// <summary>What messages call a line of the source.</summary>
    public string LineWord { get; init; } = "Line";

    public int[] WordsInColumn { get; }

    public int[] MissingInColumn { get; }

    /// <summary>Columns that may hold names, as they are spelt: as numbers 007 would lose its zeros, and 2310009E13 its meaning.</summary>
    public Dictionary<int, List<string>> SpeltColumns { get; } = [];

    public Dictionary<int, string[]> SpeltRows { get; } = [];

    public double this[int row, int column] => Row(row)[column];

    public static bool IsWord(double cell) => BitConverter.DoubleToInt64Bits(cell) >= WordTag;

    public Span<double> Row(int row) => blocks[row / rowsInBlock].AsSpan(row % rowsInBlock * Width, Width);

    public int NumbersInColumn(int column) => Height - WordsInColumn[column] - MissingInColumn[column];

    /// <summary>Makes room for a row, all of whose cells the caller must set.</summary>
    public Span<double> AddRow(long line)
    {
        if (Height % rowsInBlock == 0)
        {
            RequireMemory();
            blocks.Add(GC.AllocateUninitializedArray<double>(rowsInBlock * Width));
        }

        lineOfRow.Add(line);
        return Row(Height - 1);
    }

    /// <summary>The cell for a word in a column.</summary>
    public double Word(string word, int column)
    {
        if (!indexOfWord.TryGetValue(word, out var index))
        {
            indexOfWord[word] = index = words.Count;
            words.Add(word);
        }

        WordsInColumn[column]++;
        return BitConverter.Int64BitsToDouble(WordTag + index);
    }

    /// <summary>The cell for a missing value in a column.</summary>
    public double Missing(int column)
    {
        MissingInColumn[column]++;
        return double.NaN;
    }

    /// <summary>Any cell as text.</summary>
    public string Spelling(int row, int column)
    {
        var cell = this[row, column];
        return IsWord(cell) ? words[(int)(BitConverter.DoubleToInt64Bits(cell) - WordTag)]
            : SpeltColumns.TryGetValue(column, out var down) ? down[row]
            : SpeltRows.TryGetValue(row, out var across) ? across[column]
            : double.IsNaN(cell) ? "" : cell.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Any cell as text, or null if it is missing.</summary>
    public string? Label(int row, int column) =>
        this[row, column] is var cell && double.IsNaN(cell) && !IsWord(cell) ? null : Spelling(row, column);

    /// <summary>"Line 12, column 3 (age)".</summary>
    public string Place(int row, int column) =>
        Text.Invariant($"{LineWord} {lineOfRow[row]}, column {column + 1}") + (Header[column].Length > 0 ? $" ({Header[column]})" : "");

    private void RequireMemory()
    {
        var cells = (long)(Height + rowsInBlock) * Width;
        if (Height >= Limits.RowsOrColumns || cells > Limits.Cells)
        {
            throw cells > Limits.Cells
                ? Limits.Exceeded("The table", Limits.Cells, "cell")
                : Limits.Exceeded("The table", Limits.RowsOrColumns, "row");
        }

        // The grid and the table made from it are both in memory for a moment.
        if (blocks.Count % 32 == 31)
        {
            MemoryBudget.Require(2.0 * sizeof(double) * cells, $"Reading just the first {Text.Count(Height, "row")}", Limits.Advice);
        }
    }
}
