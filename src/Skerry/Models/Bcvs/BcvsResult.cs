using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Models.Bcvs;
using Skerry.Posterior;
using Skerry.Results;

namespace Skerry;

/// <summary>The result of <see cref="Bcvs"/>: clusters, and the factors that carry them.</summary>
public sealed class BcvsResult : SamplerResult
{
    private readonly FactorTable table;

    internal BcvsResult(
        FitContext context, Findings findings, PosteriorSummary posterior, IReadOnlyList<Evidence> evidence, FactorTable table,
        FactorSummary[] factors)
        : base(context, findings, posterior, evidence)
    {
        this.table = table;
        Factors = factors;
    }

    /// <summary>The factors, in order.</summary>
    public IReadOnlyList<FactorSummary> Factors { get; }

    internal override IEnumerable<string> Highlights
    {
        get
        {
            var numbered = Factors.Select((factor, f) => (Number: f + 1, Summary: factor)).ToList();
            var informative = numbered.Where(factor => factor.Summary.Inclusion >= 0.5).Select(factor => Text.Invariant($"{factor.Number}"))
                .ToList();
            var transformed = numbered.Where(factor => factor.Summary.TransformProbability > 0.5)
                .Select(factor => Text.Invariant($"{factor.Number} ({Curve(factor.Summary)}, shift {factor.Summary.Shift:G4})")).ToList();
            yield return Text.Invariant($"Factors: {Factors.Count}, with {Factors.Sum(factor => factor.VarianceShare):0%} of the variance")
                + (Clusters == 1 ? "" : $"; informative: {(informative.Count > 0 ? Text.List(informative, 20) : "none for sure")}");
            if (Transforms)
            {
                yield return $"Transformed factors: {(transformed.Count > 0 ? Text.List(transformed) : "none")}";
            }

            foreach (var line in base.Highlights)
            {
                yield return line;
            }
        }
    }

    internal override IEnumerable<ResultFile> Files =>
    [
        .. base.Files,
        new ResultTable(
            "factors.csv", SampleIds.Count, [Column.Words("id", i => SampleIds[i]), .. Column.PerCluster("factor", Factors.Count, Score)]),
        new ResultTable("loadings.csv", Variables.Count,
            [Column.Words("variable", j => Variables[j].Name), .. Column.PerCluster("factor", Factors.Count, Loading)]),
        .. Transforms ? [Transformations()] : Array.Empty<ResultFile>(),
    ];

    private bool Transforms => ((BcvsOptions)Options).Transform != FactorTransform.None;

    /// <summary>A sample's value of a factor, before any transformation. Both count from 0.</summary>
    public double Score(int sample, int factor) => table.Columns[factor][sample];

    /// <summary>The weight of a centred variable in a factor; under correspondence analysis, of its share of the sample's total.</summary>
    public double Loading(int variable, int factor) => table.Map.Loading(variable, factor);

    internal override void Describe(JsonObject summary)
    {
        base.Describe(summary);
        summary["factor_inclusion"] = Json.Array(Factors.Select(factor => factor.Inclusion));
        summary["factor_variance"] = Json.Array(Factors.Select(factor => factor.VarianceShare));
        if (Transforms)
        {
            summary["transform_probability"] = Json.Array(Factors.Select(factor => factor.TransformProbability));
            summary["transform_shift"] = Json.Array(Factors.Select(factor => factor.Shift ?? double.NaN));
            summary["transform_power"] = Json.Array(Factors.Select(factor => factor.Power ?? double.NaN));
        }
    }

    private static string Curve(FactorSummary factor) => factor.Power == 0 ? "log" : Text.Invariant($"power {factor.Power}");

    /// <summary>The curves of the paper's Figure 1, with the sign turned.</summary>
    private ResultTable Transformations()
    {
        var rows = table.Fitted.SelectMany((values, f) => TransformGrid.SampledGaps.Select(gap => FactorScale.Of(values, gap, power: 0))
            .Select(scale => (Factor: f + 1, scale.Shift, LogBayesFactor: scale.LogBayesFactor(values)))).ToList();
        return new ResultTable("transformations.csv", rows.Count,
        [
            Column.Integers("factor", row => rows[row].Factor),
            Column.Numbers("shift", row => rows[row].Shift),
            Column.Numbers("log_bayes_factor", row => rows[row].LogBayesFactor),
        ]);
    }
}
