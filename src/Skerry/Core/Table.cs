namespace Skerry;

/// <summary>Samples by variables, with names. A missing cell is NaN. A table never changes once made.</summary>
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
    {
        ArgumentNullException.ThrowIfNull(values);
        var (rows, columns) = (values.GetLength(0), values.GetLength(1));
        SampleIds = [.. sampleIds ?? Enumerable.Range(1, rows).Select(i => Text.Invariant($"{i}"))];
        Variables = [.. variables ?? Enumerable.Range(1, columns).Select(j => new Variable(Text.Invariant($"V{j}")))];
        RequireNames(SampleIds, rows, "sample id", "row");
        RequireNames([.. Variables.Select(variable => variable.Name)], columns, "variable name", "column");
        Cells = new double[values.Length];
        for (var i = 0; i < rows; i++)
        {
            for (var j = 0; j < columns; j++)
            {
                var cell = Cells[(i * columns) + j] = values[i, j];
                var levels = Variables[j].Levels.Count;
                if (double.IsInfinity(cell)
                    || (levels > 0 && !double.IsNaN(cell) && !(double.IsInteger(cell) && cell >= 0 && cell < levels)))
                {
                    throw SkerryException.Input(Text.Invariant(
                        $"Sample {SampleIds[i]}, variable {Variables[j].Name}: {cell} is not a value that the column can hold."));
                }
            }
        }
    }

    /// <summary>Takes ownership of row-major cells, unchecked.</summary>
    internal Table(double[] cells, IReadOnlyList<string> sampleIds, IReadOnlyList<Variable> variables)
    {
        Cells = cells;
        SampleIds = sampleIds;
        Variables = variables;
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

    internal double[] Cells { get; }

    internal int SampleCount => SampleIds.Count;

    internal int VariableCount => Variables.Count;

    /// <summary>One cell; NaN if it is missing.</summary>
    public double this[int sample, int variable] => Row(sample)[variable];

    /// <summary>The cells of one sample.</summary>
    public ReadOnlySpan<double> Row(int sample) => Cells.AsSpan(checked(sample * VariableCount), VariableCount);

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

        return new Table(Cells, SampleIds, Variables)
        {
            Annotations = [.. Annotations.Where(other => other.Name != annotation.Name), annotation],
            Notes = Notes,
            Warnings = Warnings,
        };
    }

    internal double[] Column(int variable)
    {
        var column = new double[SampleCount];
        for (var i = 0; i < column.Length; i++)
        {
            column[i] = Cells[(i * VariableCount) + variable];
        }

        return column;
    }

    internal Annotation Annotation(string name) =>
        Annotations.FirstOrDefault(annotation => annotation.Name == name)
        ?? throw SkerryException.Input($"The table has no annotation '{name}'."
            + (Annotations.Count > 0 ? $" It has: {Text.List([.. Annotations.Select(annotation => annotation.Name)], 12)}." : ""));

    private static void RequireNames(IReadOnlyList<string> names, int expected, string what, string line)
    {
        if (names.Count != expected)
        {
            throw SkerryException.Input($"Got {Text.Count(names.Count, what)} for {Text.Count(expected, line)}.");
        }

        var seen = new HashSet<string>(StringComparer.Ordinal);
        if (names.FirstOrDefault(name => !seen.Add(name)) is { } repeated)
        {
            throw SkerryException.Input($"The {what} '{repeated}' is used twice.");
        }
    }
}
