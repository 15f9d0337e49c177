namespace Skerry.Kernels.Bclust;

/// <summary>What a <see cref="JudgeKernel"/> needs to know of the scores.</summary>
/// <param name="Tiles">How many parts each has.</param>
/// <param name="Variables">V.</param>
/// <param name="Planes">2 if each tile's scores are followed by their errors, otherwise 1.</param>
/// <param name="Confirming">1 for the launch that follows the confirmation, otherwise 0.</param>
internal readonly record struct ScoredBatch(int Tiles, int Variables, int Planes, int Confirming);

/// <summary>
/// Takes in a batch of scores, and decides what comes next. Screened scores renew their bounds and raise the cutoff. Of confirmed ones it
/// keeps the best, and after the last of them orders that merge. It is one job. The buffers are the state and the table of
/// <see cref="SearchLayout"/>, the <see cref="PairList"/>, which it empties, the scores, and a <see cref="ChangeList"/>.
/// </summary>
internal readonly struct JudgeKernel(SearchLayout at, ScoredBatch batch, int spareSlot, int workers) : IGroupKernel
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
        if (!SearchLayout.IsDue(state, batch.Confirming != 0))
        {
            return;
        }

        var count = buffers.Third.Integer(0);
        var cutoff = state[SearchLayout.Cutoff];
        for (var i = group.Rank; i < count; i += group.Size)
        {
            var least = TakeIn(buffers, i, count);
            cutoff = cutoff < least ? least : cutoff;
        }

        cutoff = group.Max(cutoff);

        // Of the pairs that are tied for the best, the one with the lowest numbers merges.
        var earliest = SearchLayout.Never;
        var chosen = 0;
        for (var i = group.Rank; i < count * batch.Confirming; i += group.Size)
        {
            var pair = buffers.Third.FromWords(PairList.Start(i));
            var first = state[at.Numbers + pair.Integer(PairList.Left)];
            var order = (first * (2 * at.Individuals)) + state[at.Numbers + pair.Integer(PairList.Right)];
            var isBetter = !(state[at.BatchScores + i] < cutoff) & (earliest < -order);
            earliest = isBetter ? -order : earliest;
            chosen = isBetter ? i : chosen;
        }

        chosen = group.ArgMax(earliest, chosen, out earliest);
        group.Barrier();
        if (group.Rank == 0)
        {
            if ((SearchLayout.Never < earliest) & ((state[SearchLayout.BestScore] < cutoff) | (-earliest < state[SearchLayout.BestOrder])))
            {
                state[SearchLayout.BestScore] = state[at.BatchScores + chosen];
                state[SearchLayout.BestOrder] = -earliest;
                state[SearchLayout.BestLeft] = buffers.Third.Integer(PairList.Start(chosen) + PairList.Left);
                state[SearchLayout.BestRight] = buffers.Third.Integer(PairList.Start(chosen) + PairList.Right);
            }

            buffers.Third.Integer(0) = 0;
            state[SearchLayout.PairScores] += count;
            Advance(state, buffers.Fifth, cutoff);
        }
    }

    /// <summary>Adds up a pair's score, with the prior's part, and returns the cutoff that it warrants.</summary>
    [MethodImpl(Inline)]
    private double TakeIn<TMemory>(Buffers<TMemory> buffers, int i, int count)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = buffers.First;
        var left = buffers.Third.Integer(PairList.Start(i) + PairList.Left);
        var right = buffers.Third.Integer(PairList.Start(i) + PairList.Right);
        double score = 0, error = 0;
        for (var tile = 0; tile < batch.Tiles; tile++)
        {
            var part = buffers.Fourth.From((tile * batch.Planes * count) + i);
            score += part[0];
            if (batch.Planes > 1)
            {
                error += part[count];
            }
        }

        var leftSize = (int)state[at.Sizes + left];
        var rightSize = (int)state[at.Sizes + right];
        var logFactorials = state.From(at.LogFactorials);
        score += logFactorials[leftSize + rightSize] - (logFactorials[leftSize] + logFactorials[rightSize]);
        state[at.BatchScores + i] = score;

        // A confirmed pair keeps its screened bound, which is the one that the ranges of d cover.
        if (batch.Confirming == 0)
        {
            buffers.Second[(right * at.Individuals) + left] = score + error - state[SearchLayout.Risen + at.SetOf(state, right)];
        }

        return score - error - SearchLayout.TieMargin(score, batch.Variables);
    }

    /// <summary>Goes on to the next batch of this pass, or to the next pass.</summary>
    [MethodImpl(Inline)]
    private void Advance<TMemory>(TMemory state, TMemory changes, double cutoff)
        where TMemory : struct, IMemory<TMemory>
    {
        var pass = state[SearchLayout.Pass];
        var isOver = (int)state[SearchLayout.NextRow] == at.Individuals;
        state[SearchLayout.FirstRow] = isOver ? 0.0 : state[SearchLayout.NextRow];
        state[SearchLayout.Cutoff] = cutoff;
        if (isOver & (pass == SearchLayout.Confirming))
        {
            Merge(state, changes);
        }
        else if (isOver)
        {
            state[SearchLayout.Threshold] = cutoff;
            state[SearchLayout.Pass] = pass + 1;
            state[SearchLayout.BestScore] = SearchLayout.Never;
        }
    }

    /// <summary>The new cluster takes the left slot, and the new partition the right.</summary>
    [MethodImpl(Inline)]
    private void Merge<TMemory>(TMemory state, TMemory changes)
        where TMemory : struct, IMemory<TMemory>
    {
        var left = (int)state[SearchLayout.BestLeft];
        var right = (int)state[SearchLayout.BestRight];
        var merges = (int)state[SearchLayout.Merges];
        var change = changes.FromWords(ChangeList.Start(0));
        changes.Integer(0) = 1;
        change.Integer(ChangeList.Target) = left;
        change.Integer(ChangeList.Left) = left;
        change.Integer(ChangeList.Right) = right;
        change.Integer(ChangeList.Sign) = 1;
        change.Integer(ChangeList.Before) = (int)state[SearchLayout.Partition];
        change.Integer(ChangeList.After) = right;
        change.Integer(ChangeList.Ratios) = spareSlot;

        state[at.Lefts + merges] = state[at.Numbers + left];
        state[at.Rights + merges] = state[at.Numbers + right];
        state[at.Numbers + left] = at.Individuals + merges;
        state[at.Numbers + right] = -1;
        state[at.Sizes + left] += state[at.Sizes + right];
        state[at.RowBounds + left] = SearchLayout.Unscored;
        state[at.RowBounds + right] = SearchLayout.Never;
        state[SearchLayout.Partition] = right;
        state[SearchLayout.Merges] = merges + 1;
        state[SearchLayout.Pass] = SearchLayout.Opening;
    }
}
