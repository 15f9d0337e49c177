using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Results;
using Skerry.Sampling;

namespace Skerry;

/// <summary>The result of a model that was fitted by Markov chain Monte Carlo.</summary>
public abstract class SamplerResult : ClusteringResult
{
    private protected SamplerResult(FitContext context, Findings findings, PosteriorSummary posterior, IReadOnlyList<Evidence> evidence)
        : base(context.Record(), findings)
    {
        Posterior = posterior;
        Evidence = evidence;
    }

    /// <summary>Whether the chains can be trusted.</summary>
    public Diagnostics Diagnostics => Posterior.Diagnostics;

    /// <inheritdoc/>
    public override string Verdict => Diagnostics.Verdict;

    /// <summary>
    /// The probability of each number of clusters: from <see cref="Evidence"/> if several were fitted, otherwise from the draws.
    /// ICL is no probability, so where it made the choice these come from the Laplace approximation, and may favour another number.
    /// </summary>
    public IReadOnlyDictionary<int, double> ClusterCountPosterior => field ??= WeighCounts();

    /// <summary>The evidence for each candidate; empty if there was only one.</summary>
    public IReadOnlyList<Evidence> Evidence { get; }

    /// <summary>The names of the sampled quantities, as in the draws files.</summary>
    public IReadOnlyList<string> Parameters => [.. Quantities.Select(quantity => quantity.Name)];

    internal PosteriorSummary Posterior { get; }

    internal override IEnumerable<string> Highlights
    {
        get
        {
            if (ClusterCountPosterior.Count > 1 && !RanksByIcl)
            {
                var likely = ClusterCountPosterior.OrderByDescending(entry => entry.Value).Take(4).Where(entry => entry.Value >= 0.005);
                yield return "Number of clusters: "
                    + string.Join(", ", likely.Select(entry => Text.Invariant($"{entry.Key} ({entry.Value:0%})")));
            }

            if (Settings.Precision is { } precision)
            {
                yield return SweepsRun < Settings.Sweeps
                    ? Text.Invariant($"Sampling stopped after {SweepsRun:N0} of at most {Settings.Sweeps:N0} sweeps, when each chain's ")
                        + Text.Invariant($"Monte Carlo error was within {precision} posterior standard deviations.")
                    : Text.Invariant($"Sampling ran all {SweepsRun:N0} sweeps. The largest Monte Carlo error of a chain is ")
                        + Text.Invariant($"{Math.Min(MonteCarloError, 1):0.00} posterior standard deviations, ")
                        + Text.Invariant($"against an aim of {precision}.");
            }
        }
    }

    internal override IEnumerable<ResultFile> Files
    {
        get
        {
            yield return new ResultDraws("draws", Model.Name, (SamplerOptions)Options, Posterior.Chains, [.. Quantities]);
            var some = Rows(AllocationsPerChain);
            yield return new ResultTable("draws/allocations.csv", some.Length,
                SampleIds.Select((id, i) => Column.Integers(id, row => some[row].Draw.Labels[i] + 1)));
        }
    }

    /// <summary>
    /// Whether the candidates were ranked by the integrated classification likelihood, which is not a marginal likelihood.
    /// </summary>
    private protected virtual bool RanksByIcl => false;

    private SamplerOptions Settings => (SamplerOptions)Options;

    private int SweepsRun => Posterior.Chains[0].Sweeps - Settings.BurnIn!.Value;

    private double MonteCarloError => StoppingRule.LargestError(Posterior.Schema, Posterior.Chains);

    /// <summary>
    /// The cells to which draws/allocations.csv is thinned, so that on a large table it costs little beside the sampling.
    /// </summary>
    private int MostAllocations => SampleIds.Count < 1000 ? 20_000_000 : 1_000_000;

    private int AllocationsPerChain =>
        Math.Min(Posterior.Chains[0].Draws.Count, Math.Max(MostAllocations / SampleIds.Count / Posterior.Chains.Count, 1));

    /// <summary>Components beyond those that any draw occupies hold only draws from the prior, and are left out.</summary>
    private IEnumerable<(string Name, Func<Draw, double> Of)> Quantities =>
        Posterior.Schema.Columns(Math.Max(Clusters, Posterior.Draws.Max(draw => draw.Labels.Max()) + 1))
            .Select(column => (column.Name, (Func<Draw, double>)(draw => draw.Values[column.At])))
            .Concat(DrawSchema.PartitionTraces);

    /// <summary>The relabelled draws of one of <see cref="Parameters"/>, chain by chain.</summary>
    /// <exception cref="SkerryException">There is no such parameter.</exception>
    public IReadOnlyList<IReadOnlyList<double>> Draws(string parameter)
    {
        var of = Quantities.FirstOrDefault(quantity => quantity.Name == parameter).Of
            ?? throw SkerryException.Usage($"There is no parameter '{parameter}'. There are: {Text.List(Parameters)}.");
        return [.. Posterior.Chains.Select(chain => chain.Draws.Select(of).ToArray())];
    }

    internal override void Describe(JsonObject summary)
    {
        var first = Posterior.Chains[0];
        summary["cluster_count_posterior"] = new JsonObject(
            ClusterCountPosterior.Select(entry => KeyValuePair.Create(Text.Invariant($"{entry.Key}"), Json.Number(entry.Value))));
        summary["evidence"] = Json.From(Evidence);
        summary["diagnostics"] = Diagnostics.ToJson();
        summary["sampling"] = new JsonObject
        {
            ["chains"] = Json.Array(Posterior.Chains.Select(chain => chain.Number)),
            ["sweeps"] = SweepsRun,
            ["thin"] = first.Thin,
            ["draws_per_chain"] = first.Draws.Count,
            ["allocations_per_chain"] = AllocationsPerChain,
            ["conditional_draws"] = Posterior.Conditional.Count,
            ["averaged_draws"] = Posterior.AveragedDraws,
            ["inverse_temperatures"] =
                Json.Array(Enumerable.Range(0, first.Rungs).Select(rung => Posterior.Chains.Average(chain => chain.Beta(rung)))),
        };
    }

    private IReadOnlyDictionary<int, double> WeighCounts()
    {
        var byCount = Evidence.GroupBy(candidate => candidate.Clusters).ToList();
        double[] weights = [.. byCount.Select(group => group.Max(each => RanksByIcl ? each.Laplace!.Value : each.LogMarginal))];
        Softmax.InPlace(weights);
        return weights.Length <= 1 ? Posterior.CountPosterior
            : new SortedDictionary<int, double>(byCount.Select(group => group.Key).Zip(weights).ToDictionary());
    }

    private (int Chain, int Iteration, Draw Draw)[] Rows(int perChain) =>
        [.. Posterior.Chains.SelectMany(chain => Spread.Of([.. chain.Draws.Select((draw, d) => (chain.Number, d + 1, draw))], perChain))];
}
