namespace Skerry;

/// <summary>
/// Samples by variables, with names. A missing cell is NaN. A table never changes once made. A large one may be held in single
/// precision or as a sparse matrix, which shows only in the memory that it takes.
/// </summary>
public sealed class Table
{
    /// <summary>Copies a matrix with a row for each sample.</summary>
    /// <param name="values">The cells; NaN is missing.</param>
    /// <param name="sampleIds">Unique ids; by default 1, 2, ...</param>
    /// <param name="variables">Unique names and their types; by default continuous V1, V2, ...</param>
    /// <exception cref="SkerryException">
    /// The names do not fit the matrix, or a cell is infinite or not one of its column's levels.
    /// </exception>
    public Table(double[,] values, IReadOnlyList<string>? sampleIds = null, IReadOnlyList<Variable>? variables = null)
        : this(Checked(new DoubleCells(Flatten(values), values.GetLength(0), values.GetLength(1)), sampleIds, variables))
    {
    }

    /// <summary>Takes ownership of row-major cells, unchecked.</summary>
    internal Table(double[] cells, IReadOnlyList<string> sampleIds, IReadOnlyList<Variable> variables)
        : this(new DoubleCells(cells, sampleIds.Count, variables.Count), sampleIds, variables)
    {
    }

    /// <summary>Takes a store as it is, unchecked.</summary>
    internal Table(CellStore store, IReadOnlyList<string> sampleIds, IReadOnlyList<Variable> variables)
    {
        Store = store;
        SampleIds = sampleIds;
        Variables = variables;
    }

    /// <summary>A copy that shares the cells, for an initializer to give other annotations, notes or warnings.</summary>
    internal Table(Table source)
        : this(source.Store, source.SampleIds, source.Variables)
    {
        Annotations = source.Annotations;
        Notes = source.Notes;
        Warnings = source.Warnings;
    }

    /// <summary>The rows' ids, in input order.</summary>
    public IReadOnlyList<string> SampleIds { get; }

    /// <summary>The columns, in input order.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>Labels that came with the samples.</summary>
    public IReadOnlyList<Annotation> Annotations { get; internal init; } = [];

    /// <summary>What the reader decided, such as the orientation, a line each.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>What was suspect, renamed or left out.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    internal CellStore Store { get; }

    /// <summary>Every cell as a double, sample after sample. For a large table this makes a dense copy.</summary>
    internal double[] Cells => Store.Dense();

    internal int SampleCount => Store.Samples;

    internal int VariableCount => Store.Variables;

    /// <summary>One cell; NaN if it is missing.</summary>
    public double this[int sample, int variable] =>
        Store.At(Within(sample, SampleCount, nameof(sample)), Within(variable, VariableCount, nameof(variable)));

    /// <summary>Copies a single-precision matrix with a row for each sample, and keeps it in single precision.</summary>
    /// <param name="values">The cells; NaN is missing.</param>
    /// <param name="sampleIds">Unique ids; by default 1, 2, ...</param>
    /// <param name="variables">Unique names and their types; by default continuous V1, V2, ...</param>
    /// <exception cref="SkerryException">
    /// The names do not fit the matrix, or a cell is infinite or not one of its column's levels.
    /// </exception>
    public static Table FromMatrix(float[,] values, IReadOnlyList<string>? sampleIds = null, IReadOnlyList<Variable>? variables = null) =>
        Checked(new SingleCells(Flatten(values), values.GetLength(0), values.GetLength(1), byVariable: false), sampleIds, variables);

