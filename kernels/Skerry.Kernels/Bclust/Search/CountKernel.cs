namespace Skerry.Kernels.Bclust;

/// <summary>
/// At the start of a pass, counts the pairs whose bounds reach the threshold. A job is a row, which is read only if its own bound does.
/// The buffers are the state and the table of <see cref="SearchLayout"/>.
/// </summary>
internal readonly struct CountKernel(SearchLayout at, int confirming, int workers) : IGroupKernel
{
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
        if (!SearchLayout.IsDue(state, confirming != 0) | ((int)state[SearchLayout.FirstRow] > 0))
        {
            return;
        }

        var row = buffers.Second.From(job * at.Individuals);
        var least = state[SearchLayout.Threshold] - state[SearchLayout.Risen + at.SetOf(state, job)];
        var rowBound = state[at.RowBounds + job];
        var count = 0;
        if (!(rowBound < least))
        {
            var highest = SearchLayout.Never;
            for (var column = group.Rank; column < at.Individuals; column += group.Size)
            {
                var bound = at.HasPair(state, job, column) ? row[column] : SearchLayout.Never;
                highest = highest < bound ? bound : highest;
                count += bound < least ? 0 : 1;
            }

            rowBound = group.Max(highest);
            count = group.Sum(count);
        }

        group.Barrier();
        if (group.Rank == 0)
        {
            state[at.RowBounds + job] = rowBound;
            state[at.Counts + job] = count;
        }
    }
}
