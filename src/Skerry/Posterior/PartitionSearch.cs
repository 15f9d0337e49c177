using System.Runtime.CompilerServices;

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

    private readonly byte[][] draws;
    private readonly int components;
    private readonly double[] f;
    private readonly int[] labels;
    private readonly int[] sizes;

    /// <summary>By draw, then the draw's component, then the partition's cluster.</summary>
    private readonly int[] cross;

    private PartitionSearch(byte[][] draws, int components, double[] f, int[] start)
    {
        this.draws = draws;
        this.components = components;
        this.f = f;
        labels = Results.Membership.BySize(start);
        sizes = new int[labels.Max() + 1];
        cross = new int[draws.Length * components * sizes.Length];
        Array.ForEach(labels, label => sizes[label]++);
        for (var d = 0; d < draws.Length; d++)
        {
            for (var i = 0; i < labels.Length; i++)
            {
                cross[Row(d, i) + labels[i]]++;
            }
        }
    }

    private int Clusters => sizes.Count(size => size > 0);

    private double Loss => sizes.Sum(size => f[size]) - (2 * cross.Sum(count => f[count]) / draws.Length);

    /// <param name="draws">Each draw's labels.</param>
    /// <param name="components">One more than the largest label.</param>
    /// <param name="starts">Partitions to start from; at least one has <paramref name="range"/>'s fewest clusters or more.</param>
    /// <param name="range">How many clusters the answer may have.</param>
    /// <returns>Labels from 0 by falling size.</returns>
    public static int[] Minimize(byte[][] draws, int components, IEnumerable<int[]> starts, ClusterRange range)
    {
        const int StartsImproved = 3;
        double[] f = [.. Enumerable.Range(0, draws[0].Length + 1).Select(x => x == 0 ? 0 : x * Math.Log(x))];
        var smallest = SmallestWanted(draws, range.Min);
        var best = starts.Select(start => new PartitionSearch(draws, components, f, start))
            .Where(search => search.Clusters >= range.Min)
            .Select(search => (Start: search.labels, search.Loss, IsThin: search.sizes[range.Min - 1] < smallest))
            .GroupBy(entry => entry.IsThin).MinBy(group => group.Key)!
            .OrderBy(entry => entry.Loss).DistinctBy(entry => entry.Loss).Take(StartsImproved)
            .Select(entry => new PartitionSearch(draws, components, f, entry.Start).Improve(range, smallest))
            .MinBy(search => search.Loss)!;
        return Results.Membership.BySize(best.labels);
    }

    /// <summary>
    /// Where the loss would rather have fewer clusters than were asked for, it would whittle one down to a single sample.
    /// So none may fall below half the size that the last wanted cluster usually has.
    /// </summary>
    private static int SmallestWanted(byte[][] draws, int fewest)
    {
        var sizes = Spread.Of(draws, 25)
            .Select(draw => draw.CountBy(label => label).Select(entry => entry.Value).OrderDescending().ElementAtOrDefault(fewest - 1));
        return Math.Max(1, sizes.Order().ElementAt(Math.Min(draws.Length, 25) / 2) / 2);
    }

    private int Row(int draw, int sample) => ((draw * components) + draws[draw][sample]) * sizes.Length;

    private PartitionSearch Improve(ClusterRange range, int smallest)
    {
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var changed = false;
            while (Clusters > range.Min && JoinBestPair(must: Clusters > range.Max))
            {
                changed = true;
            }

            if (!(MoveSamples(range.Min, smallest) || changed))
            {
                break;
            }
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool MoveSamples(int fewest, int smallest)
    {
        var moved = false;
        var overlap = new double[sizes.Length];
        for (var i = 0; i < labels.Length; i++)
        {
            var from = labels[i];
            if (sizes[from] <= smallest && sizes.Count(size => size >= sizes[from]) <= fewest)
            {
                continue;
            }

            Array.Clear(overlap);
            for (var d = 0; d < draws.Length; d++)
            {
                var row = cross.AsSpan(Row(d, i), sizes.Length);
                for (var k = 0; k < row.Length; k++)
                {
                    var others = k == from ? row[k] - 1 : row[k];
                    overlap[k] += f[others + 1] - f[others];
                }
            }

            var to = from;
            var least = f[sizes[from]] - f[sizes[from] - 1] - (2 * overlap[from] / draws.Length) - Tolerance;
            for (var k = 0; k < sizes.Length; k++)
            {
                if (k != from && sizes[k] > 0
                    && f[sizes[k] + 1] - f[sizes[k]] - (2 * overlap[k] / draws.Length) is var cost && cost < least)
                {
                    to = k;
                    least = cost;
                }
            }

            if (to != from)
            {
                Move(i, to);
                moved = true;
            }
        }

        return moved;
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
            cross[Row(d, sample) + labels[sample]]--;
            cross[Row(d, sample) + to]++;
        }

        sizes[labels[sample]]--;
        sizes[labels[sample] = to]++;
    }
}
