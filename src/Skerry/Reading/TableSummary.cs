namespace Skerry.Reading;

/// <summary>What is worth knowing about a table before any fit: its totals, its scale, and its suspect samples and variables.</summary>
internal sealed class TableSummary
{
    /// <summary>With fewer variables a sample's mean says little about its quality.</summary>
    private const int FewestVariablesForLevels = 50;

    private readonly Table table;
    private readonly Margins ofSamples;
    private readonly Margins ofVariables;

    /// <summary>Like <see cref="ofSamples"/>, but without the variables that hold words.</summary>
    private readonly Margins ofNumbers;

    private readonly double[] sampleMeans;

    public TableSummary(Table table)
    {
        this.table = table;
        Kind = ValueScale.Of(table);
        (ofSamples, ofVariables) = Margins.Of(table.Store);
        int[] withLevels = [.. Enumerable.Range(0, table.VariableCount).Where(j => !table.Variables[j].IsNumeric)];
        ofNumbers = withLevels.Length == 0 ? ofSamples : Margins.Of(table.Store, withLevels).Samples;
        sampleMeans = new double[table.SampleCount];
        Missing = table.Store.Count;
        for (var i = 0; i < sampleMeans.Length; i++)
        {
            sampleMeans[i] = ofNumbers.Sum[i] / ofNumbers.Present[i];
            Missing -= (long)ofSamples.Present[i];
            Sum += ofNumbers.Sum[i];
            Least = Math.Min(Least, ofNumbers.Least[i]);
            Most = Math.Max(Most, ofNumbers.Most[i]);
        }
    }

    public long Missing { get; }

    /// <summary>Of the numeric cells, as are <see cref="Least"/> and <see cref="Most"/>.</summary>
    public double Sum { get; }

    public double Least { get; } = double.PositiveInfinity;

    public double Most { get; } = double.NegativeInfinity;

    public ValueKind Kind { get; }

    /// <summary>A sentence for each kind of suspect sample or variable that the table has.</summary>
    public List<string> Suspects()
    {
        var samples = table.SampleCount;
        var variables = table.VariableCount;
        List<string> Samples(Func<int, bool> test) => [.. table.SampleIds.Where((_, i) => test(i))];
        List<string> Variables(Func<int, bool> test) => [.. table.Variables.Where((_, j) => test(j)).Select(variable => variable.Name)];
        (List<string> Names, string Noun, string Fault)[] findings =
        [
            (Samples(i => ofSamples.Present[i] == 0), "sample", "with no values"),
            (Samples(i => ofSamples.Present[i] > 0 && 2 * ofSamples.Present[i] < variables), "sample", "mostly missing"),
            (Samples(i => ofNumbers.Present[i] > 1 && ofNumbers.Least[i] == 0 && ofNumbers.Most[i] == 0), "sample", "with only zeros"),
            (CopiedSamples(), "sample", "equal to an earlier one"),
            (OffLevelSamples(), "sample", "far above or below the others overall"),
            (Variables(j => ofVariables.Present[j] == 0), "variable", "with no values"),
            (Variables(j => ofVariables.Present[j] > 0 && 2 * ofVariables.Present[j] < samples), "variable", "mostly missing"),
            (Variables(j => samples > 1 && ofVariables.Least[j] == ofVariables.Most[j]), "variable", "with a constant value"),
        ];
        return [.. findings.Where(found => found.Names.Count > 0)
            .Select(found => $"{Text.Count(found.Names.Count, found.Noun)} {found.Fault}: {Text.List(found.Names)}.")];
    }

    /// <summary>Among a few variables, samples agree by chance.</summary>
    private List<string> CopiedSamples()
    {
        var copies = new List<string>();
        var seen = new HashSet<int>(EqualityComparer<int>.Create(AreEqual, sample => ofSamples.Fingerprint[sample].GetHashCode()));
        for (var i = 0; table.VariableCount >= FewestVariablesForLevels && i < table.SampleCount; i++)
        {
            if (double.IsFinite(sampleMeans[i]) && !seen.Add(i))
            {
                copies.Add(table.SampleIds[i]);
            }
        }

        return copies;
    }

    private bool AreEqual(int first, int second) =>
        ofSamples.Fingerprint[first] == ofSamples.Fingerprint[second] && table.Row(first).SequenceEqual(table.Row(second));

    /// <summary>
    /// A failed array or library, or a column of totals: a mean five times off on a raw scale, else 8 robust deviations off.
    /// </summary>
    private List<string> OffLevelSamples()
    {
        var means = sampleMeans.Where(double.IsFinite).Order().ToList();
        if (table.VariableCount < FewestVariablesForLevels || means.Count < 5)
        {
            return [];
        }

        var median = means[means.Count / 2];
        var deviation = 1.4826 * means.Select(mean => Math.Abs(mean - median)).Order().ElementAt(means.Count / 2);
        var allowed = Math.Max(8 * deviation, 0.05 * (Most - Least));
        return [.. table.SampleIds.Where((_, i) => Kind is ValueKind.Counts or ValueKind.Intensities
            ? sampleMeans[i] > 5 * median || sampleMeans[i] < median / 5
            : Math.Abs(sampleMeans[i] - median) > allowed)];
    }
}
