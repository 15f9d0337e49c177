using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Models.BClass;
using Skerry.Posterior;
using Skerry.Results;

namespace Skerry;

/// <summary>One variable, or one level of it, in one cluster. Numbers are in the variable's units before any centring or scaling.</summary>
/// <param name="Variable">The index into <see cref="ClusteringResult.Variables"/>.</param>
/// <param name="Level">The level of a categorical variable; otherwise null.</param>
/// <param name="Cluster">From 1.</param>
/// <param name="Mean">The posterior mean of the cluster's mean, or of the level's probability.</param>
/// <param name="StandardDeviation">That of a new member of the cluster; null for a level.</param>
public sealed record BClassProfile(int Variable, string? Level, int Cluster, double Mean, double? StandardDeviation);

/// <summary>What <see cref="BClass"/> found.</summary>
public sealed class BClassResult : SamplerResult
{
    private readonly double[] grouping;

    internal BClassResult(FitContext context, BClassSummary summary, PosteriorSummary posterior, double power)
        : base(context, summary.Findings, posterior, [])
    {
        var draws = posterior.Draws;
        var preparation = context.Preparation;
        Power = power;
        AliveCountPosterior = new SortedDictionary<int, double>(
            draws.CountBy(draw => (int)draw.Values[1]).ToDictionary(entry => entry.Key, entry => (double)entry.Value / draws.Count));
        Families = [.. summary.Families.Select(family => Json.Word(family.Kind))];
        Profiles =
        [
            .. from v in Enumerable.Range(0, Families.Count)
               from k in Enumerable.Range(0, Clusters)
               from row in summary.Families[v].Profile(summary.Laws[k][v])
               let mean = row.Level is null ? preparation.Restore(v, row.Mean) : row.Mean
               select new BClassProfile(v, row.Level, k + 1, mean, row.Sd * preparation.Scales[v]),
        ];

        Groups = Math.Max(Clusters, draws.Max(draw => draw.Labels.Max()) + 1);
        grouping = new double[SampleIds.Count * Groups];
        foreach (var draw in draws)
        {
            for (var i = 0; i < draw.Labels.Length; i++)
            {
                grouping[(i * Groups) + draw.Labels[i]]++;
            }
        }

        TensorPrimitives.Divide(grouping, draws.Count, grouping);
        var options = (BClassOptions)context.Options;
        if (options.Clusters is null && options.Groups < SampleIds.Count
            && AliveCountPosterior.GetValueOrDefault(options.Groups.Value) > 0.2)
        {
            context.Warn(Text.Invariant($"All {options.Groups} groups were often alive, so the data may hold more. Raise --groups, or ")
                + "set --clusters: skewed or correlated columns, and counts that vary more than a Poisson's, are fitted by extra groups.");
        }
    }

    /// <summary>The power to which the likelihood was raised: 1 for the paper's model, and less for fewer and broader groups.</summary>
    public double Power { get; }

    /// <summary>The probability of each number of alive groups, the empty ones among them included.</summary>
    public IReadOnlyDictionary<int, double> AliveCountPosterior { get; }

    /// <summary>Each variable's family: normal, homoscedastic, multinomial or poisson.</summary>
    public IReadOnlyList<string> Families { get; }

    /// <summary>Each variable in each cluster.</summary>
    public IReadOnlyList<BClassProfile> Profiles { get; }

    /// <summary>How many groups had samples in any draw, once relabelled. The clusters are the first of them.</summary>
    public int Groups { get; }

    internal override IEnumerable<string> Highlights => base.Highlights.Concat(Coarsening).Prepend(
        "Families: "
            + string.Join(", ", Families.CountBy(family => family).Select(entry => Text.Invariant($"{entry.Value:N0} {entry.Key}"))));

    private IEnumerable<string> Coarsening => Power == 1 || ((BClassOptions)Options).Coarsen != true ? [] :
    [
        Text.Invariant($"These are broad groups, found with the likelihood raised to the power {Power:G3}: the full model cuts this table ")
        + "into many small ones, on which chains do not agree. --power 1 shows those.",
    ];

    internal override IEnumerable<Column> VariableColumns => [Column.Words("family", v => Families[v])];

    internal override IEnumerable<ResultFile> Files =>
    [
        .. base.Files,
        new ResultTable("profiles.csv", Profiles.Count,
        [
            Column.Words("variable", row => Variables[Profiles[row].Variable].Name),
            Column.Words("family", row => Families[Profiles[row].Variable]),
            Column.Words("level", row => Profiles[row].Level),
            Column.Integers("cluster", row => Profiles[row].Cluster),
            Column.Numbers("mean", row => Profiles[row].Mean),
            Column.Numbers("sd", row => Profiles[row].StandardDeviation ?? double.NaN),
        ]),
        new ResultTable("grouping.csv", SampleIds.Count,
        [
            Column.Words("id", i => SampleIds[i]),
            .. Enumerable.Range(0, Groups).Select(j => Column.Numbers(Text.Invariant($"g{j + 1}"), i => grouping[(i * Groups) + j])),
        ]),
    ];

    /// <summary>The paper's grouping probabilities p_ij of one sample: one for each of the <see cref="Groups"/>, over all draws.</summary>
    public ReadOnlySpan<double> GroupingProbabilities(int sample) => grouping.AsSpan(sample * Groups, Groups);

    internal override void Describe(JsonObject summary)
    {
        base.Describe(summary);
        summary["power"] = Power;
        summary["alive_count_posterior"] = new JsonObject(
            AliveCountPosterior.Select(entry => KeyValuePair.Create(Text.Invariant($"{entry.Key}"), Json.Number(entry.Value))));
        summary["families"] =
            new JsonObject(Variables.Zip(Families, (variable, family) => KeyValuePair.Create(variable.Name, (JsonNode?)family)));
    }
}
