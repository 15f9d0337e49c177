using System.Globalization;
using MathNet.Numerics.Statistics;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>The rules of <c>skerry cluster</c>. None sees a label; docs/cluster.md gives the reason for each.</summary>
internal sealed class Planner(Table table, ClusterOptions asked, CancellationToken cancellation)
{
    /// <summary>Up to this many variables, covariances can be learned from the variables themselves.</summary>
    private const int MostNarrow = 10;

    /// <summary>From this many, the variables are taken to be one assay in one unit.</summary>
    private const int FewestAssay = 50;

    private const int MostClusters = 15;
    private const int MostFactors = 15;

    private readonly List<string> reasons = [];
    private PreparationOptions steps = asked.Preparation;

    private bool HasOwnScale => steps is not { Floor: null, Depth: null, Shift: null, Log2: false };

    public static (FitOptions Options, IReadOnlyList<string> Reasons) Plan(
        Table table, ClusterOptions asked, CancellationToken cancellation)
    {
        var planner = new Planner(table, asked, cancellation);
        var numeric = table.Variables.Count(variable => variable.IsNumeric);
        FitOptions options = planner.IsMixed(numeric) ? planner.Mixed() : numeric <= MostNarrow ? planner.Narrow() : planner.Wide(numeric);
        return (options with { Preparation = planner.steps }, planner.reasons);
    }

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

    /// <summary>
    /// One odd column among measurements is likelier a label than a variable, and an assay's small counts are no categories.
    /// </summary>
    private bool IsMixed(int numeric)
    {
        var other =
            table.Variables.Count(variable => numeric < FewestAssay ? variable.Type != VariableType.Continuous : !variable.IsNumeric);
        return numeric == 0 || other == table.VariableCount || (other >= 2 && other * 5 >= table.VariableCount);
    }

    private BClassOptions Mixed()
    {
        var kinds = table.Variables.CountBy(variable => variable.Type).Select(entry => $"{entry.Value} {Json.Word(entry.Key)}");
        reasons.Add($"Model: bclass, because the columns are of mixed types ({string.Join(", ", kinds)}).");
        reasons.Add(asked.Clusters is { IsSingle: true }
            ? $"Clusters: {asked.Clusters}, as asked."
            : "Clusters: as many groups as stay occupied in the posterior.");
        return asked.Fill(new BClassOptions());
    }

    private GaussianOptions Narrow()
    {
        var data = Prepare();
        var columns = Enumerable.Range(0, data.VariableCount).Select(data.Column);
        if (!HasOwnScale && data.Cells.All(cell => !(cell <= 0)) && columns.Average(LogGain) > 2)
        {
            steps = steps with { Log2 = true };
            reasons.Add("Scale: logs, because the values are positive and much nearer normal that way.");
        }

        reasons.Add($"Model: gaussian, because the table has only {Text.Count(data.VariableCount, "variable")}; "
            + "the evidence chooses between shared and separate covariances, and on a deviant cluster.");
        return WithClusters(new GaussianOptions { Covariance = CovarianceForm.Auto, Criterion = Criterion.Icl }, most: 9, noise: null);
    }

    private GaussianOptions Wide(int numeric)
    {
        if (numeric >= FewestAssay)
        {
            ChooseAssayScale();
            ChooseAssayVariables(numeric);
        }
        else if (ColumnMoments.Of(Prepare()).Variance is var variances && variances.Max() > 100 * variances.Min())
        {
            steps = steps with { Scale = true };
            reasons.Add("Variables: standardised, because their spreads differ more than tenfold, as those of different units do.");
        }

        steps = steps with { Center = steps.Center ?? Centering.Mean };
        var uncapped = Prepare();
        CapLengths(uncapped);

        var n = table.SampleCount;
        var factors = Factors(uncapped.VariableCount);
        reasons.Add($"Model: gaussian on {Text.Count(factors, "principal component")}, with one covariance shrunk towards a sphere, "
            + "because separate covariances would overfit.");
        var mayBeOne = asked.Clusters is null or { Min: 1, Max: > 1 };
        var noise = mayBeOne ? NoiseCheck.Explain(uncapped, Unnormalised(uncapped), factors, asked.Threads) : null;
        var options = WithClusters(FactorMixture.Options(factors, weight: 10 + (n / 4.0)), MostClusters, noise);
        var range = options.Clusters!.Value with { Max = Math.Min(options.Clusters.Value.Max, n) };
        return range.IsSingle ? options : options with { Clusters = FactorMixture.Shortlist(Prepare(), options, range, cancellation) };
    }

