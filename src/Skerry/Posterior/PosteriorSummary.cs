using Skerry.Fitting;
using Skerry.Results;
using Skerry.Sampling;

namespace Skerry.Posterior;

/// <summary>
/// From chains to an answer: the partition, relabelled draws, membership probabilities and diagnostics. Afterwards component k of
/// every draw is reported cluster k, and components that are not reported follow.
/// </summary>
internal sealed class PosteriorSummary
{
    /// <summary>A number of clusters seen in fewer draws than this is too rare to condition on.</summary>
    private const double RareShare = 0.05;

    private readonly int components;

    /// <param name="context">The fit.</param>
    /// <param name="sampler">What made the chains.</param>
    /// <param name="chains">Their draws are relabelled in place.</param>
    /// <param name="clusters">How many clusters may be reported; null for any number.</param>
    public PosteriorSummary(FitContext context, Sampler sampler, IReadOnlyList<Chain> chains, ClusterRange? clusters)
    {
        Schema = sampler.Schema;
        Chains = chains;
        components = sampler.Components;
        Draws = [.. chains.SelectMany(chain => chain.Draws)];
        var occupied = Draws.Select(draw => draw.Occupied()).ToArray();
        CountPosterior = new SortedDictionary<int, double>(
            occupied.CountBy(count => count).ToDictionary(entry => entry.Key, entry => (double)entry.Value / occupied.Length));

        context.Report("summarising", 0);
        var labels = Partition(occupied, Reachable(context, clusters), sampler.FixedComponents);
        var count = labels.Max() + 1;
        context.Report("summarising", 0.5);
        var defining = Defining(occupied, count);
        Conditional = Array.ConvertAll(defining, d => Draws[d]);
        FixedClusters = Relabel(labels, defining, sampler.FixedComponents);
        Membership = new Membership(context.Data.SampleIds, labels, count, Frequencies(Conditional, labels, count));
        Diagnostics = Diagnose(labels, count);
        context.Report("summarising", 1);
    }

    public DrawSchema Schema { get; }

    public IReadOnlyList<Chain> Chains { get; }

    /// <summary>Every draw, chain after chain.</summary>
    public IReadOnlyList<Draw> Draws { get; }

    /// <summary>The draws with as many clusters as are reported, or all if those are rare. Per-cluster summaries use these.</summary>
    public IReadOnlyList<Draw> Conditional { get; }

    /// <summary>The posterior of the number of occupied components.</summary>
    public IReadOnlyDictionary<int, double> CountPosterior { get; }

    /// <summary>The labels that the sampler's fixed components have now.</summary>
    public IReadOnlyList<int> FixedClusters { get; }

    public Membership Membership { get; }

    public Diagnostics Diagnostics { get; }

    /// <summary>The label-free quantities that the host adds to every draws file.</summary>
    public static IEnumerable<(string Name, Func<Draw, double> Of)> PartitionTraces =>
        [("occupied_clusters", draw => draw.Occupied()), ("largest_cluster", draw => draw.Sizes().Max())];

    /// <summary>The range asked for, lowered with a warning if the draws hardly ever have so many clusters.</summary>
    private ClusterRange Reachable(FitContext context, ClusterRange? asked)
    {
        var range = asked ?? new ClusterRange(1, components);
        var most = CountPosterior.Keys.Last(
            count => CountPosterior.Where(entry => entry.Key >= count).Sum(entry => entry.Value) >= RareShare);
        if (most < range.Min)
        {
            context.Warn(
                Text.Invariant($"{range.Min} clusters were asked for, but the data hold fewer: in over {1 - RareShare:0%} of the draws, ")
                + $"no more than {Text.Count(most, "cluster")} had any sample.");
        }

        return range with { Min = Math.Min(range.Min, most) };
    }

    private int[] Defining(int[] occupied, int count)
    {
        var all = Enumerable.Range(0, occupied.Length);
        return [.. CountPosterior.GetValueOrDefault(count) >= RareShare ? all.Where(d => occupied[d] == count) : all];
    }

