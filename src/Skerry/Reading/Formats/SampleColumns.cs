namespace Skerry.Reading;

/// <summary>A variable-by-sample matrix that is put together value by value, from a long table or from a file for each sample.</summary>
internal sealed class SampleColumns
{
    /// <summary>No value is infinite, so this can mark a cell that was never set.</summary>
    private const double Absent = double.NegativeInfinity;

    private readonly List<string> leadingHeadings;
    private readonly List<string> samples;
    private readonly List<double[]> rows = [];

    /// <param name="leadingHeadings">The headings of the ids and of any other text about the variables.</param>
    /// <param name="samples">The samples' names.</param>
    /// <param name="variables">How many variables are known so far.</param>
    public SampleColumns(List<string> leadingHeadings, List<string> samples, int variables)
    {
        this.leadingHeadings = leadingHeadings;
        this.samples = samples;
        Extend(variables);
    }

    /// <summary>Whole numbers that start near zero, as counts do and rounded intensities do not.</summary>
    public bool HoldsCounts =>
        Values.All(value => value >= 0 && double.IsInteger(value)) && (Values.Any(value => value <= 5) || !Values.Any());

    public bool HoldsZero => Values.Contains(0);

    private IEnumerable<double> Values => rows.SelectMany(row => row).Where(double.IsFinite);

    /// <summary>A cell of the source as a value. Here its place is still known, so here a word or an infinity is refused.</summary>
    public static double Value(Grid source, int row, int column) =>
        source[row, column] is var cell && !Grid.IsWord(cell) && !double.IsInfinity(cell)
            ? cell
            : throw SkerryException.Input($"{source.Place(row, column)}: {ReadLog.Quote(source.Spelling(row, column))} is not a finite "
                + "number. Write NA if it is missing, or name it with --missing-value.");

    public static Layout Layout(string format, Grid grid, int leadingColumns)
    {
        var layout = new Layout(format, grid) { SamplesIn = SamplesIn.Columns, IdColumn = 0, IsAssembled = true, ColumnsAreSettled = true };
        layout.Columns.AsSpan(0, leadingColumns).Fill(Role.Label);
        return layout;
    }

    /// <summary>Makes room for so many variables in all.</summary>
    public void Extend(int variables)
    {
        var cells = (double)variables * samples.Count;
        if (cells > Limits.Cells)
        {
            throw Limits.Exceeded($"A table of {Text.Count(samples.Count, "sample")} by {Text.Count(variables, "variable")}", Limits.Cells,
                "cell");
        }

        if (variables > rows.Count)
        {
            MemoryBudget.Require(3.0 * sizeof(double) * cells, $"Joining {Text.Count(samples.Count, "sample")}", Limits.Advice);
        }

        while (rows.Count < variables)
        {
            rows.Add(new double[samples.Count]);
            Array.Fill(rows[^1], Absent);
        }
    }

    public void Set(int sample, int variable, double value) => rows[variable][sample] = value;

    /// <summary>Gives a value to the cells that were never set, and counts them.</summary>
    public long FillAbsent(double value)
    {
        var absent = 0L;
        foreach (var row in rows)
        {
            absent += row.AsSpan().Count(Absent);
            row.AsSpan().Replace(Absent, value);
        }

        return absent;
    }

    /// <param name="leadingText">The text of a variable in one of the leading columns.</param>
    public Grid ToGrid(Func<int, int, string> leadingText)
    {
        var grid = new Grid([.. leadingHeadings, .. samples]);
        var leading = leadingHeadings.Count;
        foreach (var (variable, values) in rows.Index())
        {
            var row = grid.AddRow(variable + 1);
            for (var column = 0; column < leading; column++)
            {
                row[column] = leadingText(variable, column) is { Length: > 0 } text ? grid.Word(text, column) : grid.Missing(column);
            }

            for (var sample = 0; sample < values.Length; sample++)
            {
                row[leading + sample] = double.IsNaN(values[sample]) ? grid.Missing(leading + sample) : values[sample];
            }
        }

        return grid;
    }
}
