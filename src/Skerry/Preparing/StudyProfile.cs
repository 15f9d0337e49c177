using MathNet.Numerics.Statistics;

namespace Skerry.Preparing;

/// <summary>
/// What the raw samples of one assay have in common, by which a sample of another study or on another scale is told from them. The
/// variables that a model keeps cannot do that: they are the ones on which the study's own samples differ most.
/// </summary>
/// <param name="Variables">The names of some variables, spread over the table.</param>
/// <param name="Ranks">Each one's mean rank within a sample, from 0 to 1.</param>
/// <param name="Lowest">The least plausible value of each trait of a sample; see <see cref="Traits"/>.</param>
/// <param name="Highest">The greatest.</param>
internal sealed record StudyProfile(string[] Variables, double[] Ranks, double[] Lowest, double[] Highest)
{
    private const int TraitCount = 3;
    private const int FewestVariables = 50;
    private const int MostVariables = 500;
    private const int FewestSamples = 5;
    private const int MostSamples = 200;

    /// <summary>Whether the lists match, as those of a damaged file may not.</summary>
    internal bool IsWhole => Ranks.Length == Variables.Length && Lowest.Length == TraitCount && Highest.Length == TraitCount;

    /// <summary>Null if the table has too few samples, or too few variables to be one assay.</summary>
    public static StudyProfile? Of(Table table, PreparationOptions steps)
    {
        int[] numeric = [.. Enumerable.Range(0, table.VariableCount).Where(j => table.Variables[j].IsNumeric)];
        if (numeric.Length < FewestVariables)
        {
            return null;
        }

        var columns = Spread.Of(numeric, MostVariables);
        var samples = Subsample.Rows(table.SampleCount, MostSamples)
            .Select(i => Array.ConvertAll(columns, j => table[i, j])).Where(IsComparable).ToList();
        if (samples.Count < FewestSamples)
        {
            return null;
        }

        var ranked = samples.ConvertAll(RanksOf);
        double[] sums = [.. columns.Select((_, c) => ranked.Sum(ranks => ranks[c]))];

        // A sample is compared with the others alone, as a new one will be with all.
        var traits = samples.Zip(ranked, (sample, own) =>
            Traits(sample, own, [.. sums.Zip(own, (sum, rank) => (sum - rank) / (samples.Count - 1))], steps)).ToList();
        var ranges = traits[0].Select((_, t) => Plausible([.. traits.Select(sample => sample[t])])).ToList();

        // No sample agrees too well with the usual order, though the study's own agree better once they are part of it.
        ranges[0] = (ranges[0].Lowest, Highest: double.MaxValue);
        return new StudyProfile(
            Array.ConvertAll(columns, j => table.Variables[j].Name),
            Array.ConvertAll(sums, sum => Math.Round(sum / samples.Count, 4)),
            [.. ranges.Select(range => range.Lowest)],
            [.. ranges.Select(range => range.Highest)]);
    }

    /// <summary>
    /// For each sample of a raw table, whether it is unlike the study. A sample that lacks most of the variables is not judged.
    /// </summary>
    public bool[] Strangers(Table table, PreparationOptions steps)
    {
        var places = table.Variables.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index, StringComparer.Ordinal);
        var columns = Array.ConvertAll(Variables, name => places.GetValueOrDefault(name, -1));
        return [.. Enumerable.Range(0, table.SampleCount).Select(i =>
        {
            var sample = Array.ConvertAll(columns, j => j < 0 ? double.NaN : table[i, j]);
            return IsComparable(sample)
                && Traits(sample, RanksOf(sample), Ranks, steps).Where((trait, t) => trait < Lowest[t] || trait > Highest[t]).Any();
        })];
    }

    private static bool IsComparable(double[] sample)
    {
        var known = Array.FindAll(sample, double.IsFinite);
        return 2 * known.Length > sample.Length && known.Max() > known.Min();
    }

    /// <summary>
    /// How well the order of the variables agrees with the study's, which another tissue or platform changes; then the skewness of the
    /// values, which taking or not taking logs changes; and their spread, unless the preparation evens that out.
    /// </summary>
    private static double[] Traits(double[] sample, double[] ranks, double[] typicalRanks, PreparationOptions steps)
    {
        var known = Array.FindAll(sample, double.IsFinite);
        var agreement = Correlation.Pearson(ranks, typicalRanks);
        var deviation = known.StandardDeviation();
        var isEvenedOut = steps.Depth is not null || steps.NormalizeSamples;
        return [double.IsFinite(agreement) ? agreement : 0, Skewness(known), isEvenedOut ? 0 : Math.Log(deviation)];
    }

    /// <summary>By quantiles, which a few extreme cells do not move: from -1 to 1, and 1 for a sample that is nearly all zeros.</summary>
    private static double Skewness(double[] values)
    {
        var low = values.Quantile(0.05);
        var high = values.Quantile(0.95);
        return high > low ? (high + low - (2 * values.Median())) / (high - low) : 1;
    }

    /// <summary>A missing cell is in the middle.</summary>
    private static double[] RanksOf(double[] sample)
    {
        int[] known = [.. Enumerable.Range(0, sample.Length).Where(c => double.IsFinite(sample[c]))];
        var ranks = Array.ConvertAll(sample, _ => 0.5);
        foreach (var (c, rank) in known.Zip(ArrayStatistics.RanksInplace(Array.ConvertAll(known, c => sample[c]))))
        {
            ranks[c] = rank / (known.Length + 1);
        }

        return ranks;
    }

    /// <summary>
    /// The interval in which a new draw from a normal falls but for one time in a thousand, widened to hold the study itself.
    /// </summary>
    private static (double Lowest, double Highest) Plausible(double[] values)
    {
        // A study that was normalised to one distribution hardly varies, and a new sample need not match it to the last digit.
        const double LeastMargin = 0.05;
        var (mean, deviation) = values.MeanStandardDeviation();
        var quantile = MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, values.Length - 1, 0.9995);
        var margin = Math.Max(LeastMargin, quantile * deviation * Math.Sqrt(1 + (1.0 / values.Length)));
        return (Math.Min(values.Min(), mean - margin), Math.Max(values.Max(), mean + margin));
    }
}
