using System.Globalization;
using MathNet.Numerics.Statistics;
using Skerry.Data;

namespace Skerry.Choosing;

/// <summary>The rules of <c>skerry cluster</c>. None sees a label; docs/cluster.md gives the reason for each.</summary>
internal sealed class Planner
{
    /// <summary>Up to this many variables, covariances can be learned from the variables themselves.</summary>
    private const int MostNarrow = 10;

    /// <summary>From this many, the variables are taken to be one assay in one unit.</summary>
    private const int FewestAssay = 50;

    private const int MostClusters = 15;
    private const int MostFactors = 15;

    private readonly Table table;
    private readonly ClusterOptions asked;
    private readonly CancellationToken cancellation;
    private readonly List<string> reasons = [];
    private PreparationOptions steps;

    private Planner(Table table, ClusterOptions asked, CancellationToken cancellation) =>
        (this.table, this.asked, this.cancellation, steps) = (table, asked, cancellation, asked.Preparation);

    private bool HasOwnScale => steps is not { Floor: null, Depth: null, Shift: null, Log2: false };

    public static (FitOptions Options, IReadOnlyList<string> Reasons) Plan(Table table, ClusterOptions asked, CancellationToken cancellation)
    {
        var planner = new Planner(table, asked, cancellation);
        var numeric = table.Variables.Count(variable => variable.IsNumeric);
        FitOptions options = planner.IsMixed(numeric) ? planner.Mixed() : numeric <= MostNarrow ? planner.Narrow() : planner.Wide(numeric);
        return (options with { Preparation = planner.steps }, planner.reasons);
    }

    /// <summary>To four significant digits, so that the printed command is short and does not depend on the order of a sum.</summary>
    private static double Round(double value) => double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>One odd column among measurements is likelier a label than a variable, and small counts in an assay are not categories.</summary>
    private bool IsMixed(int numeric)
    {
        var other = table.Variables.Count(variable => variable.Type != VariableType.Continuous && (numeric < FewestAssay || !variable.IsNumeric));
        return other == table.VariableCount || (other >= 2 && other * 5 >= table.VariableCount);
    }

    private BClassOptions Mixed()
    {
        var kinds = table.Variables.CountBy(variable => variable.Type).Select(entry => $"{entry.Value} {Json.Word(entry.Key)}");
        reasons.Add($"Model: bclass, because the columns are of mixed types ({string.Join(", ", kinds)}).");
        reasons.Add(asked.Clusters is { IsSingle: true } ? $"Clusters: {asked.Clusters}, as asked." : "Clusters: as many groups as stay occupied in the posterior.");
        return asked.Fill(new BClassOptions());
    }

    private GaussianOptions Narrow()
    {
        var data = Prepare();
        if (!HasOwnScale && data.Cells.All(cell => !(cell <= 0)) && LogGain(data) > 2 * data.VariableCount)
        {
            steps = steps with { Log2 = true };
            reasons.Add("Scale: logs, because the values are positive and much nearer normal that way.");
        }

        reasons.Add($"Model: gaussian, because there are only {Text.Count(data.VariableCount, "variable")}; "
            + "the evidence chooses between shared and separate covariances, and on a deviant cluster.");
        return WithClusters(new GaussianOptions { Covariance = CovarianceForm.Auto, Criterion = Criterion.Icl }, most: 9, noise: null);
    }

    /// <summary>How much likelier the table is as one log-normal than as one normal, variable by variable, where the gain is plain to see.</summary>
    private static double LogGain(Table data) => Enumerable.Range(0, data.VariableCount).Sum(j =>
    {
        var values = Array.FindAll(data.Column(j), cell => !double.IsNaN(cell));
        var logs = Array.ConvertAll(values, value => Math.Log(value));
        var gain = Math.Log(values.StandardDeviation() / logs.StandardDeviation()) - logs.Mean();
        return double.IsFinite(gain) ? values.Length * (gain - 0.1) : 0;
    });

