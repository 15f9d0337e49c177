using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>Measures the raw table's samples for what most often makes false clusters.</summary>
internal static class Covariates
{
    public const string Depth = "depth";
    public const string Missing = "missing";

    /// <summary>
    /// The log of each sample's total, if the values are counts, and its share of missing cells. What does not vary is left out.
    /// </summary>
    public static Covariate[] Of(Study study, bool areCounts)
    {
        if (study.Numeric.Length == 0)
        {
            return [];
        }

        var samples = study.SampleMoments(areCounts ? 0 : null);
        var rows = Subsample.Rows(study.Table.SampleCount, Subsample.MostSearched);
        double Total(int sample) => samples.Count[sample] > 0 ? samples.Mean[sample] * samples.Count[sample] : 0;
        var depths = Array.ConvertAll(rows, i => areCounts ? Math.Log(1 + Total(i)) : 0);
        var missing = Array.ConvertAll(rows, i => 1 - ((double)samples.Count[i] / study.Numeric.Length));
        Covariate[] both = [new(Depth, "depth of sequencing", rows, depths), new(Missing, "share of missing values", rows, missing)];
        return Array.FindAll(both, covariate => covariate.Values.Max() - covariate.Values.Min() > 1e-3);
    }
}
