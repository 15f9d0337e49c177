using System.Runtime.InteropServices;

namespace Skerry.Reading;

/// <summary>What is worth knowing about a table before any fit: its totals, its scale, and its suspect samples and variables.</summary>
internal sealed class TableSummary
{
    /// <summary>With fewer variables a sample's mean says little about its quality.</summary>
    private const int FewestVariablesForLevels = 50;

    private readonly Table table;
    private readonly int[] missingInSample;
    private readonly int[] missingInVariable;
    private readonly double[] sampleMeans;
    private readonly bool[] varies;
    private readonly List<string> zeroSamples = [];
    private readonly List<string> copiedSamples = [];

    public TableSummary(Table table)
    {
        this.table = table;
        missingInSample = new int[table.SampleCount];
        sampleMeans = new double[table.SampleCount];
        missingInVariable = new int[table.VariableCount];
        varies = new bool[table.VariableCount];
        Kind = ValueScale.Of(table);
        Scan();
        FindCopies();
    }

    public long Missing { get; private set; }

    /// <summary>Of the numeric cells, as are <see cref="Least"/> and <see cref="Most"/>.</summary>
    public double Sum { get; private set; }

    public double Least { get; private set; } = double.PositiveInfinity;

    public double Most { get; private set; } = double.NegativeInfinity;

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
            (Samples(i => missingInSample[i] == variables), "sample", "with no values"),
            (Samples(i => missingInSample[i] < variables && 2 * missingInSample[i] > variables), "sample", "mostly missing"),
            (zeroSamples, "sample", "with only zeros"),
            (copiedSamples, "sample", "equal to an earlier one"),
            (OffLevelSamples(), "sample", "far above or below the others overall"),
            (Variables(j => missingInVariable[j] == samples), "variable", "with no values"),
            (Variables(j => missingInVariable[j] < samples && 2 * missingInVariable[j] > samples), "variable", "mostly missing"),
            (Variables(j => samples > 1 && missingInVariable[j] < samples && !varies[j]), "variable", "with a constant value"),
        ];
        return [.. findings.Where(found => found.Names.Count > 0)
            .Select(found => $"{Text.Count(found.Names.Count, found.Noun)} {found.Fault}: {Text.List(found.Names)}.")];
    }

    private void Scan()
    {
        var isNumeric = table.Variables.Select(variable => variable.IsNumeric).ToArray();
        var firstValues = new double[table.VariableCount];
        Array.Fill(firstValues, double.NaN);
        for (var i = 0; i < table.SampleCount; i++)
        {
            var row = table.Row(i);
            var sum = 0.0;
            var count = 0;
            var least = double.PositiveInfinity;
            var most = double.NegativeInfinity;
            for (var j = 0; j < row.Length; j++)
            {
                var cell = row[j];
                if (double.IsNaN(cell))
                {
                    missingInSample[i]++;
                    missingInVariable[j]++;
                    continue;
                }

                firstValues[j] = double.IsNaN(firstValues[j]) ? cell : firstValues[j];
                varies[j] |= cell != firstValues[j];
                if (isNumeric[j])
                {
                    sum = sum + cell;
                    count = count + 1;
                    least = cell < least ? cell : least;
                    most = cell > most ? cell : most;
                }
            }

            Sum = Sum + sum;
            Missing = Missing + missingInSample[i];
            sampleMeans[i] = sum / count;
            (Least, Most) = (Math.Min(Least, least), Math.Max(Most, most));
            if (count > 1 && least == 0 && most == 0)
            {
                zeroSamples.Add(table.SampleIds[i]);
            }
        }
    }

    /// <summary>Among a few variables, samples agree by chance.</summary>
    private void FindCopies()
    {
        int Hash(int sample)
        {
            var hash = new HashCode();
            hash.AddBytes(MemoryMarshal.AsBytes(table.Row(sample)));
            return hash.ToHashCode();
        }

        var seen = new HashSet<int>(EqualityComparer<int>.Create((a, b) => table.Row(a).SequenceEqual(table.Row(b)), Hash));
        for (var i = 0; table.VariableCount >= FewestVariablesForLevels && i < table.SampleCount; i++)
        {
            if (double.IsFinite(sampleMeans[i]) && !seen.Add(i))
            {
                copiedSamples.Add(table.SampleIds[i]);
            }
        }
    }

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
