namespace Skerry.Kernels.Bclust;

/// <summary>
/// Scores merges in full precision. The buffers are a <see cref="PairList"/>, the slots in doubles, and a score for each tile and pair.
/// </summary>
internal readonly struct ConfirmKernel<TSlab>(PairScore<TSlab> score, PairList list) : IGroupKernel
    where TSlab : unmanaged, ISlabRatio
{
    public int Workers => list.Workers;

    public int SharedLength => score.Tiling.Width;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var tiling = score.Tiling;
        var team = new Team(group.Rank, group.Size);
        var tile = job / list.Runs;
        var run = job - (tile * list.Runs);
        var count = buffers.First.Integer(0);
        var slots = buffers.Second;
        for (int i = run * count / list.Runs, end = (run + 1) * count / list.Runs; i < end; i++)
        {
            var pair = buffers.First.FromWords(PairList.Start(i));
            var next = buffers.First.FromWords(PairList.Start(Math.Min(i + 1, end - 1)));
            var rows = new PairRows<TMemory>(
                slots.From(tiling.Offset(tile, pair.Integer(PairList.Left))),
                slots.From(tiling.Offset(tile, pair.Integer(PairList.Right))),
                slots.From(tiling.Offset(tile, pair.Integer(PairList.Partition), Tiling.Against)),
                slots.From(tiling.Offset(tile, pair.Integer(PairList.Range) + run)),
                slots.From(tiling.Offset(tile, next.Integer(PairList.Left))));
            var weight = rows.Left[tiling.Notes + Tiling.SharedWeight] + rows.Right[tiling.Notes + Tiling.SharedWeight];
            var total = group.Sum(score.Of<TDouble, Precise<TDouble>, TMemory>(team, rows, weight, buffers.Shared));
            if (team.IsLeader)
            {
                buffers.Third[(tile * count) + i] = total;
            }
        }
    }
}
