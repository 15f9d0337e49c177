namespace Skerry.Kernels.Sparse;

/// <summary>Puts the proposed clusters of an accepted move in the place of the present ones.</summary>
internal static class MoveCommit<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// Relabels the samples, copies the clusters' sizes and measures, and lists the clusters whose variables are to follow.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Apply(in SparseLayout at, in Replica<TMemory> replica, TGroup group, int number)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var type = (int)move[Plan.Type];
        var clusters = (int)state[at.Clusters];
        var first = (int)move[Plan.Present];

        // A new cluster takes a random place and sends its holder to the end, which a merge undoes: so the order says nothing of the past.
        var second = type == Plan.Split ? replica.Random.Stream(Purpose.Place, number).Index(clusters + 1) : (int)move[Plan.Present + 1];
        var leaves = type == Plan.Split ? second : type == Plan.Merge ? clusters - 1 : -1;
        var arrives = type == Plan.Split ? clusters : second;
        for (var i = group.Rank; i < at.Samples; i += group.Size)
        {
            var side = (int)state[at.Sides + i];
            var label = side == 0 ? first : (int)state[at.Labels + i];
            state[at.Labels + i] = side == 1 ? second : label == leaves ? arrives : label;
        }

        var copies = 0;
        for (var turn = 0; turn < 3; turn++)
        {
            var isNeeded = turn == 0 || (turn == 1 ? type != Plan.Transfer && leaves != arrives : type != Plan.Merge);
            if (isNeeded)
            {
                var source = turn == 1 ? leaves : at.MostClusters + (turn >> 1);
                var target = turn == 0 ? first : turn == 1 ? arrives : second;
                CopyCluster(at, state, group, copies++, source, target, withMeasures: turn == 1 || turn >> 1 >= move[Plan.Kept]);
            }
        }

        if (group.Rank == 0)
        {
            move[Plan.Copies] = copies;
            state[at.Clusters] = type == Plan.Split ? clusters + 1 : type == Plan.Merge ? clusters - 1 : clusters;
        }
    }

    /// <summary>After <see cref="Apply"/>: one tile's variables of the clusters that it listed.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void CopyVariables(in SparseLayout at, TMemory state, TGroup group, in Share share)
    {
        var copies = state.From(at.Move + Plan.Copies);
        for (var copy = 0; copy < (int)copies[0]; copy++)
        {
            var source = (int)copies[(2 * copy) + 1];
            var target = (int)copies[(2 * copy) + 2];
            for (var offset = 0; offset < 3 * at.Width; offset += at.Width)
            {
                CopyRow(state, share, at.Sums(source) + offset, at.Sums(target) + offset);
            }

            for (var kind = Kind.Shift; kind < at.Kinds; kind++)
            {
                CopyRow(state, share, at.Codes(at.Row(kind, source)), at.Codes(at.Row(kind, target)));
                CopyRow(state, share, at.Values(at.Row(kind, source)), at.Values(at.Row(kind, target)));
            }
        }

        VariableUpdate<T, TGroup, TMemory>.CountActive(at, state, share);
        if (group.Rank == 0)
        {
            state[at.Partials(Partial.PresentScore) + share.Tile] = state[at.Partials(Partial.ProposedScore) + share.Tile];
        }
    }

    [MethodImpl(Inline)]
    private static void CopyCluster(in SparseLayout at, TMemory state, TGroup group, int copy, int source, int target, bool withMeasures)
    {
        for (var kind = Kind.Shift; kind < at.Kinds && withMeasures; kind++)
        {
            var from = at.Row(kind, source);
            var to = at.Row(kind, target);
            var atoms = state[at.AtomCounts + from];
            for (var cell = group.Rank; cell < atoms * Atom.Fields; cell += group.Size)
            {
                state[at.Measure(to) + cell] = state[at.Measure(from) + cell];
            }

            if (group.Rank == 0)
            {
                state[at.AtomCounts + to] = atoms;
            }
        }

        if (group.Rank == 0)
        {
            state[at.Move + Plan.Copies + (2 * copy) + 1] = source;
            state[at.Move + Plan.Copies + (2 * copy) + 2] = target;
            state[at.Sizes + target] = state[at.Sizes + source];
        }

        group.Barrier();
    }

    [MethodImpl(Inline)]
    private static void CopyRow(TMemory state, in Share share, int source, int target)
    {
        for (var j = share.First; j < share.End; j += share.Step)
        {
            T.Store(T.Load(ref state[source + j]), ref state[target + j]);
        }
    }
}
