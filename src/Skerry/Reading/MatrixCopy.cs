using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>Copies the data cells of a grid into a samples-by-variables matrix. Here a stray word or an infinity is refused.</summary>
internal sealed class MatrixCopy
{
    /// <summary>Rows taken together when transposing, so that each write fills whole cache lines.</summary>
    private const int TileRows = 32;

    private readonly Layout layout;
    private readonly Grid grid;
    private readonly List<int> columns;
    private readonly bool inRows;
    private readonly Dictionary<int, VariableType> stated;
    private readonly Dictionary<int, string[]> levels = [];

    /// <param name="layout">The source.</param>
    /// <param name="rows">Its rows of data.</param>
    /// <param name="columns">Its columns of data.</param>
    /// <param name="samplesIn">Which of the two are the samples.</param>
    /// <param name="stated">The user's types, by variable.</param>
    /// <param name="log">For warnings about levels.</param>
    public MatrixCopy(
        Layout layout, List<int> rows, List<int> columns, SamplesIn samplesIn, Dictionary<int, VariableType> stated, ReadLog log)
    {
        this.layout = layout;
        grid = layout.Grid;
        this.columns = columns;
        this.stated = stated;
        inRows = samplesIn == SamplesIn.Rows;
        for (var variable = 0; inRows && variable < columns.Count; variable++)
        {
            if (grid.WordsInColumn[columns[variable]] > 0 && HoldsCategories(variable))
            {
                EncodeLevels(variable, rows, log);
            }
        }

        Cells = GC.AllocateUninitializedArray<double>(rows.Count * columns.Count);
        Copy([.. rows], [.. columns]);
    }

    public double[] Cells { get; }

    public Variable[] Variables(string[] names)
    {
        var types = ColumnTypes.Infer(Cells, names.Length);
        var variables = new Variable[names.Length];
        for (var j = 0; j < names.Length; j++)
        {
            var type = stated.Count > 0 && stated.TryGetValue(j, out var given) ? given
                : inRows && layout.Nominal.Contains(columns[j]) ? VariableType.Categorical
                : types[j];
            variables[j] = levels.TryGetValue(j, out var words)
                ? new Variable(names[j], type) { Levels = words }
                : new Variable(names[j], type);
        }

        return variables;
    }

    private bool HoldsCategories(int variable) => stated.TryGetValue(variable, out var type)
        ? type is VariableType.Categorical or VariableType.Ordinal
        : layout.Nominal.Contains(columns[variable]);

    /// <summary>Replaces a column's words, in the grid, by their places in sorted order.</summary>
    private void EncodeLevels(int variable, List<int> rows, ReadLog log)
    {
        var column = columns[variable];
        var labels = rows.ConvertAll(row => grid.Label(row, column));
        string[] sorted = levels[variable] = [.. labels.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
        for (var i = 0; i < rows.Count; i++)
        {
            grid.Row(rows[i])[column] = labels[i] is { } label ? Array.BinarySearch(sorted, label, StringComparer.Ordinal) : double.NaN;
        }

        if (sorted.GroupBy(level => level, StringComparer.OrdinalIgnoreCase).FirstOrDefault(alike => alike.Count() > 1) is { } spellings)
        {
            log.Warn($"In {ReadLog.Quote(layout.ColumnName(column))}, {string.Join(" and ", spellings.Select(ReadLog.Quote))} "
                + "count as different levels.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(int[] rows, int[] picked)
    {
        const int TileColumns = 256;
        var (rowStride, columnStride) = inRows ? (picked.Length, 1) : (1, rows.Length);
        var cells = Cells;
        var isClean = true;
        for (var top = 0; top < rows.Length; top += TileRows)
        {
            for (var left = 0; left < picked.Length; left += TileColumns)
            {
                var right = Math.Min(left + TileColumns, picked.Length);
                for (var i = top; i < Math.Min(top + TileRows, rows.Length); i++)
                {
                    var row = grid.Row(rows[i]);
                    for (var j = left; j < right; j++)
                    {
                        var cell = cells[(i * rowStride) + (j * columnStride)] = row[picked[j]];
                        isClean &= !IsFault(cell);
                    }
                }
            }

            if (!isClean)
            {
                throw FirstFault(rows[top..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsFault(double cell) => !double.IsFinite(cell) && (double.IsInfinity(cell) || Grid.IsWord(cell));

    private SkerryException FirstFault(int[] rows)
    {
        var row = rows.First(row => columns.Exists(column => IsFault(grid[row, column])));
        var column = columns.Find(column => IsFault(grid[row, column]));
        if (double.IsInfinity(grid[row, column]))
        {
            return SkerryException.Input(
                $"{grid.Place(row, column)}: the value is infinite (Inf), perhaps the logarithm of zero. "
                    + "Write NA for it, or use --ignore.");
        }

        var word = grid.Spelling(row, column);
        var advice = CellText.IsNearNumber(word)
            ? "Cells must be bare numbers, all with the same decimal mark; --ignore leaves the column out."
            : inRows ? "Write NA if it is missing. --ignore leaves the column out, and --types can declare it categorical."
            : "Write NA if it is missing. --ignore leaves the column or the row out.";
        return SkerryException.Input($"{grid.Place(row, column)}: {ReadLog.Quote(word)} is not a number. {advice}");
    }
}
