using System.Globalization;
using MathNet.Numerics.Statistics;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>The stages that choose what is done to the table before the fit.</summary>
internal static class PreparationStages
{
    public static void LogIfSkewed(ClusterPlan plan)
    {
        var data = plan.Prepare();
        plan.Uncapped = data;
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

        var kind = ValueScale.Of(plan.Table);
        var because = $"because the values look like {ValueScale.Describe(kind)}";
        if (kind is not (ValueKind.Counts or ValueKind.Intensities))
        {
            plan.Reasons.Add($"Scale: as given, {because}.");
            return;
        }

        var areCounts = kind == ValueKind.Counts;
        var (depth, level) = AssayLevels.Of(plan.Table, evenDepth: areCounts);
        plan.Steps = plan.Steps with { Floor = 0, Depth = areCounts ? Round(depth) : null, Shift = Round(level), Log2 = true };
        plan.Reasons.Add(Text.Invariant($"Scale: log2(x + {plan.Steps.Shift}){(areCounts ? " at equal depth" : "")}, {because}; ")
            + "the shift is their median.");
    }

    public static void KeepMostVariable(ClusterPlan plan)
    {
        var kept = plan.Steps.TopVariables ?? Math.Clamp(plan.Table.SampleCount, 200, 2000);
        plan.Steps = plan.Steps with { CenterSamples = !plan.Steps.NormalizeSamples, TopVariables = kept };
        plan.Reasons.Add("Samples: centred, because a shift in all of a sample's values is technical.");
        if (kept < plan.NumericVariables)
        {
            plan.Reasons.Add(Text.Invariant(
                $"Variables: the {kept:N0} most variable of {plan.NumericVariables:N0}, because groups show as extra variance."));
        }
    }

    public static void CenterAndCapLengths(ClusterPlan plan)
    {
        plan.Steps = plan.Steps with { Center = plan.Steps.Center ?? Centering.Mean };
        var centred = plan.Prepare();
        var measure = new SampleSteps(plan.Steps, centred.Variables, mixed: false);
        var lengths = Enumerable.Range(0, centred.SampleCount).Select(i => measure.Length(centred.Row(i)));
        plan.Uncapped = centred;
        plan.Steps = plan.Steps with { CapLength = plan.Steps.CapLength ?? Round(lengths.Where(length => length > 0).Median()) };
        plan.Reasons.Add(
            "Outliers: samples beyond the median distance from the centre are drawn in to it, so that a bad one takes no cluster.");
    }

    private static bool HasOwnScale(PreparationOptions steps) => steps is not { Floor: null, Depth: null, Shift: null, Log2: false };

    /// <summary>To four significant digits, so that the printed command is short and does not depend on the order of a sum.</summary>
    private static double Round(double value) =>
        double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The log likelihood that a variable gains as log-normal and not normal, beyond a tenth for each cell.</summary>
    private static double LogGain(double[] column)
    {
        var values = Array.FindAll(column, cell => !double.IsNaN(cell));
        var logs = Array.ConvertAll(values, value => Math.Log(value));
        var gain = Math.Log(values.StandardDeviation() / logs.StandardDeviation()) - logs.Mean();
        return double.IsFinite(gain) ? values.Length * (gain - 0.1) : 0;
    }
}
