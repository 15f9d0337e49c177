using Skerry.Fitting;
using Skerry.Kernels;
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

    /// <summary>A choice of numbering reads no more labels than this: the more samples a draw has, the fewer draws it takes.</summary>
    private const int MostLabels = 200_000;

    private readonly int components;
    private readonly WorkerPool pool;

    /// <param name="context">The fit.</param>
    /// <param name="sampler">What made the chains.</param>
    /// <param name="chains">Their draws are relabelled in place.</param>
    /// <param name="clusters">How many clusters may be reported; null for any number.</param>
    public PosteriorSummary(FitContext context, Sampler sampler, IReadOnlyList<Chain> chains, ClusterRange? clusters)
    {
        Schema = sampler.Schema;
        Chains = chains;
        components = sampler.Components;
        pool = context.Machine.Cpu.Pool;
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
        var clusterOf = ClustersOfComponents(labels, count);
        Diagnostics = Diagnose(clusterOf, count);

        var averaged = count == components ? sampler.AverageProbabilities(context.Machine, Conditional, FixedClusters) : null;
        AveragedDraws = averaged?.Draws;
        var probabilities = averaged?.Values ?? [.. Enumerable.Repeat(double.NaN, labels.Length * count)];
        Tally(defining, clusterOf, count).FillFrequencies(probabilities, pool);
        Membership = new Membership(context.Data.SampleIds, labels, count, probabilities);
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

    /// <summary>The draws over which the probabilities were Rao-Blackwellised; null if they are the frequencies of labels.</summary>
    public int? AveragedDraws { get; }

    /// <summary>The most components that are occupied in more than a rare share of the draws.</summary>
    public static int MostOccupied(IEnumerable<Chain> chains)
    {
        var occupied = chains.SelectMany(chain => chain.Draws).Select(draw => draw.Occupied()).OrderDescending().ToList();
        return occupied[(int)Math.Ceiling(RareShare * occupied.Count) - 1];
    }

    /// <summary>The range asked for, lowered with a warning if the draws hardly ever have so many clusters.</summary>
    private ClusterRange Reachable(FitContext context, ClusterRange? asked)
    {
        var range = asked ?? new ClusterRange(1, components);
        var most = MostOccupied(Chains);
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
        var sample = Array.ConvertAll(Spread.Of(Draws, Math.Clamp(250_000 / samples, 50, 500)), draw => draw.Labels);
        var eligible = Draws.Where((_, d) => occupied[d] >= range.Min).ToList();
        var best = eligible.MaxBy(draw => draw.LogPosterior)!;
        int[] all = [.. Enumerable.Range(0, sample.Length)];
        var permutations = Relabelling.Stephens(sample, all, best.Labels, components, fixedComponents, pool);
        var (likeliest, isSettled) = new LabelTally(sample, permutations, components).Likeliest(pool);
        var starts = Spread.Of(eligible, Math.Clamp(20_000 / samples, 0, 24)).Append(best)
            .Select(draw => Array.ConvertAll(draw.Labels, label => (int)label));
        return PartitionSearch.Minimize(sample, components, starts.Prepend(likeliest), range, isSettled);
    }

    private int[] Relabel(int[] labels, int[] defining, int fixedComponents)
    {
        var pivot = Spread.Of(defining, Math.Clamp(MostLabels / labels.Length, 4, 40))
            .MinBy(d => Contingency.Of(labels, Draws[d].Labels).VariationOfInformation);
        var permutations = Relabelling.Stephens(
            [.. Draws.Select(draw => draw.Labels)], defining, Draws[pivot].Labels, components, fixedComponents, pool);

        // One more permutation, the same for all draws, gives each reported cluster the component that it overlaps most.
        var count = labels.Max() + 1;
        var cost = new double[count * components];
        foreach (var d in Spread.Of(defining, Math.Clamp(MostLabels / labels.Length, 4, 200)))
        {
            var cross = Contingency.Of(labels, Draws[d].Labels);
            for (var at = 0; at < cost.Length; at++)
            {
                var (k, j) = Math.DivRem(at, components);
                cost[(k * components) + permutations[d][j]] -= cross.Count(k, j);
            }
        }

        var reported = Assignment.Solve(cost, count, components);
        int[] order = [.. reported, .. Enumerable.Range(0, components).Except(reported)];
        var place = Enumerable.Range(0, components).Select(component => Array.IndexOf(order, component)).ToArray();
        pool.For(Draws.Count, d => Draws[d].Relabel(Array.ConvertAll(permutations[d], component => place[component]), Schema));
        return place[(components - fixedComponents)..];
    }

    /// <summary>
    /// For each draw, the cluster of each component. One that is not reported counts for the cluster of most of its samples.
    /// </summary>
    private int[][] ClustersOfComponents(int[] labels, int count)
    {
        int[] itself = [.. Enumerable.Range(0, components)];
        var clusterOf = new int[Draws.Count][];
        pool.For(Draws.Count, d =>
        {
            var cross = count == components || Draws[d].Labels.Max() < count ? null : Contingency.Of(labels, Draws[d].Labels);
            clusterOf[d] = cross is null ? itself
                : Array.ConvertAll(itself, j => j < count ? j : Enumerable.Range(0, count).MaxBy(k => cross.Count(k, j)));
        });
        return clusterOf;
    }

    private LabelTally Tally(int[] draws, int[][] clusterOf, int count) =>
        new(Array.ConvertAll(draws, d => Draws[d].Labels), Array.ConvertAll(draws, d => clusterOf[d]), count);

    private Diagnostics Diagnose(int[][] clusterOf, int count)
    {
        var quantities = Schema.Monitored().ToList();
        var traces = new TraceDiagnostics[quantities.Count];
        pool.For(traces.Length, q => traces[q] =
            TraceDiagnostics.Of(quantities[q].Name, [.. Chains.Select(chain => chain.Draws.Select(quantities[q].Of).ToArray())]));

        var drawsOfChains = Enumerable.Range(0, Draws.Count).Chunk(Chains[0].Draws.Count);
        var (partitions, gap) = LabelTally.Compare([.. drawsOfChains.Select(own => Tally(own, clusterOf, count))], pool);
        var agreement = 1.0;
        for (var a = 0; a < Chains.Count; a++)
        {
            for (var b = 0; b < a; b++)
            {
                agreement = Math.Min(agreement, Contingency.Of(partitions[a], partitions[b]).AdjustedRandIndex);
            }
        }

        var swapRates = Enumerable.Range(0, Chains[0].Rungs - 1).Select(rung => Chains.Average(chain => chain.SwapRate(rung)));
        return new Diagnostics(traces, Chains.Count, Chains[0].Draws.Count, agreement, gap, [.. swapRates]);
    }
}
