namespace Skerry;

/// <summary>Which way round a file holds its table.</summary>
public enum SamplesIn
{
    /// <summary>A row for each sample, a column for each variable.</summary>
    Rows,

    /// <summary>A column for each sample, a row for each variable, as in a gene-by-sample matrix.</summary>
    Columns,
}

/// <summary>What stands between the whole part of a number and its decimals.</summary>
public enum DecimalMark
{
    /// <summary>1.5; a comma then marks thousands.</summary>
    Point,

    /// <summary>1,5; a point then marks thousands.</summary>
    Comma,
}

/// <summary>Settles what <see cref="TableReader"/> would otherwise decide from the file.</summary>
public sealed record ReadOptions
{
    /// <summary>The orientation; null to go by the format, the names and the shape.</summary>
    public SamplesIn? SamplesIn { get; init; }

    /// <summary>The column that names the file's rows; null to find it.</summary>
    public string? IdColumn { get; init; }

    /// <summary>Columns or rows to leave out, by name.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>The sheet of a workbook; null for the first that holds a table.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether a plain table's first row names its columns; null to tell from the cells.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>The decimal mark; null to tell from the numbers.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Types by variable name, in place of the inferred ones. They are checked against the cells.</summary>
    public IReadOnlyDictionary<string, VariableType> Types { get; init; } = new Dictionary<string, VariableType>();

    /// <summary>Columns (with samples in columns, rows) to keep as annotations and not as variables, so that no fit sees them.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>The matrix to take from an h5ad file: the name of a layer, or <c>raw</c>; null for X.</summary>
    public string? Layer { get; init; }

    internal Reading.ReadTuning Tuning { get; init; } = new();

    /// <summary>Which of each sample's several measures to read, such as <c>iBAQ</c>; null for the one that is the signal.</summary>
    public string? Measure { get; init; }

    /// <summary>
    /// A number or a word that means a missing value. By default zero does, among intensities that all lie far above it;
    /// <c>none</c> keeps such zeros.
    /// </summary>
    public string? MissingValue { get; init; }

    /// <summary>
    /// The path of a sample sheet, whose rows are joined to the samples by id. Its columns become annotations, and
    /// <see cref="Labels"/> may name them.
    /// </summary>
    public string? Annotations { get; init; }

    /// <summary>The headings of the sample sheet: labels that the data's own file need not have.</summary>
    internal IReadOnlyList<string> SheetHeadings { get; init; } = [];

    /// <summary>The files of the other samples, where the path is that of the first.</summary>
    internal IReadOnlyList<string> OtherFiles { get; init; } = [];

    /// <summary>The variables of a saved model. Where the file has these names settles its orientation, even for one sample.</summary>
    internal IReadOnlyCollection<string>? ExpectedVariables { get; init; }
}
