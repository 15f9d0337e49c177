using System.Text.Json.Nodes;
using Skerry.Fitting;
using Skerry.Posterior;
using Skerry.Results;

namespace Skerry;

/// <summary>The result of a model that was fitted by Markov chain Monte Carlo.</summary>
public abstract class SamplerResult : ClusteringResult
{
    /// <summary>draws/allocations.csv is thinned to this many cells, some 40 MB.</summary>
    private const int MostAllocations = 20_000_000;

    private protected SamplerResult(FitContext context, Findings findings, PosteriorSummary posterior, IReadOnlyList<Evidence> evidence)
        : base(context.Record(), findings)
    {
        Posterior = posterior;
        Evidence = evidence;
        var byCount = evidence.GroupBy(candidate => candidate.Clusters).ToList();
        double[] weights = [.. byCount.Select(group => group.Max(candidate => candidate.LogMarginal))];
        Softmax.InPlace(weights);
        ClusterCountPosterior = weights.Length <= 1 ? posterior.CountPosterior
            : new SortedDictionary<int, double>(byCount.Select(group => group.Key).Zip(weights).ToDictionary());
    }

    /// <summary>Whether the chains can be trusted.</summary>
    public Diagnostics Diagnostics => Posterior.Diagnostics;

    /// <inheritdoc/>
    public override string Verdict => Diagnostics.Verdict;

    /// <summary>
    /// The probability of each number of clusters: from <see cref="Evidence"/> if several were fitted, otherwise from the draws.
    /// </summary>
    public IReadOnlyDictionary<int, double> ClusterCountPosterior { get; }

    /// <summary>The evidence for each candidate; empty if there was only one.</summary>
    public IReadOnlyList<Evidence> Evidence { get; }

    /// <summary>The names of the sampled quantities, as in the draws files.</summary>
    public IReadOnlyList<string> Parameters => [.. Quantities.Select(quantity => quantity.Name)];

    internal PosteriorSummary Posterior { get; }

    internal override IEnumerable<string> Highlights
    {
        get
        {
            if (ClusterCountPosterior.Count > 1)
            {
                var likely = ClusterCountPosterior.OrderByDescending(entry => entry.Value).Take(4).Where(entry => entry.Value >= 0.005);
                yield return "Number of clusters: "
                    + string.Join(", ", likely.Select(entry => Text.Invariant($"{entry.Key} ({entry.Value:0%})")));
            }
        }
    }

    internal override IEnumerable<ResultFile> Files
    {
        get
        {
            var quantities = Quantities.ToList();
            foreach (var chain in Posterior.Chains)
            {
                yield return new ResultTable(Text.Invariant($"draws/chain-{chain.Number}.csv"), chain.Draws.Count,
                    quantities.Select(quantity => Column.Numbers(quantity.Name, d => quantity.Of(chain.Draws[d]))));
            }

            var all = Rows(int.MaxValue);
            yield return new ResultTable("draws/all.csv", all.Length,
            [
                Column.Integers(".chain", row => all[row].Chain),
                Column.Integers(".iteration", row => all[row].Iteration),
                .. quantities.Select(quantity => Column.Numbers(quantity.Name, row => quantity.Of(all[row].Draw))),
            ]);
            var some = Rows(AllocationsPerChain);
            yield return new ResultTable("draws/allocations.csv", some.Length,
                SampleIds.Select((id, i) => Column.Numbers(id, row => some[row].Draw.Labels[i] + 1)));
        }
    }

    private int AllocationsPerChain =>
        Math.Min(Posterior.Chains[0].Draws.Count, Math.Max(MostAllocations / SampleIds.Count / Posterior.Chains.Count, 1));

    /// <summary>Components beyond those that any draw occupies hold only draws from the prior, and are left out.</summary>
    private IEnumerable<(string Name, Func<Draw, double> Of)> Quantities =>
        Posterior.Schema.Columns(Math.Max(Clusters, Posterior.Draws.Max(draw => draw.Labels.Max()) + 1))
            .Select(column => (column.Name, (Func<Draw, double>)(draw => draw.Values[column.At])))
            .Concat(PosteriorSummary.PartitionTraces);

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
            ["thin"] = first.Thin,
            ["draws_per_chain"] = first.Draws.Count,
            ["allocations_per_chain"] = AllocationsPerChain,
            ["conditional_draws"] = Posterior.Conditional.Count,
            ["inverse_temperatures"] =
                Json.Array(Enumerable.Range(0, first.Rungs).Select(rung => Posterior.Chains.Average(chain => chain.Beta(rung)))),
        };
    }

    private (int Chain, int Iteration, Draw Draw)[] Rows(int perChain) =>
        [.. Posterior.Chains.SelectMany(chain => Spread.Of([.. chain.Draws.Select((draw, d) => (chain.Number, d + 1, draw))], perChain))];
}
