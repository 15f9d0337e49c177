using System.Globalization;
using MathNet.Numerics.Statistics;

namespace Skerry.Pipeline;

/// <summary>The stages that choose what is done to the table before the fit.</summary>
internal static class PreparationStages
{
    public static void LogIfSkewed(ClusterPlan plan)
    {
        var data = plan.Prepare();
        var columns = Enumerable.Range(0, data.VariableCount).Select(data.Column);
        if (!HasOwnScale(plan.Steps) && data.Cells.All(cell => !(cell <= 0)) && columns.Average(LogGain) > 2)
        {
            plan.Steps = plan.Steps with { Log2 = true };
            plan.Reasons.Add("Scale: logs, because the values are positive and much nearer normal that way.");
        }
    }

    public static void StandardiseIfUnitsDiffer(ClusterPlan plan)
    {
        var variances = ColumnMoments.Of(plan.Prepare()).Variance;
        if (variances.Max() > 100 * variances.Min())
        {
            plan.Steps = plan.Steps with { Scale = true };
            plan.Reasons.Add("Variables: standardised, because their spreads differ more than tenfold, as those of different units do.");
        }
    }

    /// <summary>log(x + c) is a log for large values and linear for small ones, whose noise a plain log would blow up.</summary>
    public static void TransformAssay(ClusterPlan plan)
    {
        if (HasOwnScale(plan.Steps))
        {
            plan.Reasons.Add("Scale: as asked.");
            return;
        }

        var kind = plan.Study.Kind;
        var because = $"because the values look like {ValueScale.Describe(kind)}";
        if (kind is not (ValueKind.Counts or ValueKind.Compositions or ValueKind.Intensities))
        {
            plan.Reasons.Add($"Scale: as given, {because}.");
            return;
        }

        var areCounts = kind != ValueKind.Intensities;
        var (depth, level) = AssayLevels.Of(plan.Study, evenDepth: areCounts);
        plan.Steps = plan.Steps with { Floor = 0, Depth = areCounts ? Round(depth) : null, Shift = Round(level), Log2 = true };
        plan.Reasons.Add(Text.Invariant($"Scale: log2(x + {plan.Steps.Shift}){(areCounts ? " at equal depth" : "")}, {because}; ")
            + "the shift is their median.");
    }

    public static void CenterSamples(ClusterPlan plan)
    {
        plan.Steps = plan.Steps with { CenterSamples = !plan.Steps.NormalizeSamples };
        plan.Reasons.Add("Samples: centred, because a shift in all of a sample's values is technical.");
    }

    /// <summary>Genes differ far more in their level than in their response, and it is the response that they are clustered for.</summary>
    public static void KeepOnlyPatterns(ClusterPlan plan)
    {
        var cells = Array.FindAll(plan.Prepare().Cells, double.IsFinite);
        var level = cells.Where(cell => cell > 0).Median();
        if (!HasOwnScale(plan.Steps) && cells.Min() >= 0 && cells.Quantile(0.99) > 5 * level)
        {
            plan.Steps = plan.Steps with { Shift = Round(level / 10), Log2 = true };
            plan.Reasons.Add(Text.Invariant($"Scale: log2(x + {plan.Steps.Shift}), because the values span orders of magnitude."));
        }

        plan.Steps = plan.Steps with { CenterSamples = !plan.Steps.NormalizeSamples };
        plan.Reasons.Add("Rows: centred, because they look like genes, which are grouped by their pattern and not by their level.");
    }

    /// <summary>The cap itself is set for each view.</summary>
    public static void CenterAndCapLengths(ClusterPlan plan)
    {
        plan.Steps = plan.Steps with { Center = plan.Steps.Center ?? Centering.Mean, SinglePrecision = true };
        plan.Reasons.Add(
            "Outliers: samples beyond the median distance from the centre are drawn in to it, so that a bad one takes no cluster.");
    }

    public static void MeasureCovariates(ClusterPlan plan) =>
        plan.Survey = plan.Survey with { Covariates = Covariates.Of(plan.Study, areCounts: plan.Steps.Depth is not null) };

    /// <summary>To four significant digits, so that the printed command is short and does not depend on the order of a sum.</summary>
    public static double Round(double value) =>
        double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static bool HasOwnScale(PreparationOptions steps) => steps is not { Floor: null, Depth: null, Shift: null, Log2: false };

    /// <summary>The log likelihood that a variable gains as log-normal and not normal, beyond a tenth for each cell.</summary>
    private static double LogGain(double[] column)
    {
        var values = Array.FindAll(column, cell => !double.IsNaN(cell));
        var logs = Array.ConvertAll(values, value => Math.Log(value));
        var gain = Math.Log(values.StandardDeviation() / logs.StandardDeviation()) - logs.Mean();
        return double.IsFinite(gain) ? values.Length * (gain - 0.1) : 0;
    }
}