    /// <summary>Starts from each sample's commonest relabelled component, and from a spread of the draws themselves.</summary>
    private int[] Partition(int[] occupied, ClusterRange range, int fixedComponents)
    {
        var samples = Draws[0].Labels.Length;
        var sample = Array.ConvertAll(Spread.Of(Draws, Math.Clamp(10_000_000 / samples, 50, 500)), draw => draw.Labels);
        var eligible = Draws.Where((_, d) => occupied[d] >= range.Min).ToList();
        var best = eligible.MaxBy(draw => draw.LogPosterior)!;
        var permutations = Relabelling.Stephens(sample, [.. Enumerable.Range(0, sample.Length)], best.Labels, components, fixedComponents);
        var votes = new double[samples * components];
        foreach (var (labels, permutation) in sample.Zip(permutations))
        {
            Count(labels, permutation, votes);
        }

        var starts = Spread.Of(eligible, Math.Clamp(100_000 / samples, 0, 24)).Append(best)
            .Select(draw => Array.ConvertAll(draw.Labels, label => (int)label));
        return PartitionSearch.Minimize(sample, components, starts.Prepend(Likeliest(votes, components)), range);
    }

    private int[] Relabel(int[] labels, int[] defining, int fixedComponents)
    {
        var pivot = Spread.Of(defining, 40).MinBy(d => Contingency.Of(labels, Draws[d].Labels).VariationOfInformation);
        var permutations = Relabelling.Stephens(
            [.. Draws.Select(draw => draw.Labels)], defining, Draws[pivot].Labels, components, fixedComponents);

        // One more permutation, the same for all draws, gives each reported cluster the component that it overlaps most.
        var count = labels.Max() + 1;
        var cost = new double[count * components];
        foreach (var d in Spread.Of(defining, 200))
        {
            for (var i = 0; i < labels.Length; i++)
            {
                cost[(labels[i] * components) + permutations[d][Draws[d].Labels[i]]]--;
            }
        }

        var reported = Assignment.Solve(cost, count, components);
        int[] order = [.. reported, .. Enumerable.Range(0, components).Except(reported)];
        var place = Enumerable.Range(0, components).Select(component => Array.IndexOf(order, component)).ToArray();
        foreach (var (draw, permutation) in Draws.Zip(permutations))
        {
            draw.Relabel(Array.ConvertAll(permutation, component => place[component]), Schema);
        }

        return place[(components - fixedComponents)..];
    }

    /// <summary>
    /// How often each sample is in each cluster. A component that is not reported counts for the cluster of most of its samples.
    /// </summary>
    private double[] Frequencies(IReadOnlyList<Draw> draws, int[] labels, int count)
    {
        var frequencies = new double[labels.Length * count];
        foreach (var draw in draws)
        {
            var cross = draw.Labels.Max() < count ? null : Contingency.Of(labels, draw.Labels);
            int[] clusterOf = [.. Enumerable.Range(0, components)
                .Select(j => j < count || cross is null ? j : Enumerable.Range(0, count).MaxBy(k => cross.Count(k, j)))];
            Count(draw.Labels, clusterOf, frequencies);
        }

        return Array.ConvertAll(frequencies, frequency => frequency / draws.Count);
    }

    private Diagnostics Diagnose(int[] labels, int count)
    {
        var quantities = Schema.Monitored().Concat(PartitionTraces);
        var traces = quantities.Select(quantity =>
            TraceDiagnostics.Of(quantity.Name, [.. Chains.Select(chain => chain.Draws.Select(quantity.Of).ToArray())]));
        var frequencies = Chains.Select(chain => Frequencies(chain.Draws, labels, count)).ToArray();
        var partitions = Array.ConvertAll(frequencies, own => Likeliest(own, count));
        var agreement = 1.0;
        var gap = 0.0;
        for (var a = 0; a < Chains.Count; a++)
        {
            for (var b = 0; b < a; b++)
            {
                agreement = Math.Min(agreement, Contingency.Of(partitions[a], partitions[b]).AdjustedRandIndex);
                gap = Math.Max(gap, frequencies[a].Zip(frequencies[b], (x, y) => Math.Abs(x - y)).Sum() / (2 * labels.Length));
            }
        }

        var swapRates = Enumerable.Range(0, Chains[0].Rungs - 1).Select(rung => Chains.Average(chain => chain.SwapRate(rung)));
        return new Diagnostics([.. traces], agreement, gap, [.. swapRates]);
    }

    private static void Count(byte[] labels, int[] columnOf, double[] table)
    {
        var columns = table.Length / labels.Length;
        for (var i = 0; i < labels.Length; i++)
        {
            table[(i * columns) + columnOf[labels[i]]]++;
        }
    }

    private static int[] Likeliest(double[] table, int columns) => [.. table.Chunk(columns).Select(row => Array.IndexOf(row, row.Max()))];
}
