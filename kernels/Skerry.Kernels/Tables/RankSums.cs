namespace Skerry.Kernels.Tables;

/// <summary>
/// For each variable and cluster, the area under the ROC curve: the chance that a sample of the cluster has a larger value than a sample
/// of the rest, with ties counted half (Mann and Whitney 1947). A job is a few variables.
/// </summary>
/// <remarks>
/// The buffers are a panel with a row for each variable, whose samples go cluster by cluster and which is overwritten; the first column
/// of each cluster, the end of the last, and then how many samples each cluster's columns stand for; and the areas, by variable.
/// </remarks>
/// <param name="Workers">The group's size.</param>
/// <param name="Variables">The panel's rows.</param>
/// <param name="Pitch">Their length, a whole number of the widest lanes.</param>
/// <param name="Clusters">How many clusters.</param>
/// <param name="Bins">0 to compare every pair of samples; otherwise values are ranked by which of so many bins they fall in.</param>
/// <param name="FirstVariable">The first row's place among the areas.</param>
internal readonly record struct RankSums(int Workers, int Variables, int Pitch, int Clusters, int Bins, int FirstVariable) : IGroupKernel
{
    public const int VariablesPerJob = 8;

    /// <summary>Adding this to a small float leaves the nearest whole number in its low bits.</summary>
    private const float TwoTo23 = 8388608f;

    private const int LowBits = 0x007F_FFFF;

    /// <summary>A bin has a weight and a rank, and there is one more for missing cells. Pairwise ranks take a row.</summary>
    public int SharedLength => Bins > 0 ? Bins + 1 : Pitch / 2;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var end = Math.Min(Variables, (job + 1) * VariablesPerJob);
        for (var variable = job * VariablesPerJob; variable < end; variable++)
        {
            var row = buffers.First.FromWords(variable * Pitch);
            var total = Bins > 0
                ? RankByBins<TSingle, TGroup, TMemory>(row, buffers.Second, buffers.Shared, group)
                : RankByPairs<TSingle, TGroup, TMemory>(row, buffers.Second, buffers.Shared, group);
            group.Barrier();
            WriteAreas<TSingle, TGroup,
                TMemory>(row, buffers.Second, total, buffers.Third.FromWords((FirstVariable + variable) * Clusters), group);
        }
    }

    /// <summary>
    /// A cell's rank is the weight below it, and half of that equal to it. A cluster's own pairs add half its size squared.
    /// </summary>
    [MethodImpl(Hot)]
    private void WriteAreas<T, TGroup, TMemory>(TMemory ranks, TMemory clusters, float total, TMemory areas, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        for (var k = 0; k < Clusters; k++)
        {
            var start = clusters.Integer(k);
            var end = clusters.Integer(k + 1);
            T known = 0f;
            T sum = 0f;
            for (var at = (start & -width) + (group.Rank * width); at < end; at += group.Size * width)
            {
                var place = T.Sequence(at);
                var rank = T.IfLess(place, (float)start, float.NaN, T.IfLess(place, (float)end, T.Load(ref ranks.Single(at)), float.NaN));
                known += T.IfMissing(rank, 0f, 1f);
                sum += T.IfMissing(rank, 0f, rank);
            }

            var count = group.Sum(T.Sum(known));
            var rankSum = group.Sum(T.Sum(sum));
            var weight = count * clusters.Integer(Clusters + 1 + k);
            if (group.Rank == 0)
            {
                areas.Single(k) = (0f < count) & (weight < total) ? ((rankSum / count) - (0.5f * weight)) / (total - weight) : 0.5f;
            }
        }
    }

    /// <summary>Replaces each known cell by its exact rank, and returns the weight of them all.</summary>
    [MethodImpl(Hot)]
    private float RankByPairs<T, TGroup, TMemory>(TMemory row, TMemory clusters, TMemory copy, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        var samples = clusters.Integer(Clusters);
        T known = 0f;
        for (var at = group.Rank * width; at < samples; at += group.Size * width)
        {
            var cell = T.IfLess(T.Sequence(at), (float)samples, T.Load(ref row.Single(at)), float.NaN);
            T.Store(T.IfMissing(cell, float.MaxValue, cell), ref copy.Single(at));
            known += T.IfMissing(cell, 0f, 1f);
        }

        group.Barrier();
        for (var at = group.Rank * width; at < samples; at += group.Size * width)
        {
            var own = T.Load(ref copy.Single(at));
            T below = 0f;
            T equal = 0f;
            for (var other = 0; other < samples; other++)
            {
                T value = copy.Single(other);
                below += T.IfLess(value, own, 1f, 0f);
                equal += T.IfEqual(value, own, 1f, 0f);
            }

            T.Store(T.IfEqual(own, float.MaxValue, float.NaN, T.Fma(0.5f, equal, below)), ref row.Single(at));
        }

        return group.Sum(T.Sum(known));
    }

    /// <summary>Replaces each known cell by its bin's rank, and returns the weight of them all.</summary>
    [MethodImpl(Hot)]
    private float RankByBins<T, TGroup, TMemory>(TMemory row, TMemory clusters, TMemory weights, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var bins = Bins;
        var samples = clusters.Integer(Clusters);
        var ranks = weights.FromWords(bins + 1);
        for (var bin = group.Rank; bin <= bins; bin += group.Size)
        {
            weights.Integer(bin) = 0;
        }

        FindBins<T, TGroup, TMemory>(row, samples, group);
        group.Barrier();
        for (var k = 0; k < Clusters; k++)
        {
            var weight = clusters.Integer(Clusters + 1 + k);
            var clusterEnd = clusters.Integer(k + 1);
            for (var i = clusters.Integer(k) + group.Rank; i < clusterEnd; i += group.Size)
            {
                weights.AddAtomically(row.Integer(i), weight);
            }
        }

        group.Barrier();
        var share = (bins + group.Size - 1) / group.Size;
        var first = Math.Min(bins, group.Rank * share);
        var end = Math.Min(bins, first + share);
        var own = 0;
        for (var bin = first; bin < end; bin++)
        {
            own += weights.Integer(bin);
        }

        var below = group.SumBefore(own, out var total);
        for (var bin = first; bin < end; bin++)
        {
            ranks.Single(bin) = 0.5f * (below + below + weights.Integer(bin));
            below += weights.Integer(bin);
        }

        if (group.Rank == 0)
        {
            ranks.Single(bins) = float.NaN;
        }

        group.Barrier();
        for (var i = group.Rank; i < samples; i += group.Size)
        {
            row.Single(i) = ranks.Single(row.Integer(i));
        }

        return total;
    }

    /// <summary>
    /// The bins are even in z / (1 + |z|), where z is the distance from the mean in mean absolute deviations. So they are finest where
    /// the values are densest, and no outlier can crowd the rest into one.
    /// </summary>
    [MethodImpl(Hot)]
    private void FindBins<T, TGroup, TMemory>(TMemory row, int samples, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        T known = 0f;
        T sum = 0f;
        for (var at = group.Rank * width; at < samples; at += group.Size * width)
        {
            var cell = T.IfLess(T.Sequence(at), (float)samples, T.Load(ref row.Single(at)), float.NaN);
            T.Store(cell, ref row.Single(at));
            known += T.IfMissing(cell, 0f, 1f);
            sum += T.IfMissing(cell, 0f, cell);
        }

        var count = group.Sum(T.Sum(known));
        count = count < 1f ? 1f : count;
        T mean = group.Sum(T.Sum(sum)) / count;
        T deviations = 0f;
        for (var at = group.Rank * width; at < samples; at += group.Size * width)
        {
            var cell = T.Load(ref row.Single(at));
            deviations += T.IfMissing(cell, 0f, T.Abs(cell - mean));
        }

        T spread = (group.Sum(T.Sum(deviations)) / count) + 1e-30f;
        T half = 0.5f * (Bins - 1);
        T missing = (float)Bins;
        for (var at = group.Rank * width; at < samples; at += group.Size * width)
        {
            var cell = T.Load(ref row.Single(at));
            var deviation = cell - mean;
            var bin = T.IfMissing(cell, missing, T.Fma(deviation / (spread + T.Abs(deviation)), half, half));
            T.Store(T.AndBits(T.Fma(bin, 1f, TwoTo23), T.Bits(LowBits)), ref row.Single(at));
        }
    }
}
