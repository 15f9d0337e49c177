using System.Runtime.CompilerServices;
using Skerry.Kernels;

namespace Skerry.Models.Bclust;

/// <summary>Two clusters, numbered as they are made: the individuals, then the merges. The first is the lower.</summary>
internal readonly record struct ClusterPair(int First, int Second);

/// <summary>Pairs that were last scored at the same step, and that share one bound on how far their scores have risen since.</summary>
/// <param name="origin">The partition that they were scored in, and a range that covers them.</param>
/// <param name="isLater">Whether they involve merged clusters; if not, each is of two individuals.</param>
/// <param name="capacity">How many pairs are expected.</param>
internal sealed class Cohort(ScoreOrigin origin, bool isLater, int capacity)
{
    private const double Rounding = 1e-14;

    /// <summary>The pairs, and upper bounds on their scores at that step. Once it is over they are sorted, with the highest last.</summary>
    private ClusterPair[] pairs = new ClusterPair[capacity];
    private double[] bounds = new double[capacity];

    public ScoreOrigin Origin { get; set; } = origin;

    public bool IsLater => isLater;

    public int Count { get; private set; }

    public double Rise { get; set; }

    [MethodImpl(Jit.Inline)]
    public void Add(ClusterPair pair, double bound)
    {
        if (Count == pairs.Length)
        {
            Resize((2 * Count) + 8);
        }

        pairs[Count] = pair;
        bounds[Count] = bound;
        Count++;
    }

    public void Close() => Array.Sort(bounds, pairs, 0, Count);

    /// <summary>Whether so many pairs, merged ones included, might now reach a score.</summary>
    [MethodImpl(Jit.Inline)]
    public bool Reaches(double cutoff, int count = 1) =>
        Count >= count && bounds[Count - count] + Rise + (Rounding * Math.Abs(Rise)) >= cutoff;

    /// <summary>
    /// Moves up to so many pairs that might reach the cutoff to a list, the highest first. Those of merged clusters are dropped.
    /// </summary>
    /// <param name="cutoff">The score to reach.</param>
    /// <param name="most">How many to move.</param>
    /// <param name="slots">Negative for a cluster that has been merged.</param>
    /// <param name="destination">The list.</param>
    [MethodImpl(Jit.Hot)]
    public void Take(double cutoff, int most, int[] slots, List<ClusterPair> destination)
    {
        while (most > 0 && Reaches(cutoff))
        {
            var pair = pairs[--Count];
            if (slots[pair.First] >= 0 && slots[pair.Second] >= 0)
            {
                destination.Add(pair);
                most--;
            }
        }

        if (pairs.Length > (2 * Count) + 256)
        {
            Resize(Count);
        }
    }

    private void Resize(int length)
    {
        Array.Resize(ref pairs, length);
        Array.Resize(ref bounds, length);
    }
}
