namespace Skerry.Kernels.Search;

/// <summary>The partitions that a search tries: fresh ones, and the best so far with clusters split and others merged.</summary>
internal static class Proposals<T, TGroup, TMemory>
    where T : struct, ISingleLane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Gives a seed, and each sample that is nearer to it than to any before, to a cluster.</summary>
    /// <param name="search">The search.</param>
    /// <param name="seed">The sample that founds the cluster.</param>
    /// <param name="cluster">Its label.</param>
    [MethodImpl(Hot)]
    public static void Claim(in SearchState<T, TGroup, TMemory> search, int seed, int cluster)
    {
        var at = search.At;
        var work = search.Work;
        var centre = search.Problem.FromWords(at.Points + (seed * at.Pitch));
        var label = T.Bits(cluster);
        search.Group.Barrier();
        for (var i = search.First; i < at.PaddedSamples; i += search.Stride)
        {
            var points = search.Problem.FromWords(at.Tiles + at.InTile(i));
            T distance = 0f;
            for (var a = 0; a < at.Dimension; a++)
            {
                var gap = T.Load(ref points.Single(a * SearchLayout.Tile)) - centre.Single(a);
                distance = T.Fma(gap, gap, distance);
            }

            // A seed goes to its cluster even if it repeats an earlier one.
            var nearest = T.Load(ref work.Single(at.Distances + i));
            var isSeed = T.IfEqual(T.Sequence(i), (float)seed, 1f, 0f);
            T.Store(T.IfLess(distance - isSeed, nearest, label, T.Load(ref work.Single(at.Labels + i))), ref work.Single(at.Labels + i));
            T.Store(T.Min(distance, nearest), ref work.Single(at.Distances + i));
        }

        search.Group.Barrier();
    }

    /// <summary>Lets the next seeds claim the samples of one cluster only, or of all if it is negative.</summary>
    [MethodImpl(Hot)]
    public static void Open(in SearchState<T, TGroup, TMemory> search, int cluster)
    {
        var at = search.At;
        search.Group.Barrier();
        for (var i = search.First; i < at.PaddedSamples; i += search.Stride)
        {
            T open = 1e25f;
            if (cluster >= 0)
            {
                var labels = LabelLane.Tag(T.Load(ref search.Work.Single(at.Labels + i)));
                open = T.IfEqual(labels, LabelLane.Tagged<T>(cluster), open, 0f);
            }

            T.Store(T.IfLess(T.Sequence(i), (float)at.Samples, open, 0f), ref search.Work.Single(at.Distances + i));
        }

        search.Group.Barrier();
    }

    /// <summary>
    /// A sample, with chances in proportion to the squared distance from the nearest seed (Arthur and Vassilvitskii 2007). Each worker
    /// adds up one stretch of the samples, so the choice is the same for any group.
    /// </summary>
    [MethodImpl(Hot)]
    public static int NextSeed(in SearchState<T, TGroup, TMemory> search, double uniform)
    {
        var at = search.At;
        var group = search.Group;
        var distances = search.Work.FromWords(at.Distances);
        var width = SingleLane.Width<T>();
        var share = (at.PaddedSamples + group.Size - 1) / group.Size;
        var start = Math.Min(at.PaddedSamples, group.Rank * share);
        var end = Math.Min(at.PaddedSamples, start + share);
        T sums = 0f;
        for (var i = start; i < end; i += width)
        {
            sums += T.Load(ref distances.Single(i));
        }

        var passed = group.SumBefore((double)T.Sum(sums), out var total);
        var target = uniform * total;
        var found = -1;
        if (passed <= target)
        {
            // Whole lanes are skipped first.
            var i = start;
            for (; i + width < end; i += width)
            {
                var next = passed + T.Sum(T.Load(ref distances.Single(i)));
                if (target < next)
                {
                    break;
                }

                passed = next;
            }

            for (; i < end && passed <= target; i++)
            {
                found = 0f < distances.Single(i) ? i : found;
                passed += distances.Single(i);
            }
        }

        found = (int)group.Max(found);
        return found < 0 ? (int)(uniform * at.Samples) : found;
    }

    /// <summary>
    /// Merges the pair of clusters that adds least to the scatter (Ward 1963), or the cheapest pair that has the given cluster in it.
    /// The last cluster takes the label that falls free.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Merge(in SearchState<T, TGroup, TMemory> search, int clusters, int required)
    {
        var at = search.At;
        var group = search.Group;
        var work = search.Work;
        var counts = work.FromWords(at.Counts);
        var least = float.MaxValue;
        var cheapest = 1;
        for (var b = 1 + group.Rank; b < clusters; b += group.Size)
        {
            for (var a = 0; a < b; a++)
            {
                if ((required < 0) | (a == required) | (b == required))
                {
                    var cost = counts.Single(a) * counts.Single(b) / (counts.Single(a) + counts.Single(b) + 1e-3f)
                        * search.Separation(a, b);
                    cheapest = cost < least ? (a * clusters) + b : cheapest;
                    least = cost < least ? cost : least;
                }
            }
        }

        cheapest = group.ArgMax(-(double)least, cheapest, out _);
        var kept = cheapest / clusters;
        var freed = cheapest - (kept * clusters);
        var last = clusters - 1;
        var total = counts.Single(kept) + counts.Single(freed);
        var share = counts.Single(freed) / (total + 1e-3f);
        var lastCount = counts.Single(last);
        group.Barrier();
        for (var e = search.First; e < at.Pitch; e += search.Stride)
        {
            MergeRows(work.FromWords(at.Means + e), kept * at.Pitch, freed * at.Pitch, last * at.Pitch, share);
            MergeRows(work.FromWords(at.Discriminants + e), kept * at.Pitch, freed * at.Pitch, last * at.Pitch, share);
        }

        for (var i = search.First; i < at.PaddedSamples; i += search.Stride)
        {
            var labels = LabelLane.Tag(T.Load(ref work.Single(at.Labels + i)));
            var moved = T.IfEqual(labels, LabelLane.Tagged<T>(last), LabelLane.Tagged<T>(freed), labels);
            moved = T.IfEqual(labels, LabelLane.Tagged<T>(freed), LabelLane.Tagged<T>(kept), moved);
            T.Store(LabelLane.Untag(moved), ref work.Single(at.Labels + i));
        }

        if (group.Rank == 0)
        {
            counts.Single(freed) = lastCount;
            counts.Single(kept) = total;
        }

        group.Barrier();
    }

    [MethodImpl(Inline)]
    private static void MergeRows(TMemory rows, int kept, int freed, int last, float share)
    {
        var own = T.Load(ref rows.Single(kept));
        T.Store(T.Fma(T.Load(ref rows.Single(freed)) - own, share, own), ref rows.Single(kept));
        T.Store(T.Load(ref rows.Single(last)), ref rows.Single(freed));
    }
}
