namespace Skerry.Reading;

/// <summary>Turns the data cells of a grid into a table's store, using the grid up. Here a stray word or an infinity is refused.</summary>
internal sealed class MatrixCopy
{
    private readonly Layout layout;
    private readonly Grid grid;
    private readonly List<int> columns;
    private readonly bool inRows;
    private readonly int? threads;
    private readonly Dictionary<int, VariableType> stated;
    private readonly Dictionary<int, string[]> levels = [];

    /// <param name="layout">The source.</param>
    /// <param name="rows">Its rows of data.</param>
    /// <param name="columns">Its columns of data.</param>
    /// <param name="samplesIn">Which of the two are the samples.</param>
    /// <param name="stated">The user's types, by variable.</param>
    /// <param name="tuning">For the number of threads.</param>
    /// <param name="log">For warnings about levels, and a note on precision.</param>
    public MatrixCopy(
        Layout layout,
        List<int> rows,
        List<int> columns,
        SamplesIn samplesIn,
        Dictionary<int, VariableType> stated,
        ReadTuning tuning,
        ReadLog log)
    {
        threads = tuning.Threads;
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

        var cells = new GridCells(grid, [.. rows], [.. columns], inRows, threads);
        if (cells.FirstFaultyRow() is { } faulty)
        {
            throw FirstFault(faulty);
        }

        Store = cells.ToStore(log);
    }

    public CellStore Store { get; }

    public Variable[] Variables(string[] names)
    {
        var types = ColumnTypes.Infer(Store, threads);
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
            grid[rows[i], column] = labels[i] is { } label ? Array.BinarySearch(sorted, label, StringComparer.Ordinal) : double.NaN;
        }

        if (sorted.GroupBy(level => level, StringComparer.OrdinalIgnoreCase).FirstOrDefault(alike => alike.Count() > 1) is { } spellings)
        {
            log.Warn($"In {ReadLog.Quote(layout.ColumnName(column))}, {string.Join(" and ", spellings.Select(ReadLog.Quote))} "
                + "count as different levels.");
        }
    }

    private SkerryException FirstFault(int row)
    {
        var column = columns.Find(column => GridCells.IsFault(grid[row, column]));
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
