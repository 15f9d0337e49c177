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

    public Table Apply(Table table) => Apply(table, new double[table.SampleCount]);

    /// <summary>Prepares new samples. Variables are matched by name; those that are absent are missing, and named in a warning.</summary>
    /// <param name="table">The new samples.</param>
    /// <param name="excess">Gets the factor by which each was shrunk to the capped length.</param>
    public Table Apply(Table table, double[] excess)
    {
        var warnings = table.Warnings.ToList();
        var cells = Match(table, warnings);
        var first = new SampleSteps(Steps, Inputs, Mixed);
        for (var i = 0; i < table.SampleCount; i++)
        {
            first.First(cells.AsSpan(i * Inputs.Count, Inputs.Count), table.SampleIds[i]);
        }

        return new Table(Finish(cells, excess), table.SampleIds, KeptVariables())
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

    private double[] Match(Table table, List<string> warnings)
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

        var cells = new double[checked(table.SampleCount * Inputs.Count)];
        var unseen = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var (j, input) in Inputs.Index())
        {
            var source = places.GetValueOrDefault(input.Name, -1);
            for (var i = 0; i < table.SampleCount; i++)
            {
                cells[(i * Inputs.Count) + j] = source < 0 ? double.NaN : Recode(table[i, source], table.Variables[source], input, unseen);
            }
        }

        if (unseen.Count > 0)
        {
            warnings.Add($"Levels that the model has not seen are taken as missing: {Text.List(unseen)}.");
        }

        return cells;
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
