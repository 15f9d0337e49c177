using System.Runtime.CompilerServices;
using Skerry.Kernels;

namespace Skerry.Models;

/// <summary>Two clusters, numbered as they are made: the individuals, then the merges. The first is the lower.</summary>
internal readonly record struct ClusterPair(int First, int Second);

/// <summary>Pairs that were scored at earlier steps, each with an upper bound on its score now.</summary>
internal sealed class WaitingPairs(int capacity)
{
    private readonly PriorityQueue<ClusterPair, double> heap = new(capacity);

    /// <summary>The sum of all rises. A pair's priority is this, as it then was, less its bound, so that a rise changes no entry.</summary>
    private double drift;

    public int Count => heap.Count;

    /// <summary>Raises every bound, and a little more to cover rounding.</summary>
    public void Raise(double rise) => drift += rise + (1e-15 * (Math.Abs(drift) + Math.Abs(rise)));

    public void Add(ClusterPair pair, double bound) => heap.Enqueue(pair, drift - bound);

    /// <summary>Moves up to so many pairs whose bounds exceed a cutoff to a list, the highest first. Those of merged clusters are dropped.</summary>
    /// <param name="cutoff">The score to exceed.</param>
    /// <param name="most">How many to move.</param>
    /// <param name="slots">Negative for a cluster that has been merged.</param>
    /// <param name="destination">The list.</param>
    [MethodImpl(Jit.Hot)]
    public void Take(double cutoff, int most, int[] slots, List<ClusterPair> destination)
    {
        while (most > 0 && heap.TryPeek(out var pair, out var priority) && priority < drift - cutoff)
        {
            heap.Dequeue();
            if (slots[pair.First] >= 0 && slots[pair.Second] >= 0)
            {
                destination.Add(pair);
                most--;
            }
        }
    }

    /// <summary>Drops the pairs of merged clusters, which is cheaper all at once than as each comes to the top.</summary>
    public void Sift(int[] slots)
    {
        var kept = heap.UnorderedItems.Where(item => slots[item.Element.First] >= 0 && slots[item.Element.Second] >= 0).ToArray();
        heap.Clear();
        heap.EnqueueRange(kept);
    }
}
