namespace Skerry.Kernels.Sparse;

/// <summary>
/// A Metropolis-Hastings move that splits a cluster, merges two, or transfers a sample, and draws new shifts for the clusters that
/// it changes. It takes the place of Lian's step 5(a), whose birth and death are among its splits and merges.
/// </summary>
internal static class PartitionMove<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <param name="at">The layout.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="number">Which of the sweep's moves this is.</param>
    /// <param name="step">Of this move.</param>
    /// <param name="heat">
    /// 0, or during the search its heat. Then the <see cref="SearchScore{T, TMemory}"/> decides, before shifts are drawn.
    /// </param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica, int number, int step, double heat)
    {
        const int Scoring = SparseSweep.GuideSteps + 3;
        var shiftKinds = at.Kinds - Kind.Shift;
        var proposing = step - (Scoring + 2);
        var deciding = proposing - (6 * shiftKinds);
        if (step == 0 || step == Scoring + 1 || deciding == 0)
        {
            if (replica.Team.IsLeader)
            {
                Lead(at, replica, number, step == 0 ? 0 : deciding == 0 ? 2 : 1, heat);
            }

            return;
        }

        var type = (int)replica.State[at.Move + Plan.Type];
        if (type == Plan.None || (type == Plan.Transfer && step < Scoring - 1))
        {
            return;
        }

        if (step < Scoring)
        {
            Divide(at, replica, number, step - 1);
        }
        else if (step == Scoring)
        {
            var partials = replica.State.From(at.Partials + replica.Team.Rank);
            partials[0] = heat > 0 ? SearchScore<T, TMemory>.Of(at, replica, type) - partials[at.Workers] : 0.0;
            partials[2 * at.Workers] = partials[0] + partials[at.Workers];
        }
        else if (deciding < 0)
        {
            var stage = proposing / 3;
            ClusterProposal<T, TMemory>.Run(at, replica, (4 * number) + stage, stage / shiftKinds, Kind.Shift + (stage % shiftKinds),
                proposing % 3);
        }
        else
        {
            Commit(at, replica);
        }
    }

    /// <summary>The leader's turns: at the start (0), after the search's score (1), and after the shifts have been proposed (2).</summary>
    [MethodImpl(Inline)]
    private static void Lead(in SparseLayout at, in Replica<TMemory> replica, int number, int turn, double heat)
    {
        if (turn == 0)
        {
            MovePlanner<TMemory>.Choose(at, replica, number, heat > 0);
        }

        if (turn == (heat > 0 ? 1 : 2) && replica.State[at.Move + Plan.Type] != Plan.None)
        {
            MovePlanner<TMemory>.Decide(at, replica, number, heat);
        }

        if (turn == 2 && replica.State[at.Move + Plan.Type] != Plan.None)
        {
            MovePlanner<TMemory>.Apply(at, replica, number);
        }
    }

    /// <summary>The rounds of the guide, the sides, and the sums of the proposed clusters.</summary>
    [MethodImpl(Inline)]
    private static void Divide(in SparseLayout at, in Replica<TMemory> replica, int number, int step)
    {
        if (step == SparseSweep.GuideSteps)
        {
            if (replica.Team.IsLeader)
            {
                MovePlanner<TMemory>.Divide(at, replica, number);
            }
        }
        else if (step < SparseSweep.GuideSteps && (step & 1) == 1)
        {
            SplitGuide<T, TMemory>.Divide(at, replica);
        }
        else
        {
            ClusterSums<T, TMemory>.Add(at, replica, at.Sides, at.MostClusters, 2);
            if (step < SparseSweep.GuideSteps)
            {
                SplitGuide<T, TMemory>.Aim(at, replica, step >> 1);
            }
        }
    }

    /// <summary>Each element is copied by the same worker in every copy, so their order holds without a barrier.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Commit(in SparseLayout at, in Replica<TMemory> replica)
    {
        var copies = replica.State.From(at.Move + Plan.Copies);
        for (var copy = 0; copy < (int)copies[0]; copy++)
        {
            var source = (int)copies[(2 * copy) + 1];
            var target = (int)copies[(2 * copy) + 2];
            Copy(replica, at.Sums(source), at.Sums(target), 3 * at.Width);
            for (var kind = Kind.Shift; kind < at.Kinds; kind++)
            {
                int from = at.Row(kind, source), to = at.Row(kind, target);
                Copy(replica, at.Codes(from), at.Codes(to), at.Width);
                Copy(replica, at.Values(from), at.Values(to), at.Width);
                Copy(replica, at.Measure(from), at.Measure(to), at.Slots * Atom.Fields);
            }
        }

        VariableUpdate<T, TMemory>.CountActive(at, replica);
        replica.State[at.Partials + at.Workers + replica.Team.Rank] = replica.State[at.Partials + (2 * at.Workers) + replica.Team.Rank];
    }

    [MethodImpl(Inline)]
    private static void Copy(in Replica<TMemory> replica, int source, int target, int length)
    {
        for (var k = replica.Team.First<T>(); k < length; k += replica.Team.Stride<T>())
        {
            T.Store(T.Load(ref replica.State[source + k]), ref replica.State[target + k]);
        }
    }
}
