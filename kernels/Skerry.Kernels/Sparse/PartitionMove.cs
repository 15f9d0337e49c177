namespace Skerry.Kernels.Sparse;

/// <summary>
/// A Metropolis-Hastings move that splits a cluster, merges two, or transfers a sample, and draws new shifts for the clusters that
/// it changes. It takes the place of Lian's step 5(a), whose birth and death are among its splits and merges.
/// </summary>
internal static class PartitionMove<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica, int number, int step, double heat)
    {
        const int Guiding = SparseSweep.GuideSteps;
        if (step == 0)
        {
            if (replica.Team.IsLeader)
            {
                MovePlanner<TMemory>.Choose(at, replica, number);
            }

            return;
        }

        int type = (int)replica.State[at.Move + Plan.Type], shiftKinds = at.Kinds - Kind.Shift, proposing = step - (Guiding + 3);
        if (type == Plan.None || (type == Plan.Transfer && step <= Guiding + 1))
        {
            return;
        }

        if (proposing < 0)
        {
            Divide(at, replica, number, step - 1);
        }
        else if (proposing < 6 * shiftKinds)
        {
            var stage = proposing / 3;
            ClusterProposal<T, TMemory>.Run(at, replica, (4 * number) + stage, stage / shiftKinds, Kind.Shift + (stage % shiftKinds), proposing % 3);
        }
        else if (proposing > 6 * shiftKinds)
        {
            Commit(at, replica);
        }
        else if (replica.Team.IsLeader)
        {
            MovePlanner<TMemory>.Decide(at, replica, number, heat);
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
            replica.State[at.Partials + replica.Team.Rank] = 0;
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
            int source = (int)copies[(2 * copy) + 1], target = (int)copies[(2 * copy) + 2];
            Copy(replica, at.Sums(source), at.Sums(target), 3 * at.Width);
            for (var kind = Kind.Shift; kind < at.Kinds; kind++)
            {
                int from = at.Row(kind, source), to = at.Row(kind, target);
                Copy(replica, at.Codes(from), at.Codes(to), at.Width);
                Copy(replica, at.Values(from), at.Values(to), at.Width);
                Copy(replica, at.Measure(from), at.Measure(to), at.Slots * Atom.Fields);
            }
        }

        if (copies[0] > 0)
        {
            VariableUpdate<T, TMemory>.CountActive(at, replica);
        }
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
