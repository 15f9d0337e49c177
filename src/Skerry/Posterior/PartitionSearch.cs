using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Skerry.Kernels;

namespace Skerry.Posterior;

/// <summary>
/// Finds the partition of least expected variation of information from the draws (Wade and Ghahramani 2018), by moving samples and
/// joining clusters from several starts. With f(x) = x log x, the loss is, up to a constant, the sum of f over the partition's sizes less
/// twice the mean over draws of the sum of f over the cross-table. One cross-table is kept for each draw, and nothing is n by n.
/// </summary>
internal sealed class PartitionSearch
{
    private const double Tolerance = 1e-9;
    private const int MostPasses = 20;

    /// <summary>Beyond this many samples the starts differ only on the borders, so the best alone is improved, and in few passes.</summary>
    private const int ManySamples = 5000;

    private readonly byte[][] draws;
    private readonly int components;
    private readonly double[] f;
    private readonly int[] labels;
    private readonly int[] sizes;

    /// <summary>By draw, then the draw's component, then the partition's cluster.</summary>
    private readonly int[] cross;

    /// <summary>While samples are moved: f(count + 1) - f(count) for each cell of the cross-tables, in rows of whole vectors.</summary>
    private double[] rises = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PartitionSearch(byte[][] draws, int components, double[] f, int[] start)
    {
        this.draws = draws;
        this.components = components;
        this.f = f;
        labels = [.. start];
        sizes = new int[labels.Max() + 1];
        cross = new int[draws.Length * components * sizes.Length];
        Array.ForEach(labels, label => sizes[label]++);
        for (var d = 0; d < draws.Length; d++)
        {
            var table = cross.AsSpan(d * components * sizes.Length);
            var draw = draws[d];
            for (var i = 0; i < start.Length; i++)
            {
                table[(draw[i] * sizes.Length) + start[i]]++;
            }
        }
    }

    private int Stride => Lane.Pad(sizes.Length);

    private int Clusters => sizes.Count(size => size > 0);

    private double Loss => sizes.Sum(size => f[size]) - (2 * cross.Sum(count => f[count]) / draws.Length);

    /// <param name="draws">Each draw's labels.</param>
    /// <param name="components">One more than the largest label.</param>
    /// <param name="starts">Partitions to start from; at least one has <paramref name="range"/>'s fewest clusters or more.</param>
    /// <param name="range">How many clusters the answer may have.</param>
    /// <param name="isSettled">Marks samples that keep to one cluster of the first start in every draw, if that is known.</param>
    /// <returns>Labels from 0 by falling size.</returns>
    public static int[] Minimize(byte[][] draws, int components, IEnumerable<int[]> starts, ClusterRange range, bool[]? isSettled = null)
    {
        var isLarge = draws[0].Length > ManySamples;
        isSettled ??= new bool[draws[0].Length];
        double[] f = [.. Enumerable.Range(0, draws[0].Length + 2).Select(x => x == 0 ? 0 : x * Math.Log(x))];
        var smallest = SmallestWanted(draws, range.Min);
        var best = starts.Select(start => new PartitionSearch(draws, components, f, Results.Membership.BySize(start)))
            .Where(search => search.Clusters >= range.Min)
            .Select(search => (Start: search.labels, search.Loss, IsThin: search.sizes[range.Min - 1] < smallest))
            .GroupBy(entry => entry.IsThin).MinBy(group => group.Key)!
            .OrderBy(entry => entry.Loss).DistinctBy(entry => entry.Loss).Take(isLarge ? 1 : 3)
            .Select(entry => new PartitionSearch(draws, components, f, entry.Start)
                .Improve(range, smallest, isSettled, isLarge ? 3 : MostPasses))
            .MinBy(search => search.Loss)!;
        return Results.Membership.BySize(best.labels);
    }

    /// <summary>
    /// Where the loss would rather have fewer clusters than were asked for, it would whittle one down to a single sample.
    /// So none may fall below half the size that the last wanted cluster usually has.
    /// </summary>
    private static int SmallestWanted(byte[][] draws, int fewest)
    {
        var sizes = Spread.Of(draws, 25).Select(draw => Draw.CountSizes(draw).OrderDescending().ElementAtOrDefault(fewest - 1));
        return Math.Max(1, sizes.Order().ElementAt(Math.Min(draws.Length, 25) / 2) / 2);
    }

