using MathNet.Numerics.Statistics;

namespace Skerry.Preparing;

/// <summary>Fits a preparation to a table, and names whatever it leaves out.</summary>
internal static class Preparer
{
    /// <summary>Beyond this, sums of squares leave the range of a double.</summary>
    private const double LargestVariance = 1e200;

    public static (Preparation Preparation, Table Prepared) Fit(Table table, PreparationOptions steps, bool mixed)
    {
        table = Rarefaction.Apply(table, steps.Rarefy);
        MemoryBudget.Require(3.0 * sizeof(double) * table.Cells.Length, $"Preparing {table.SampleCount} x {table.VariableCount} cells",
            "Leave out variables with --ignore.");
        List<string> warnings = [.. table.Warnings];
        List<string> notes = [.. table.Notes];
        var (inputs, cells, words) = SetWordsAside(table, mixed, warnings);
        WarnOfEmptySamples(cells, table.SampleIds, steps, warnings);
        var first = new SampleSteps(steps, inputs, mixed);
        for (var i = 0; i < table.SampleCount; i++)
        {
            first.First(cells.AsSpan(i * inputs.Length, inputs.Length), table.SampleIds[i]);
        }

        var moments = ColumnMoments.Of(cells, inputs.Length);
        var kept = Choose(inputs, moments, steps, mixed, warnings, notes);
        var centers = new double[kept.Length];
        var scales = new double[kept.Length];
        foreach (var (k, j) in kept.Index())
        {
            var touched = SampleSteps.Touches(inputs[j], mixed);
            scales[k] = touched && steps.Scale ? Math.Sqrt(moments.Variance[j]) : 1;
            centers[k] = (touched ? steps.Center : null) switch
            {
                Centering.Mean => moments.Mean[j],
                Centering.Median => Median(cells, inputs.Length, j, moments.Count[j]),
                _ => 0,
            };
        }

        var preparation = new Preparation(steps, mixed, inputs, kept, centers, scales);
        var excess = new double[table.SampleCount];
        cells = preparation.Finish(cells, excess);
        var fitted = preparation with { Excess = steps.CapLength is null ? [] : excess };
        return (fitted, new Table(cells, table.SampleIds, preparation.KeptVariables())
        {
            Annotations = [.. table.Annotations, .. words],
            Notes = notes,
            Warnings = warnings,
        });
    }

