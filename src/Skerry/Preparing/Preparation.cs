namespace Skerry.Preparing;

/// <summary>A preparation as fitted to a table: all that is needed to treat new samples alike.</summary>
/// <param name="Steps">What was asked for.</param>
/// <param name="Mixed">Whether the model tells column types apart.</param>
/// <param name="Inputs">The columns before any was filtered out, since normalising a sample looks at all of them.</param>
/// <param name="Kept">The indexes of those that the model sees.</param>
/// <param name="Centers">What is subtracted from each kept column.</param>
/// <param name="Scales">What each is then divided by.</param>
internal sealed record Preparation(
    PreparationOptions Steps, bool Mixed, IReadOnlyList<Variable> Inputs, int[] Kept, double[] Centers, double[] Scales)
{
    /// <summary>The factor by which each fitted sample was shrunk to the capped length; empty without a cap.</summary>
    public double[] Excess { get; init; } = [];

    /// <summary>Null unless a batch was removed.</summary>
    public BatchShifts? Batches { get; init; }

    /// <summary>What the raw samples had in common; null unless they were one assay, fitted on its components.</summary>
    public StudyProfile? Profile { get; init; }

    public Table Apply(Table table) => Apply(table, new double[table.SampleCount]);

    /// <summary>Prepares new samples. Variables are matched by name; those that are absent are missing, and named in a warning.</summary>
    /// <param name="table">The new samples.</param>
    /// <param name="excess">Gets the factor by which each was shrunk to the capped length.</param>
    public Table Apply(Table table, double[] excess)
    {
        table = Rarefaction.Apply(table, Steps.Rarefy);
        var warnings = table.Warnings.ToList();
        var sources = Match(table, warnings);
        var first = new SampleSteps(Steps, Inputs, Mixed);
        var unseen = new SortedSet<string>(StringComparer.Ordinal);
        MemoryBudget.Require(
            (double)sizeof(double) * table.SampleCount * Kept.Length, "Preparing the new samples", "Give fewer at a time.");
        var cells = new double[checked(table.SampleCount * Kept.Length)];
        var read = new double[table.VariableCount];
        var row = new double[Inputs.Count];
        for (var i = 0; i < table.SampleCount; i++)
        {
            table.CopyRow(i, read);
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = sources[j] < 0 ? double.NaN : Recode(read[sources[j]], table.Variables[sources[j]], Inputs[j], unseen);
            }

            first.First(row, table.SampleIds[i]);
            for (var k = 0; k < Kept.Length; k++)
            {
                cells[(i * Kept.Length) + k] = row[Kept[k]];
            }
        }

        if (unseen.Count > 0)
        {
            warnings.Add($"Levels that the model has not seen are taken as missing: {Text.List(unseen)}.");
        }

        Batches?.Remove(cells, BatchesOf(table), Steps.Batch!, Steps.Center == Centering.Mean ? Centers : null, warnings);
        var kept = this with { Inputs = KeptVariables(), Kept = Indexes.UpTo(Kept.Length) };
        return new Table(kept.Finish(cells, excess), table.SampleIds, kept.Inputs)
        {
            Annotations = table.Annotations,
            Notes = table.Notes,
            Warnings = warnings,
        };
    }

    /// <summary>Undoes the centring and scaling of a kept column.</summary>
    public double Restore(int variable, double value) => Centers[variable] + (Scales[variable] * value);

    public Variable[] KeptVariables() => Array.ConvertAll(Kept, j => Inputs[j]);

    /// <summary>Filters, centres and scales rows that have had their first steps, in place if every column is kept.</summary>
    public double[] Finish(double[] cells, double[] excess)
    {
        var rows = cells.Length / Inputs.Count;
        var last = new SampleSteps(Steps, KeptVariables(), Mixed);
        var result = Kept.Length == Inputs.Count ? cells : new double[rows * Kept.Length];
        for (var i = 0; i < rows; i++)
        {
            var from = cells.AsSpan(i * Inputs.Count, Inputs.Count);
            var row = result.AsSpan(i * Kept.Length, Kept.Length);
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = (from[Kept[j]] - Centers[j]) / Scales[j];
            }

            excess[i] = last.Last(row);
        }

        return result;
    }

    /// <summary>The new samples' batches, whether the reader took their column for an annotation or for a variable.</summary>
    private IReadOnlyList<string?>? BatchesOf(Table table)
    {
        var (column, variable) = table.Variables.Index().FirstOrDefault(entry => entry.Item.Name == Steps.Batch);
        return variable is null
            ? table.Annotations.FirstOrDefault(annotation => annotation.Name == Steps.Batch)?.Values
            : Array.ConvertAll(table.Column(column), cell =>
                double.IsNaN(cell) ? null : variable.IsNumeric ? Text.Invariant($"{cell}") : variable.Levels[(int)cell]);
    }

    /// <summary>The new table's column for each input, or -1.</summary>
    private int[] Match(Table table, List<string> warnings)
    {
        var places = table.Variables.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index, StringComparer.Ordinal);
        var absent = KeptVariables().Select(variable => variable.Name).Where(name => !places.ContainsKey(name)).ToList();
        if (absent.Count == Kept.Length)
        {
            throw SkerryException.Input(
                $"The new table has none of the model's variables ({Text.List(absent, 3)}). Check its header and --samples-in.");
        }

        if (absent.Count > 0)
        {
            warnings.Add($"{Text.Count(absent.Count, "variable")} of the model's {Kept.Length} not in the new table, "
                + $"and taken as missing: {Text.List(absent, 10)}.");
        }

        return [.. Inputs.Select(input => places.GetValueOrDefault(input.Name, -1))];
    }

    private static double Recode(double cell, Variable from, Variable to, SortedSet<string> unseen)
    {
        if (double.IsNaN(cell) || (from.IsNumeric && to.IsNumeric))
        {
            return cell;
        }

        var word = from.IsNumeric ? Text.Invariant($"{cell}") : from.Levels[(int)cell];
        if (to.IsNumeric)
        {
            throw SkerryException.Input($"Variable {to.Name} holds numbers in the model, and words such as '{word}' in the new table.");
        }

        for (var level = 0; level < to.Levels.Count; level++)
        {
            if (to.Levels[level] == word)
            {
                return level;
            }
        }

        unseen.Add($"{to.Name} = {word}");
        return double.NaN;
    }
}
