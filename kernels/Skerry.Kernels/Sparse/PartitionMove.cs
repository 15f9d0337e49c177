namespace Skerry.Kernels.Sparse;

/// <summary>
/// A Metropolis-Hastings move that splits a cluster, merges two, or transfers a sample, and draws new shifts for the clusters that
/// it changes. It takes the place of Lian's step 5(a), whose birth and death are among its splits and merges.
/// </summary>
internal static class PartitionMove<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <param name="at">The layout.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="group">The workers.</param>
    /// <param name="share">This worker's variables.</param>
    /// <param name="steps"><see cref="SparseSweep.StagesOfMove"/> stages go by.</param>
    /// <param name="number">Which of the sweep's moves this is.</param>
    /// <param name="heat">
    /// 0, or during the search its heat. Then the <see cref="SearchScore{T, TMemory}"/> decides, before shifts are drawn.
    /// </param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(
        in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share, ref Steps<TGroup> steps, int number, double heat)
    {
        var state = replica.State;
        var searches = heat > 0;
        if (steps.Narrow() && group.Rank == 0)
        {
            MovePlanner<T, TGroup, TMemory>.Choose(at, replica, number, searches);
        }

        for (var round = 0; round < SparseSweep.GuideRounds; round++)
        {
            if (steps.Wide() && state[at.Move + Plan.Method] == Plan.Guided)
            {
                SplitGuide<T, TGroup, TMemory>.Measure(at, replica, group, share, round);
            }

            if (steps.Narrow() && state[at.Move + Plan.Method] == Plan.Guided)
            {
                SplitGuide<T, TGroup, TMemory>.Divide(at, state, group);
            }
        }

        if (steps.Narrow() && IsOn(at, state))
        {
            MovePlanner<T, TGroup, TMemory>.Divide(at, replica, group, number);
        }

        if (steps.Wide() && IsOn(at, state))
        {
            var type = (int)state[at.Move + Plan.Type];
            ClusterSums<T, TMemory>.Propose(at, replica, share, type);
            if (searches)
            {
                Score(at, replica, group, share, type);
            }
        }

        if (searches && steps.Narrow() && IsOn(at, state))
        {
            Settle(at, state, group, MovePlanner<T, TGroup, TMemory>.Anneals(at, replica, number, heat));
        }

        for (var side = 0; side < 2; side++)
        {
            for (var kind = Kind.Shift; kind < at.Kinds; kind++)
            {
                var target = new ProposalTarget(side, kind, (4 * number) + (2 * side) + (kind - Kind.Shift));
                ClusterProposal<T, TGroup, TMemory>.Run(at, replica, group, share, ref steps, target);
            }
        }

        if (steps.Narrow() && IsOn(at, state))
        {
            var isAccepted = searches || MovePlanner<T, TGroup, TMemory>.Accepts(at, replica, group, number);
            Settle(at, state, group, isAccepted);
            if (isAccepted)
            {
                MoveCommit<T, TGroup, TMemory>.Apply(at, replica, group, number);
            }
        }

        if (steps.Wide() && IsOn(at, state))
        {
            MoveCommit<T, TGroup, TMemory>.CopyVariables(at, state, group, share);
        }
    }

    /// <summary>Stores a tile's share of the search's score: of the present partition if <paramref name="type"/> is none.</summary>
    [MethodImpl(Inline)]
    public static void Score(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share, int type)
    {
        var score = group.Sum(SearchScore<T, TMemory>.Of(at, replica, share, type));
        if (group.Rank == 0)
        {
            replica.State[at.Partials(type == Plan.None ? Partial.PresentScore : Partial.ProposedScore) + share.Tile] = score;
        }
    }

    [MethodImpl(Inline)]
    private static bool IsOn(in SparseLayout at, TMemory state) => state[at.Move + Plan.Type] != Plan.None;

    /// <summary>Calls off a move that was refused, once every worker has read what it needs.</summary>
    [MethodImpl(Inline)]
    private static void Settle(in SparseLayout at, TMemory state, TGroup group, bool isAccepted)
    {
        group.Barrier();
        if (!isAccepted && group.Rank == 0)
        {
            state[at.Move + Plan.Type] = Plan.None;
        }
    }
}
