namespace Skerry.Kernels.Bclust;

/// <summary>
/// Scores merges in single precision. The buffers are a <see cref="PairList"/>, the slots in floats, and for each tile the pairs' scores
/// followed by the bounds on their errors.
/// </summary>
/// <remarks>
/// On a device the tiles that a run of pairs has in common stay in shared memory: the right cluster's, the partition's and the range.
/// A term then reads only the left cluster from global memory. Each worker keeps to its own variables, so the tiles need no barrier.
/// On the CPU the cache does the same.
/// </remarks>
internal readonly struct ScreenKernel<TSlab>(PairScore<TSlab> score, PairList list) : IGroupKernel
    where TSlab : unmanaged, ISlabRatio
{
    // The rows of shared memory.
    private const int Ratios = 0, Against = 1, Range = 2, Right = 4;

    private const int RangeRows = 2, None = -1;

    public int Workers => list.Workers;

    public int SharedLength => (Right + score.Tiling.Rows) * score.Tiling.Width / 2;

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
        var heldRight = buffers.Shared.FromWords(Right * tiling.Width);
        var heldAgainst = buffers.Shared.FromWords(Against * tiling.Width);
        var heldRange = buffers.Shared.FromWords(Range * tiling.Width);
        int lastRight = None, lastPartition = None, lastRange = None;
        for (int i = run * count / list.Runs, end = (run + 1) * count / list.Runs; i < end; i++)
        {
            var pair = buffers.First.FromWords(PairList.Start(i));
            var next = buffers.First.FromWords(PairList.Start(Math.Min(i + 1, end - 1)));
            var left = tiling.Offset(tile, pair.Integer(PairList.Left));
            var right = tiling.Offset(tile, pair.Integer(PairList.Right));
            var partition = tiling.Offset(tile, pair.Integer(PairList.Partition));
            var range = tiling.Offset(tile, pair.Integer(PairList.Range) + run);
            var against = slots.FromWords(partition + (Tiling.Against * tiling.Width));
            var nextLeft = slots.FromWords(tiling.Offset(tile, next.Integer(PairList.Left)));
            var notes = slots.FromWords(tiling.Notes);
            TSingle weight = notes.Single(left + Tiling.SharedWeight) + notes.Single(right + Tiling.SharedWeight);
            PairRows<TMemory> rows;
            if (SingleLane.Width<TSingle>() == 1)
            {
                Copy(team, slots.FromWords(right), heldRight, right == lastRight ? 0 : tiling.Rows);
                Copy(team, against, heldAgainst, partition == lastPartition ? 0 : 1);
                Copy(team, heldRange, slots.FromWords(lastRange), range == lastRange || lastRange == None ? 0 : RangeRows);
                Copy(team, slots.FromWords(range), heldRange, range == lastRange ? 0 : RangeRows);
                lastRight = right;
                lastPartition = partition;
                lastRange = range;
                rows = new PairRows<TMemory>(slots.FromWords(left), heldRight, heldAgainst, heldRange, nextLeft);
            }
            else
            {
                rows = new PairRows<TMemory>(slots.FromWords(left), slots.FromWords(right), against, slots.FromWords(range), nextLeft);
            }

            var ratios = buffers.Shared.FromWords(Ratios * tiling.Width);
            var total = group.Sum(score.Of<TSingle, Rough<TSingle>, TMemory>(team, rows, weight, ratios));
            if (team.IsLeader)
            {
                var shares = notes.FromWords(Tiling.ErrorShare);
                var error = ScreenError.OfShares(shares.Single(left) + shares.Single(right) + shares.Single(partition));
                buffers.Third[(2 * tile * count) + i] = total;
                buffers.Third[(((2 * tile) + 1) * count) + i] = error;
            }
        }

        Copy(team, heldRange, slots.FromWords(lastRange), lastRange == None ? 0 : RangeRows);
    }

    [MethodImpl(Inline)]
    private void Copy<TMemory>(Team team, TMemory source, TMemory destination, int rows)
        where TMemory : struct, IMemory<TMemory>
    {
        var width = score.Tiling.Width;
        for (var start = 0; start < rows * width; start += width)
        {
            for (var at = start + team.Rank; at < start + width; at += team.Size)
            {
                destination.Single(at) = source.Single(at);
            }
        }
    }
}
