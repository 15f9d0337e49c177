using System.Globalization;

namespace Skerry.Reading;

/// <summary>
/// The cells under a header, the way round that the file has them, before anything is decided. Every cell is one double:
/// a number, NaN if it is missing, or a NaN whose spare bits index a word. In a large grid most rows are kept in
/// <see cref="Singles"/>, and their numbers come back rounded to single precision.
/// </summary>
internal sealed class Grid
{
    /// <summary>For a row that has no place in <see cref="Singles"/>.</summary>
    public const int NoSlot = -1;

    private const long WordTag = 0x7ffc_0000_0000_0000;
    private const int NotDouble = -1;

    private readonly List<int> slotOfRow = [];
    private readonly List<int> doubleIndexOfRow = [];
    private readonly List<long> lineOfRow = [];
    private readonly List<string> words = [];
    private readonly Dictionary<string, int> indexOfWord = [];
    private DoubleRows doubles;

    public Grid(string[] header)
    {
        Header = header;
        doubles = new DoubleRows(Width);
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

    /// <summary>Null while every row is in double precision.</summary>
    public SingleRows? Singles { get; private set; }

    /// <summary>Setting a cell leaves the tallies alone: <see cref="Word"/> and <see cref="Missing"/> keep those.</summary>
    public double this[int row, int column]
    {
        get => IsSingle(row) ? Singles![slotOfRow[row], column] : doubles[doubleIndexOfRow[row]][column];
        set
        {
            if (IsSingle(row))
            {
                if (Singles!.TrySet(slotOfRow[row], column, value))
                {
                    return;
                }

                Singles.CopyRow(slotOfRow[row], doubles.Add());
                doubleIndexOfRow[row] = doubles.Count - 1;
            }

            doubles[doubleIndexOfRow[row]][column] = value;
        }
    }

    public static bool IsWord(double cell) => BitConverter.DoubleToInt64Bits(cell) >= WordTag;

    public bool IsSingle(int row) => doubleIndexOfRow[row] == NotDouble;

    public int Slot(int row) => slotOfRow[row];

    /// <param name="row">The row.</param>
    /// <param name="scratch">Where to copy a row that is kept in single precision; by default a new array.</param>
    public ReadOnlySpan<double> Row(int row, double[]? scratch = null)
    {
        if (!IsSingle(row))
        {
            return doubles[doubleIndexOfRow[row]];
        }

        scratch ??= new double[Width];
        Singles!.CopyRow(slotOfRow[row], scratch);
        return scratch;
    }

    public int NumbersInColumn(int column) => Height - WordsInColumn[column] - MissingInColumn[column];

    /// <summary>Makes room for a row in double precision, all of whose cells the caller must set.</summary>
    /// <param name="line">Its line in the file.</param>
    /// <param name="slot">Its place in <see cref="Singles"/>, should the grid turn out to be large.</param>
    public Span<double> AddRow(long line, int slot = NoSlot)
    {
        Register(line, slot, doubles.Count);
        return doubles.Add();
    }

    /// <summary>Adds a row that stands in its slot of <see cref="Singles"/> already.</summary>
    public void AddSingleRow(long line, int slot) => Register(line, slot, NotDouble);

    /// <summary>Moves the rows so far into single precision, wherever it can hold them.</summary>
    public void UseSingles(SingleRows singles)
    {
        var kept = new DoubleRows(Width);
        for (var row = 0; row < Height; row++)
        {
            var cells = doubles[doubleIndexOfRow[row]];
            if (slotOfRow[row] != NoSlot && singles.TryStore(slotOfRow[row], cells))
            {
                doubleIndexOfRow[row] = NotDouble;
            }
            else
            {
                doubleIndexOfRow[row] = kept.Count;
                cells.CopyTo(kept.Add());
            }
        }

        doubles = kept;
        Singles = singles;
    }

    /// <summary>Makes a value missing wherever it stands in the given rows and columns, and returns how often it did.</summary>
    public long TreatAsMissing(double value, List<int> rows, List<int> columns)
    {
        var scratch = new double[Width];
        var count = 0L;
        foreach (var row in rows)
        {
            var cells = Row(row, scratch);
            var rounded = IsSingle(row) ? (float)value : value;
            foreach (var column in columns)
            {
                if (cells[column] == value || (cells[column] == rounded && !Singles!.IsExact(column)))
                {
                    this[row, column] = Missing(column);
                    count++;
                }
            }
        }

        return count;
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
            : double.IsNaN(cell) ? ""
            : IsSingle(row) && !Singles!.IsExact(column) ? ((float)cell).ToString(CultureInfo.InvariantCulture)
            : cell.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Any cell as text, or null if it is missing.</summary>
    public string? Label(int row, int column) =>
        this[row, column] is var cell && double.IsNaN(cell) && !IsWord(cell) ? null : Spelling(row, column);

    /// <summary>"Line 12, column 3 (age)".</summary>
    public string Place(int row, int column) =>
        Text.Invariant($"{LineWord} {lineOfRow[row]}, column {column + 1}") + (Header[column].Length > 0 ? $" ({Header[column]})" : "");

    private void Register(long line, int slot, int doubleIndex)
    {
        Limits.RequireSides(Height + 1, Width);
        Limits.RequireSize(Singles?.Sparse is null ? Height + 1 : doubles.Count, Width);
        lineOfRow.Add(line);
        slotOfRow.Add(slot);
        doubleIndexOfRow.Add(doubleIndex);
    }
}