    /// <summary>log(x + c) is a log for large values and linear for small ones, whose noise a plain log would blow up.</summary>
    private void ChooseAssayScale()
    {
        var kind = HasOwnScale ? ValueKind.Other : ValueScale.Of(table);
        var because = $"because the values look like {ValueScale.Describe(kind)}";
        if (kind is not (ValueKind.Counts or ValueKind.Intensities))
        {
            reasons.Add(HasOwnScale ? "Scale: as asked." : $"Scale: as given, {because}.");
            return;
        }

        var areCounts = kind == ValueKind.Counts;
        var (depth, level) = AssayLevels.Of(table, evenDepth: areCounts);
        steps = steps with { Floor = 0, Depth = areCounts ? Round(depth) : null, Shift = Round(level), Log2 = true };
        reasons.Add(Text.Invariant($"Scale: log2(x + {steps.Shift}){(areCounts ? " at equal depth" : "")}, {because}; ")
            + "the shift is their median.");
    }

    private void ChooseAssayVariables(int numeric)
    {
        var kept = steps.TopVariables ?? Math.Clamp(table.SampleCount, 200, 2000);
        steps = steps with { CenterSamples = !steps.NormalizeSamples, TopVariables = kept };
        reasons.Add("Samples: centred, because a shift in all of a sample's values is technical.");
        if (kept < numeric)
        {
            reasons.Add(Text.Invariant($"Variables: the {kept:N0} most variable of {numeric:N0}, because groups show as extra variance."));
        }
    }

    private void CapLengths(Table centred)
    {
        var measure = new SampleSteps(steps, centred.Variables, mixed: false);
        var lengths = Enumerable.Range(0, centred.SampleCount).Select(i => measure.Length(centred.Row(i)));
        steps = steps with { CapLength = steps.CapLength ?? Round(lengths.Where(length => length > 0).Median()) };
        reasons.Add("Outliers: samples beyond the median distance from the centre are drawn in to it, so that a bad one takes no cluster.");
    }

    /// <summary>One for every six samples; but a small experiment of triplicates gets one for each group, up to three.</summary>
    private int Factors(int variables)
    {
        var n = table.SampleCount;
        var given = asked.Clusters is { IsSingle: true } single ? single.Min : 0;
        var wanted = Math.Max(given, Math.Clamp(n / 6, Math.Min(n / 3, 3), MostFactors));
        return Math.Clamp(wanted, 1, Math.Min(Math.Clamp(n - 2, 1, 64), variables));
    }

    private GaussianOptions WithClusters(GaussianOptions model, int most, string? noise)
    {
        var options = asked.Fill(model with { Clusters = new ClusterRange(1, Math.Clamp(table.SampleCount / 2, 1, most)) });
        var range = options.Clusters!.Value;
        reasons.Add("Clusters: " + (noise is not null ? $"one, because {noise}."
            : !range.IsSingle ? $"the best of {range} by the integrated classification likelihood, which counts groups that stand apart."
            : asked.Clusters is null ? "one, because there are so few samples."
            : $"{range}, as asked."));
        return noise is null ? options : options with { Clusters = 1 };
    }

    private Table Prepare() => Preparer.Fit(table, steps, mixed: false).Prepared;

    /// <summary>The kept variables without the samples' centring, which would tie independent variables together.</summary>
    private Table Unnormalised(Table kept)
    {
        var names = kept.Variables.Select(variable => variable.Name).ToHashSet();
        Variable[] inputs = [.. table.Variables.Where(variable => variable.IsNumeric)];
        int[] columns = [.. Enumerable.Range(0, inputs.Length).Where(j => names.Contains(inputs[j].Name))];
        var plain = steps with { CenterSamples = false, NormalizeSamples = false, CapLength = null };
        double[] scales = [.. columns.Select(_ => 1.0)];
        return new Preparation(plain, Mixed: false, inputs, columns, new double[columns.Length], scales).Apply(table);
    }
}
