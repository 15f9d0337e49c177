namespace Skerry.Core;

/// <summary>What a table's numbers look like.</summary>
internal enum ValueKind
{
    /// <summary>Logged or standardised values, or ordinary measurements: nothing calls for a transformation.</summary>
    Other,

    /// <summary>Reads or molecules: from zero up, skewed, whole numbers or with many exact zeros.</summary>
    Counts,

    /// <summary>Signals that span orders of magnitude, perhaps with some negative after background subtraction.</summary>
    Intensities,

    /// <summary>Between 0 and 1, such as methylation beta values.</summary>
    Fractions,

    /// <summary>Shares or percentages of each sample's total, such as relative abundances.</summary>
    Compositions,
}

/// <summary>Tells the scale of a table from its numeric cells alone. Only the order of magnitude of each threshold matters.</summary>
internal static class ValueScale
{
    /// <summary>
    /// With fewer, the variables are likely different measurements, whose pooled values say nothing about a shared scale.
    /// </summary>
    private const int FewestAssayVariables = 50;

    /// <summary>No logged assay reaches this: 2^50 is beyond any instrument.</summary>
    private const double LargestLogged = 50;

    public static ValueKind Of(Table table)
    {
        var numeric = new List<int>();
        for (var j = 0; j < table.VariableCount; j++)
        {
            if (table.Variables[j].IsNumeric)
            {
                numeric.Add(j);
            }
        }

        var values = ValueSample.Sorted(table, numeric);
        if (values.Length == 0)
        {
            return ValueKind.Other;
        }

        var (lowest, highest) = (values[0], values[^1]);
        var whole = Array.TrueForAll(values, double.IsInteger);
        if (lowest >= 0 && !whole && numeric.Count >= FewestAssayVariables && highest <= 100 && AreShares(table, numeric, values))
        {
            return ValueKind.Compositions;
        }

        if (lowest >= 0 && highest <= 1)
        {
            return whole ? ValueKind.Other : ValueKind.Fractions;
        }

        // Skewness by quantiles: 1 for symmetric values, 3.4 for a log-normal that spans a mere factor of ten.
        double Quantile(double p) => values[(int)(p * (values.Length - 1))];
        var skewed = Quantile(0.99) - Quantile(0.5) > 2.5 * (Quantile(0.5) - Quantile(0.05));
        if (numeric.Count < FewestAssayVariables || !skewed)
        {
            return ValueKind.Other;
        }

        // Whole numbers up to 2 are genotypes; whole numbers that stay far from zero are a scanner's.
        var reachesZero = lowest == 0 && (whole || Quantile(0.02) == 0);
        if ((reachesZero || (whole && lowest > 0 && lowest <= 2)) && highest > (whole ? 5 : LargestLogged))
        {
            return ValueKind.Counts;
        }

        // Ratios that were never logged are small, but positive and far more skewed than any logged assay.
        var isRatio = lowest > 0 && Quantile(0.99) - Quantile(0.5) > 5 * (Quantile(0.5) - Quantile(0.01))
            && Quantile(0.99) > 5 * Quantile(0.5);
        return isRatio || (Quantile(0.99) > LargestLogged && Quantile(0.5) > 0) ? ValueKind.Intensities : ValueKind.Other;
    }

    /// <summary>The kind as the end of the sentence "The values look like ...".</summary>
    public static string Describe(ValueKind kind) => kind switch
    {
        ValueKind.Counts => "counts",
        ValueKind.Intensities => "raw intensities",
        ValueKind.Compositions => "shares of each sample's total",
        ValueKind.Fractions => "fractions between 0 and 1",
        _ => "logged values or ordinary measurements",
    };

    /// <summary>
    /// Whether most values are small and the samples add up to 1 or 100, or to somewhat less where rare parts were left out.
    /// </summary>
    private static bool AreShares(Table table, List<int> numeric, double[] sorted)
    {
        const int SamplesLookedAt = 10;
        var mean = sorted.Average();
        if (sorted[sorted.Length / 2] > mean / 2 || mean * numeric.Count > 1000)
        {
            return false;
        }

        var totals = Array.ConvertAll(
            Subsample.Rows(table.SampleCount, SamplesLookedAt), i => numeric.Select(j => table[i, j]).Where(double.IsFinite).Sum());
        bool AddUpTo(double whole) => totals.Max() <= 1.01 * whole && totals.Average() > 0.8 * whole;
        return AddUpTo(1) || AddUpTo(100);
    }
}