    private static (Variable[] Inputs, double[] Cells, Annotation[] Words) SetWordsAside(Table table, bool mixed, List<string> warnings)
    {
        RequireNumbers(table, mixed);
        if (mixed || table.Variables.All(variable => variable.IsNumeric))
        {
            return ([.. table.Variables], [.. table.Cells], []);
        }

        int[] numeric = [.. Enumerable.Range(0, table.VariableCount).Where(j => table.Variables[j].IsNumeric)];
        var cells = new double[table.SampleCount * numeric.Length];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at] = table[at / numeric.Length, numeric[at % numeric.Length]];
        }

        return (Array.ConvertAll(numeric, j => table.Variables[j]), cells, WordsAsLabels(table, warnings));
    }

    public static void RequireNumbers(Table table, bool mixed)
    {
        if (table.VariableCount == 0 || !(mixed || table.Variables.Any(variable => variable.IsNumeric)))
        {
            throw SkerryException.Input(table.VariableCount == 0 ? "The table has no variables."
                : "The table has no numeric column. 'skerry bclass' clusters columns of words.");
        }
    }

    /// <summary>The columns of words, for a model that takes only numbers.</summary>
    public static Annotation[] WordsAsLabels(Table table, List<string> warnings)
    {
        Annotation[] words = [.. table.Variables.Index().Where(column => !column.Item.IsNumeric).Select(column => new Annotation(
            column.Item.Name, [.. table.Column(column.Index).Select(cell => double.IsNaN(cell) ? null : column.Item.Levels[(int)cell])]))];
        if (words.Length > 0)
        {
            var names = Text.List([.. words.Select(word => word.Name)]);
            warnings.Add($"Columns of words are left out of this model, and kept as labels: {names}. 'skerry bclass' can use them.");
        }

        return words;
    }

    private static void WarnOfEmptySamples(double[] cells, IReadOnlyList<string> ids, PreparationOptions steps, List<string> warnings)
    {
        var columns = cells.Length / ids.Count;
        var normalised = steps.NormalizeSamples || steps.CenterSamples;
        List<string> missing = [];
        List<string> flat = [];
        for (var i = 0; i < ids.Count; i++)
        {
            var row = cells.AsSpan(i * columns, columns);
            var firstKnown = row.IndexOfAnyExcept(double.NaN);
            if (firstKnown < 0)
            {
                missing.Add(ids[i]);
            }
            else if (columns > 1 && !row.ContainsAnyExcept(normalised ? row[firstKnown] : 0, double.NaN))
            {
                flat.Add(ids[i]);
            }
        }

        WarnOfEmptySamples(missing, flat, steps, warnings);
    }

    public static void WarnOfEmptySamples(List<string> missing, List<string> flat, PreparationOptions steps, List<string> warnings)
    {
        var normalised = steps.NormalizeSamples || steps.CenterSamples;
        if (missing.Count > 0)
        {
            warnings.Add(
                $"{Text.Count(missing.Count, "sample")} with every cell missing, whose cluster is only a guess: {Text.List(missing)}.");
        }

        if (flat.Count > 0)
        {
            warnings.Add(normalised || steps.Depth is not null
                ? $"{Text.Count(flat.Count, "sample")} with all cells zero or equal, which cannot be normalised "
                    + $"and whose cluster is only a guess: {Text.List(flat)}."
                : $"{Text.Count(flat.Count, "sample")} with every cell zero: {Text.List(flat)}.");
        }
    }

    /// <summary>The columns that vary, or the most variable of them.</summary>
    public static int[] Choose(
        Variable[] inputs, ColumnMoments moments, PreparationOptions steps, bool mixed, List<string> warnings, List<string> notes)
    {
        var all = Enumerable.Range(0, inputs.Length);
        var extreme = Array.FindIndex(
            moments.Variance, variance => !(variance < LargestVariance) || variance is > 0 and < 1 / LargestVariance);
        if (extreme >= 0)
        {
            throw SkerryException.Input(
                $"The values of variable {inputs[extreme].Name} are too large or too small to square. Change their unit, or use --log2.");
        }

        Warn([.. all.Where(j => moments.Count[j] == 0)], "with every cell missing");
        Warn([.. all.Where(j => moments.Count[j] > 0 && moments.Variance[j] == 0)], "with a constant value");
        var kept = all.Where(j => moments.Variance[j] > 0).ToArray();
        if (kept.Length == 0)
        {
            throw SkerryException.Input("Every variable is constant or missing, so there is nothing to cluster on.");
        }

        if (steps.TopVariables is not { } top || kept.Count(j => SampleSteps.Touches(inputs[j], mixed)) <= top)
        {
            return kept;
        }

        // Missing cells count as the mean, or a few stray values would rank high. Ties go by name, whatever the order of the columns.
        var candidates = Array.FindAll(kept, j => SampleSteps.Touches(inputs[j], mixed));
        double Spread(int j) => moments.Variance[j] * (moments.Count[j] - 1);
        var spreads = Array.ConvertAll(candidates, Spread);
        var least = ArrayStatistics.OrderStatisticInplace(spreads, candidates.Length - top + 1);
        var tied = candidates.Where(j => Spread(j) == least).OrderBy(j => inputs[j].Name, StringComparer.Ordinal)
            .Take(top - spreads.Count(spread => spread > least)).ToHashSet();
        notes.Add(Text.Invariant($"Kept the {top:N0} most variable of {candidates.Length:N0} variables."));
        return Array.FindAll(kept, j => Spread(j) > least || tied.Contains(j) || !SampleSteps.Touches(inputs[j], mixed));

        void Warn(int[] columns, string reason)
        {
            if (columns.Length > 0)
            {
                var names = Text.List(Array.ConvertAll(columns, j => inputs[j].Name));
                warnings.Add($"{Text.Count(columns.Length, "variable")} {reason} left out: {names}.");
            }
        }
    }

    private static double Median(double[] cells, int columns, int column, int count)
    {
        var known = new double[count];
        for (int at = column, next = 0; at < cells.Length; at += columns)
        {
            if (!double.IsNaN(cells[at]))
            {
                known[next++] = cells[at];
            }
        }

        return ArrayStatistics.MedianInplace(known);
    }
}
