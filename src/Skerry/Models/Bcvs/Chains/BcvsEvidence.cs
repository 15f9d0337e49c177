using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Skerry.Kernels;
using Skerry.Posterior;

namespace Skerry.Models.Bcvs;

/// <summary>
/// The marginal likelihood of one number of clusters. The posterior has many modes and labellings, so it is measured in one region, the
/// partitions nearest to the best draw, and divided by that region's share of the draws. Inside, a proposal with independent
/// unknowns fits well, and bridge sampling (Meng and Wong 1996) between it and the draws gives the region's mass.
/// </summary>
internal sealed class BcvsEvidence
{
    /// <summary>The region holds at least this share of the draws: less than one chain's of four, in case they stay apart.</summary>
    private const double RegionShare = 0.2;

    private const int SmoothingDraws = 12;

    /// <summary>The number of samples at which frequencies and predictive probabilities count equally in the proposal.</summary>
    private const double SmoothingSamples = 300;

    private readonly BcvsSampler sampler;
    private readonly int[] pivot;

    /// <summary>How many values each unknown can take: the labels, the selection, the shifts, the powers.</summary>
    private readonly int[] choices;

    private BcvsEvidence(BcvsSampler sampler, int[] pivot)
    {
        this.sampler = sampler;
        this.pivot = pivot;
        var at = sampler.Layout;
        choices =
        [
            .. Enumerable.Repeat(at.Components, at.Samples),
            .. IsAnchored ? [at.Factors] : Enumerable.Repeat(2, at.Factors),
            .. Enumerable.Repeat(at.Shifts + 1, at.Factors),
            .. Enumerable.Repeat(at.Powers, at.Factors),
        ];
    }

    private bool IsAnchored => sampler.Model.Options.Selection != FactorSelection.Free;

    public static double LogMarginal(BcvsSampler sampler, IReadOnlyList<Chain> chains)
    {
        var samples = sampler.Model.Samples;
        var draws = Spread.Of([.. chains.SelectMany(chain => chain.Draws)], Math.Clamp(4_000_000 / samples, 200, 2000));
        var evidence = new BcvsEvidence(sampler, sampler.StateOf(draws.MaxBy(draw => draw.LogPosterior)!).Labels);
        var points = Array.ConvertAll(draws, draw => (Sites: evidence.SitesOf(sampler.StateOf(draw)), draw.LogPosterior));
        var distances = Array.ConvertAll(points, point => evidence.Distance(point.Sites));
        var radius = distances.Order().ElementAt((int)(RegionShare * draws.Length));
        var region = points.Where((_, d) => distances[d] <= radius).ToList();

        // The states that were seen give a sure lower bound, which is all there is when too few proposals land in the region.
        var seen = LogSumExp([.. region.DistinctBy(point => Math.Round(point.LogPosterior, 6)).Select(point => point.LogPosterior)]);
        var mass = region.Count < 8 ? seen : Math.Max(seen, evidence.RegionMass(region, radius, Math.Clamp(1_000_000 / samples, 50, 500)));
        return mass - Math.Log((double)region.Count / draws.Length);
    }

    private double RegionMass(List<(int[] Sites, double LogPosterior)> region, int radius, int proposals)
    {
        // Draws that fit the proposal would look too likely under it, so alternate runs of draws fit it and judge it.
        var halves = region.Index().ToLookup(entry => entry.Index * 8 / region.Count % 2 == 0, entry => entry.Item);
        int[][] fitting = [.. halves[true].Select(point => point.Sites)];
        var proposal = Frequencies(fitting);
        Smooth(proposal, Spread.Of(fitting, SmoothingDraws));
        double[] atDraws = [.. halves[false].Select(point => point.LogPosterior - LogDensity(proposal, point.Sites))];
        using var walker = new BcvsWalker(sampler, seed: 0);
        double[] atProposals = [.. Enumerable.Range(0, proposals).Select(index =>
        {
            var sites = Propose(proposal, index);
            return StateOf(sites) is { } state && Distance(sites) <= radius && Aligned(state.Labels).SequenceEqual(state.Labels)
                ? walker.LogPosterior(state) - LogDensity(proposal, sites)
                : LaneMath.LogZero;
        })];
        return Bridge(atDraws, atProposals);
    }

