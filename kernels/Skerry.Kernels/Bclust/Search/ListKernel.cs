namespace Skerry.Kernels.Bclust;

/// <summary>
/// Lists the pairs that <see cref="CountKernel"/> counted, in the order of the table, for as many whole rows as a batch holds. A job is a
/// row. The buffers are the state and the table of <see cref="SearchLayout"/>, and a <see cref="PairList"/>, which must be empty.
/// </summary>
internal readonly struct ListKernel(SearchLayout at, RangeSets ranges, int confirming, int workers) : IGroupKernel
{
    /// <summary>Earlier rows are added up so many at a time, so that a row far beyond the batch soon finds that out.</summary>
    private const int Stretch = 1024;

    public int Workers => workers;

    public int SharedLength => 0;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = buffers.First;
        var count = (int)state[at.Counts + job];
        var isLast = job == at.Individuals - 1;
        var firstRow = (int)state[SearchLayout.FirstRow];
        if (!SearchLayout.IsDue(state, confirming != 0) | (job < firstRow) | ((count == 0) & !isLast))
        {
            return;
        }

        var start = 0;
        for (var first = firstRow; (first < job) & (start <= at.Capacity); first += Stretch)
        {
            var earlier = 0;
            for (var row = first + group.Rank; row < Math.Min(first + Stretch, job); row += group.Size)
            {
                earlier += (int)state[at.Counts + row];
            }

            start += group.Sum(earlier);
        }

        // The batch ends at the first row that does not fit, or else with the last.
        var fits = start + count <= at.Capacity;
        if ((group.Rank == 0) & (start <= at.Capacity) & (isLast | !fits))
        {
            buffers.Third.Integer(0) = fits ? start + count : start;
            state[SearchLayout.NextRow] = fits ? at.Individuals : job;
        }

        var set = at.SetOf(state, job);
        var least = state[SearchLayout.Threshold] - state[SearchLayout.Risen + set];
        var bounds = buffers.Second.From(job * at.Individuals);
        var end = fits & (count > 0) ? at.Individuals : 0;
        for (var first = 0; first < end; first += group.Size)
        {
            var column = Math.Min(first + group.Rank, end - 1);
            var isListed = (first + group.Rank < end) & at.HasPair(state, job, column) & !(bounds[column] < least);
            var place = start + group.SumBefore(isListed ? 1 : 0, out var listed);
            start += listed;
            if (isListed)
            {
                var pair = buffers.Third.FromWords(PairList.Start(place));
                pair.Integer(PairList.Left) = column;
                pair.Integer(PairList.Right) = job;
                pair.Integer(PairList.Partition) = (int)state[SearchLayout.Partition];
                pair.Integer(PairList.Range) = ranges.SlotOf(set) + 1;
            }
        }
    }
}