    /// <summary>
    /// Copies a sparse matrix in compressed sparse row (CSR) form, with a row for each sample, and keeps it sparse. A cell with no entry
    /// is zero. A row's entries may come in any order, and several for one cell are added up.
    /// </summary>
    /// <param name="variableCount">The number of columns.</param>
    /// <param name="rowStarts">Where each sample's entries start, and then the number of entries: SciPy's <c>indptr</c>.</param>
    /// <param name="columns">Each entry's column, from 0: SciPy's <c>indices</c>.</param>
    /// <param name="values">Each entry's value; NaN is missing.</param>
    /// <param name="sampleIds">Unique ids; by default 1, 2, ...</param>
    /// <param name="variables">Unique names and their types; by default continuous V1, V2, ...</param>
    /// <exception cref="SkerryException">The arrays do not describe a matrix, the names do not fit it, or a value is infinite.</exception>
    public static Table FromSparseRows(
        int variableCount,
        ReadOnlySpan<int> rowStarts,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<float> values,
        IReadOnlyList<string>? sampleIds = null,
        IReadOnlyList<Variable>? variables = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(variableCount);
        if (columns.Length != values.Length || rowStarts.IsEmpty || rowStarts[^1] != values.Length)
        {
            throw SkerryException.Input($"Got {Text.Count(columns.Length, "column")} and {Text.Count(values.Length, "value")}. "
                + "Both must be as many as the last of the row starts says.");
        }

        var lines = new CompressedLines(rowStarts.ToArray(), columns.ToArray(), values.ToArray(), variableCount);
        return Checked(lines.ToCells(linesAreSamples: true, threads: null), sampleIds, variables);
    }

    /// <summary>The cells of one sample. For a large table each call makes a copy, which <see cref="CopyRow"/> avoids.</summary>
    public ReadOnlySpan<double> Row(int sample) => Store.Row(Within(sample, SampleCount, nameof(sample)));

    /// <summary>Writes the cells of one sample to the start of a span that has a place for each variable.</summary>
    public void CopyRow(int sample, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, VariableCount, nameof(destination));
        Store.CopyRow(Within(sample, SampleCount, nameof(sample)), destination);
    }

    /// <summary>The same table with one more annotation, which replaces any of the same name.</summary>
    /// <exception cref="SkerryException">The annotation does not have a value for each sample.</exception>
    public Table With(Annotation annotation)
    {
        ArgumentNullException.ThrowIfNull(annotation);
        if (annotation.Values.Count != SampleCount)
        {
            throw SkerryException.Input(
                $"'{annotation.Name}' has {Text.Count(annotation.Values.Count, "label")} for {Text.Count(SampleCount, "sample")}.");
        }

        return new Table(this) { Annotations = [.. Annotations.Where(other => other.Name != annotation.Name), annotation] };
    }

    internal double[] Column(int variable)
    {
        var column = new double[SampleCount];
        Store.CopyColumn(Within(variable, VariableCount, nameof(variable)), column);
        return column;
    }

    internal Annotation Annotation(string name) =>
        Annotations.FirstOrDefault(annotation => annotation.Name == name)
        ?? throw SkerryException.Input($"The table has no annotation '{name}'."
            + (Annotations.Count > 0 ? $" It has: {Text.List([.. Annotations.Select(annotation => annotation.Name)], 12)}." : ""));

    private static int Within(int position, int count, string name) =>
        (uint)position < (uint)count ? position : throw new ArgumentOutOfRangeException(name);

    private static T[] Flatten<T>(T[,] values)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(values);
        var cells = LargeArray.Uninitialized<T>(values.Length);
        var columns = values.GetLength(1);
        for (var i = 0; i < values.GetLength(0); i++)
        {
            for (var j = 0; j < columns; j++)
            {
                cells[(i * columns) + j] = values[i, j];
            }
        }

        return cells;
    }

    private static Table Checked(CellStore store, IReadOnlyList<string>? sampleIds, IReadOnlyList<Variable>? variables)
    {
        string[] ids = [.. sampleIds ?? Enumerable.Range(1, store.Samples).Select(i => Text.Invariant($"{i}"))];
        Variable[] columns = [.. variables ?? Enumerable.Range(1, store.Variables).Select(j => new Variable(Text.Invariant($"V{j}")))];
        RequireNames(ids, store.Samples, "sample id", "row");
        RequireNames(Array.ConvertAll(columns, variable => variable.Name), store.Variables, "variable name", "column");
        var table = new Table(store, ids.AsReadOnly(), columns.AsReadOnly());
        CellCheck.Require(table);
        return table;
    }

    private static void RequireNames(string[] names, int expected, string what, string line)
    {
        if (names.Length != expected)
        {
            throw SkerryException.Input($"Got {Text.Count(names.Length, what)} for {Text.Count(expected, line)}.");
        }

        var seen = new HashSet<string>(StringComparer.Ordinal);
        if (names.FirstOrDefault(name => !seen.Add(name)) is { } repeated)
        {
            throw SkerryException.Input($"The {what} '{repeated}' is used twice.");
        }
    }
}