    private GaussianOptions Wide(int numeric)
    {
        if (numeric >= FewestAssay)
        {
            ChooseAssayScale();
            steps = steps with { CenterSamples = !steps.NormalizeSamples, TopVariables = steps.TopVariables ?? Math.Clamp(table.SampleCount, 200, 2000) };
            reasons.Add("Samples: centred, because a shift in all of a sample's values is technical.");
            if (steps.TopVariables < numeric)
            {
                reasons.Add(Text.Invariant($"Variables: the {steps.TopVariables:N0} most variable of {numeric:N0}, because groups show as extra variance."));
            }
        }
        else
        {
            steps = steps with { Scale = true };
            reasons.Add("Variables: standardised, because so few may not share a unit.");
        }

        steps = steps with { Center = steps.Center ?? Centering.Mean };
        var uncapped = Prepare();
        var lengths = new SampleSteps(steps, uncapped.Variables, mixed: false);
        var median = Enumerable.Range(0, uncapped.SampleCount).Select(i => lengths.Length(uncapped.Row(i))).Where(length => length > 0).Median();
        steps = steps with { CapLength = steps.CapLength ?? Round(median) };
        reasons.Add("Outliers: samples farther from the centre than the median are drawn in to it, so that a bad sample cannot take a cluster.");

        var given = asked.Clusters is { IsSingle: true } single ? single.Min : 0;
        var factors = Math.Clamp(Math.Max(given, Math.Min(MostFactors, table.SampleCount / 6)), 1,
            Math.Min(Math.Clamp(table.SampleCount - 2, 1, 64), uncapped.VariableCount));
        reasons.Add($"Model: gaussian on {Text.Count(factors, "principal component")}, with one covariance shrunk towards a sphere, "
            + "because separate covariances would overfit.");
        var noise = asked.Clusters?.Min > 1 || given == 1 ? null : NoiseCheck.Explain(uncapped, Unnormalised(uncapped), factors, asked);
        var options = WithClusters(FactorMixture.Options(factors, weight: 10 + (table.SampleCount / 4.0)), MostClusters, noise);
        var range = options.Clusters!.Value with { Max = Math.Min(options.Clusters.Value.Max, table.SampleCount) };
        return range.IsSingle ? options : options with { Clusters = FactorMixture.Shortlist(Prepare(), options, range, cancellation) };
    }

    /// <summary>log(x + c) is a log for large values and linear for small ones, whose noise a plain log would blow up.</summary>
    private void ChooseAssayScale()
    {
        var kind = HasOwnScale ? ValueKind.Other : ValueScale.Of(table);
        if (kind is not (ValueKind.Counts or ValueKind.Intensities))
        {
            reasons.Add(HasOwnScale ? "Scale: as asked." : $"Scale: as given, because the values look like {ValueScale.Describe(kind)}.");
            return;
        }

        var (means, above) = AssayLevels.Of(table, evenDepth: kind == ValueKind.Counts);
        steps = steps with { Floor = 0, Depth = kind == ValueKind.Counts ? Round(means) : null, Shift = Round(above), Log2 = true };
        reasons.Add(Text.Invariant($"Scale: log2(x + {steps.Shift}){(steps.Depth is null ? "" : " at equal depth")}, because the values look like ")
            + $"{ValueScale.Describe(kind)}; the shift is their median.");
    }

    private GaussianOptions WithClusters(GaussianOptions model, int most, string? noise)
    {
        var options = asked.Fill(model with { Clusters = new ClusterRange(1, Math.Clamp(table.SampleCount / 2, 1, most)) });
        reasons.Add(noise is not null ? $"Clusters: one, because {noise}."
            : options.Clusters!.Value.IsSingle ? $"Clusters: {options.Clusters}{(asked.Clusters is null ? ", because there are so few samples" : ", as asked")}."
            : $"Clusters: the best of {options.Clusters} by the integrated classification likelihood, which counts groups that stand apart.");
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
        return new Preparation(plain, Mixed: false, inputs, columns, new double[columns.Length], [.. columns.Select(_ => 1.0)]).Apply(table);
    }
}
