using System.Globalization;
using MathNet.Numerics.Statistics;

namespace Skerry.Pipeline;

/// <summary>How closely something that is known of the samples goes with their clusters, or with their order along a gradient.</summary>
/// <param name="Name">The annotation or covariate.</param>
/// <param name="Kind">"annotation", "depth" or "missing".</param>
/// <param name="Measure">"cramers_v", "correlation_ratio" or "rank_correlation".</param>
/// <param name="Strength">From 0 to 1, less what chance alone would give.</param>
internal sealed record Association(string Name, string Kind, string Measure, double Strength)
{
    /// <summary>An annotation of numbers with more values than this is a measurement, and not a set of codes.</summary>
    private const int MostCodes = 10;

    private const int MostRows = 20_000;

    /// <summary>From here, either accounts for over a third of the other's variance.</summary>
    public bool Strong => Strength >= 0.6;

    /// <summary>Strongest first. The positions stand in for the clusters if there is only one.</summary>
    public static List<Association> All(Table data, int[] clusters, Survey survey)
    {
        var byPosition = clusters.Max() == 0;
        if (byPosition && survey.Positions.Length == 0)
        {
            return [];
        }

        Association OfNumbers(string name, string kind, int[] rows, double[] values) => byPosition
            ? new(name, kind, "rank_correlation", Math.Abs(Correlation.Spearman(values, rows.Select(i => survey.Positions[i]))))
            : new(name, kind, "correlation_ratio", CorrelationRatio(Array.ConvertAll(rows, i => clusters[i]), values));
        Association OfWords(string name, int[] rows, int[] codes) => byPosition
            ? new(name, "annotation", "correlation_ratio", CorrelationRatio(codes, Array.ConvertAll(rows, i => survey.Positions[i])))
            : new(name, "annotation", "cramers_v", CramersV(Array.ConvertAll(rows, i => clusters[i]), codes));

        var found = survey.Covariates
            .Select(covariate => OfNumbers(covariate.Name, covariate.Kind, covariate.Rows, covariate.Values)).ToList();
        var looked = Subsample.Rows(clusters.Length, MostRows);
        foreach (var annotation in data.Annotations)
        {
            var rows = Array.FindAll(looked, i => annotation.Values[i] is not null);
            var words = Array.ConvertAll(rows, i => annotation.Values[i]!);
            var codes = words.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
            if (codes.Count > MostCodes && Array.TrueForAll(words, word => double.IsFinite(Number(word))))
            {
                found.Add(OfNumbers(annotation.Name, "annotation", rows, Array.ConvertAll(words, Number)));
            }
            else if (codes.Count > 1 && 2 * codes.Count <= rows.Length)
            {
                found.Add(OfWords(annotation.Name, rows, Array.ConvertAll(words, word => codes[word])));
            }
        }

        return [.. found.Where(association => double.IsFinite(association.Strength))
            .Select(association => association with { Strength = Math.Round(association.Strength, 3) })
            .OrderByDescending(association => association.Strength)];
    }

    private static double Number(string word) => double.TryParse(word, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    /// <summary>The root of the adjusted share of the values' variance that lies between the groups.</summary>
    private static double CorrelationRatio(int[] groups, double[] values)
    {
        var byGroup = groups.Zip(values).GroupBy(pair => pair.First, pair => pair.Second).ToList();
        var within = byGroup.Sum(group => group.PopulationVariance() * group.Count()) / (values.Length - byGroup.Count);
        return Math.Sqrt(Math.Max(0, 1 - (within / values.Variance())));
    }

    /// <summary>With Bergsma's (2013) correction for bias.</summary>
    private static double CramersV(int[] first, int[] second)
    {
        var rows = first.CountBy(label => label).ToDictionary();
        var columns = second.CountBy(label => label).ToDictionary();
        var phiSquared = first.Zip(second).CountBy(pair => pair)
            .Sum(cell => (double)cell.Value * cell.Value / rows[cell.Key.First] / columns[cell.Key.Second]) - 1;
        var degrees = first.Length - 1.0;
        var byChance = (rows.Count - 1) * (columns.Count - 1) / degrees;
        double Corrected(int count) => count - 1 - (Math.Pow(count - 1, 2) / degrees);
        return Math.Sqrt(Math.Clamp((phiSquared - byChance) / Math.Min(Corrected(rows.Count), Corrected(columns.Count)), 0, 1));
    }
}