    /// <summary>The root of Meng and Wong's equation, by bisection, from the log ratios of posterior to proposal on either side.</summary>
    private static double Bridge(double[] atDraws, double[] atProposals)
    {
        double[] inside = [.. atProposals.Where(ratio => ratio > LaneMath.LogZero)];
        if (inside.Length == 0 || atDraws.Length == 0)
        {
            return LaneMath.LogZero;
        }

        var odds = Math.Log((double)atDraws.Length / atProposals.Length);
        var low = Math.Min(inside.Min(), atDraws.Min()) - 50;
        var high = Math.Max(inside.Max(), atDraws.Max()) + 50;
        for (var step = 0; step < 40; step++)
        {
            var middle = (low + high) / 2;
            var proposalsLikeDraws = LogSumExp(Array.ConvertAll(inside, ratio => LogSigmoid(ratio - middle + odds)));
            var drawsLikeProposals = LogSumExp(Array.ConvertAll(atDraws, ratio => LogSigmoid(middle - ratio - odds)));
            (low, high) = proposalsLikeDraws > drawsLikeProposals ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    /// <summary>Each unknown's frequencies, with a little added so that no value is impossible.</summary>
    private double[][] Frequencies(int[][] points) => [.. choices.Select((count, site) =>
    {
        var added = site < pivot.Length ? 0.1 * points.Length / pivot.Length / count : count > 2 ? 0.1 * points.Length / count : 0.5;
        var frequencies = new double[count];
        Array.Fill(frequencies, added);
        Array.ForEach(points, sites => frequencies[sites[site]]++);
        return Array.ConvertAll(frequencies, frequency => frequency / (points.Length + (count * added)));
    })];

    /// <summary>The errors of frequencies add up over samples, so on a large table they give way to predictive probabilities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Smooth(double[][] proposal, int[][] points)
    {
        var model = sampler.Model;
        var share = pivot.Length / (pivot.Length + SmoothingSamples);
        var weights = new double[sampler.Components];
        foreach (var (index, sites) in points.Index())
        {
            var state = StateOf(sites)!;
            var columns = model.InformativeColumns(state);
            var members = Enumerable.Range(0, pivot.Length).ToLookup(i => state.Labels[i]);
            var logs = weights.Select((_, k) => PredictiveCluster.Of(columns, [.. members[k]], model.Options).LogWeights(columns))
                .ToArray();
            for (var i = 0; i < pivot.Length; i++)
            {
                var largest = LaneMath.LogZero;
                double total = 0;
                for (var k = 0; k < weights.Length; k++)
                {
                    largest = Math.Max(largest, logs[k][i]);
                }

                for (var k = 0; k < weights.Length; k++)
                {
                    total += weights[k] = Math.Exp(logs[k][i] - largest);
                }

                for (var k = 0; k < weights.Length; k++)
                {
                    proposal[i][k] = (proposal[i][k] * (index == 0 ? 1 - share : 1)) + (share * weights[k] / (total * points.Length));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Propose(double[][] proposal, int index)
    {
        var sites = new int[proposal.Length];
        var stream = new RandomKey(0).Stream(0, index);
        for (var site = 0; site < sites.Length; site++)
        {
            var chances = proposal[site];
            var left = stream.Uniform();
            while (sites[site] < chances.Length - 1 && left > chances[sites[site]])
            {
                left -= chances[sites[site]++];
            }
        }

        return sites;
    }

    private static double LogDensity(double[][] proposal, int[] sites) =>
        sites.Select((value, site) => Math.Log(proposal[site][value])).Sum();

    private int[] SitesOf(BcvsState state) =>
        [.. Aligned(state.Labels), .. IsAnchored ? [state.Included.Sum() - 1] : state.Included, .. state.Shifts, .. state.Powers];

    /// <summary>Null where the prior gives the unknowns no probability.</summary>
    private BcvsState? StateOf(int[] sites)
    {
        var model = sampler.Model;
        var samples = pivot.Length;
        var factors = sampler.Layout.Factors;
        int[] included = IsAnchored ? [.. Enumerable.Range(0, factors).Select(f => f <= sites[samples] ? 1 : 0)]
            : sites[samples..(samples + factors)];
        var state = new BcvsState(sites[..samples], included, sites[^(2 * factors)..^factors], sites[^factors..]);
        var possible = state.Labels.Distinct().Count() == sampler.Components
            && included.Sum() >= (model.Options.Selection == FactorSelection.None ? factors : 1)
            && state.Shifts.Select((shift, f) => shift == 0 || model.Grid!.Chances[f] > 0).All(allowed => allowed);
        return possible ? state : null;
    }

    /// <summary>
    /// The one labelling of a partition that is counted: the nearest to the pivot, with ties settled by order of appearance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Aligned(int[] labels)
    {
        var clusters = sampler.Components;
        var next = 0;
        var rank = new int[clusters];
        var cost = new double[clusters * clusters];
        Array.Fill(rank, -1);
        for (var i = 0; i < labels.Length; i++)
        {
            rank[labels[i]] = rank[labels[i]] < 0 ? next++ : rank[labels[i]];
            cost[(rank[labels[i]] * clusters) + pivot[i]]--;
        }

        var match = Assignment.Solve(cost, clusters, clusters);
        return Array.ConvertAll(labels, label => match[rank[label]]);
    }

    private int Distance(int[] sites) => TensorPrimitives.HammingDistance<int>(sites.AsSpan(0, pivot.Length), pivot);

    private static double LogSigmoid(double x) => Math.Min(x, 0) - Math.Log(1 + Math.Exp(-Math.Abs(x)));

    private static double LogSumExp(double[] logs)
    {
        var largest = logs.Max();
        return largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
    }
}