    private int Row(int draw, int sample) => (draw * components) + draws[draw][sample];

    private PartitionSearch Improve(ClusterRange range, int smallest, bool[] isSettled, int passes)
    {
        rises = new double[draws.Length * components * Stride];
        for (var cell = 0; cell < cross.Length; cell++)
        {
            Add(cell / sizes.Length, cell % sizes.Length, 0);
        }

        for (var pass = 0; pass < passes; pass++)
        {
            var changed = false;
            while (Clusters > range.Min && JoinBestPair(must: Clusters > range.Max))
            {
                changed = true;
            }

            if (!(MoveSamples(range.Min, smallest, isSettled) || changed))
            {
                break;
            }
        }

        return this;
    }

    /// <summary>
    /// Settled samples of one component and one cluster are all alike, so when one of them stays, the others are not asked.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MoveSamples(int fewest, int smallest, bool[] isSettled)
    {
        var moved = false;
        var overlap = new double[Stride];
        var stays = new bool[components * sizes.Length];
        for (var i = 0; i < labels.Length; i++)
        {
            var from = labels[i];
            var kind = (draws[0][i] * sizes.Length) + from;
            if ((isSettled[i] && stays[kind]) || (sizes[from] <= smallest && IsAmongLargest(from, fewest)))
            {
                continue;
            }

            var to = BestCluster(i, overlap);
            stays[kind] |= isSettled[i] && to == from;
            if (to != from)
            {
                Move(i, to);
                moved = true;
            }
        }

        return moved;
    }

    private bool IsAmongLargest(int cluster, int count) => sizes.Count(size => size >= sizes[cluster]) <= count;

    /// <summary>Where a sample adds least to the loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestCluster(int sample, double[] overlap)
    {
        var from = labels[sample];
        var ownOverlap = 0.0;
        var sums = MemoryMarshal.Cast<double, Vector<double>>(overlap.AsSpan());
        sums.Clear();
        for (var d = 0; d < draws.Length; d++)
        {
            var row = Row(d, sample);
            var own = cross[(row * sizes.Length) + from];
            ownOverlap += f[own] - f[own - 1];
            var terms = MemoryMarshal.Cast<double, Vector<double>>(rises.AsSpan(row * overlap.Length, overlap.Length));
            for (var k = 0; k < sums.Length; k++)
            {
                sums[k] += terms[k];
            }
        }

        var best = from;
        var least = f[sizes[from]] - f[sizes[from] - 1] - (2 * ownOverlap / draws.Length) - Tolerance;
        for (var k = 0; k < sizes.Length; k++)
        {
            if (k != from && sizes[k] > 0 && f[sizes[k] + 1] - f[sizes[k]] - (2 * overlap[k] / draws.Length) is var cost && cost < least)
            {
                best = k;
                least = cost;
            }
        }

        return best;
    }

    private bool JoinBestPair(bool must)
    {
        var best = (Keep: -1, Drop: -1);
        var least = must ? double.PositiveInfinity : -Tolerance;
        for (var a = 0; a < sizes.Length; a++)
        {
            for (var b = a + 1; b < sizes.Length && sizes[a] > 0; b++)
            {
                if (sizes[b] > 0 && JoinCost(a, b) is var cost && cost < least)
                {
                    best = (a, b);
                    least = cost;
                }
            }
        }

        for (var i = 0; i < labels.Length; i++)
        {
            if (labels[i] == best.Drop)
            {
                Move(i, best.Keep);
            }
        }

        return best.Keep >= 0;
    }

    private double JoinCost(int a, int b)
    {
        var overlap = 0.0;
        for (var row = 0; row < cross.Length; row += sizes.Length)
        {
            overlap += f[cross[row + a] + cross[row + b]] - f[cross[row + a]] - f[cross[row + b]];
        }

        return f[sizes[a] + sizes[b]] - f[sizes[a]] - f[sizes[b]] - (2 * overlap / draws.Length);
    }

    private void Move(int sample, int to)
    {
        for (var d = 0; d < draws.Length; d++)
        {
            Add(Row(d, sample), labels[sample], -1);
            Add(Row(d, sample), to, 1);
        }

        sizes[labels[sample]]--;
        sizes[labels[sample] = to]++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int row, int cluster, int amount)
    {
        var count = cross[(row * sizes.Length) + cluster] += amount;
        rises[(row * Stride) + cluster] = f[count + 1] - f[count];
    }
}
