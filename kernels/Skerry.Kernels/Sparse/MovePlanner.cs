namespace Skerry.Kernels.Sparse;

/// <summary>The part of a move that concerns the samples: which clusters, which samples go where, and whether it is accepted.</summary>
internal static class MovePlanner<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>How often a split is a <see cref="Plan.Birth"/>, and how often it follows the urn. Otherwise it is guided.</summary>
    private const double BirthShare = 0.3, UrnShare = 0.1;

    /// <summary>
    /// For one worker: chooses the type, the clusters and the anchors, each uniformly. A move that is not possible is no move.
    /// The search owes nothing to detailed balance, and takes samples from large clusters more often.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Choose(in SparseLayout at, in Replica<TMemory> replica, int number, bool searches)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var sizes = state.From(at.Sizes);
        var random = replica.Random.Stream(Purpose.Plan, number);
        var clusters = (int)state[at.Clusters];
        var type = Plan.Split + random.Index(3);
        var first = searches && type != Plan.Merge ? (int)state[at.Labels + random.Index(at.Samples)] : random.Index(clusters);
        var second = type == Plan.Split ? first : (first + 1 + random.Index(clusters - 1)) % clusters;
        var possible = (type == Plan.Split ? clusters < at.MostClusters : clusters > 1) && (type == Plan.Merge || sizes[first] > 1);
        move[Plan.Type] = possible ? type : Plan.None;
        move[Plan.Method] = Plan.Birth;
        move[Plan.Copies] = 0;
        if (!possible)
        {
            return;
        }

        var firstSize = (int)sizes[first];
        var firstRank = random.Index(firstSize);
        var secondRank = type == Plan.Merge ? random.Index((int)sizes[second]) : (firstRank + 1 + random.Index(firstSize - 1)) % firstSize;
        var source = type == Plan.Merge ? second : first;
        for (var i = 0; i < at.Samples; i++)
        {
            var label = state[at.Labels + i];
            var side = -1.0;
            if (label == first && firstRank-- == 0)
            {
                move[Plan.Anchor] = i;
                side = 0;
            }

            if (label == source && secondRank-- == 0)
            {
                move[Plan.Anchor + 1] = i;
                side = 1;
            }

            state[at.GuideSides + i] = side;
        }

        var coins = random.Index(4);
        move[Plan.Present] = first;
        move[Plan.Present + 1] = second;
        move[Plan.Kept] = type == Plan.Transfer ? 2 : coins & 1;
        move[Plan.Standardized] = coins >> 1;
        if (type == Plan.Split)
        {
            var method = random.Uniform();
            move[Plan.Method] = method < BirthShare ? Plan.Birth : method < BirthShare + UrnShare ? Plan.Urn : Plan.Guided;
        }
    }

    /// <summary>
    /// Gives side 1 to the samples that leave for the second cluster, and side 0 to those that a merge brings to the first.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Divide(in SparseLayout at, in Replica<TMemory> replica, TGroup group, int number)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var type = (int)move[Plan.Type];
        var method = (int)move[Plan.Method];
        var firstSize = state[at.Sizes + (int)move[Plan.Present]];
        var secondSize = type == Plan.Split ? 0.0 : state[at.Sizes + (int)move[Plan.Present + 1]];
        var items = number * (at.Height + 1);
        var urn = method == Plan.Urn ? replica.Random.Stream(Purpose.Sides, items + at.Height).Uniform() : 0.0;
        T leaving = 0.0;
        for (var i = group.Rank * Lane.Width<T>(); i < at.Height; i += group.Size * Lane.Width<T>())
        {
            T goes = 0.0;
            if (method != Plan.Birth)
            {
                var chance = method == Plan.Urn ? urn : SplitGuide<T, TGroup, TMemory>.Chance(at, state, i, firstSize);
                goes = T.IfLess(replica.Random.Uniform<T>(Purpose.Sides, items + i), chance, 1.0, 0.0);
            }

            var isMember = SplitGuide<T, TGroup, TMemory>.IsMember(at, state, i);
            goes = T.IfEqual(T.Sequence(i), move[Plan.Anchor], 0.0, T.IfEqual(T.Sequence(i), move[Plan.Anchor + 1], 1.0, goes)) * isMember;
            leaving += goes;
            T.Store(type == Plan.Merge ? isMember - 1.0 : T.IfLess(0.0, goes, 1.0, -1.0), ref state[at.Sides + i]);
        }

        var moved = group.Sum(T.Sum(leaving));
        if (group.Rank == 0)
        {
            move[Plan.Apart] = type == Plan.Merge ? firstSize : firstSize - moved;
            move[Plan.Apart + 1] = type == Plan.Merge ? secondSize : secondSize + moved;
            state[at.Sizes + at.MostClusters] = type == Plan.Merge ? firstSize + secondSize : move[Plan.Apart];
            state[at.Sizes + at.MostClusters + 1] = move[Plan.Apart + 1];
            move[Plan.Kept] = type != Plan.Transfer && move[Plan.Apart + 1] == 1 ? 1.0 : move[Plan.Kept];
            for (var place = 0; place < at.Tiles + 2; place++)
            {
                state[at.Partials(Partial.LogRatio) + place] = 0;
            }
        }
    }

    /// <summary>The search's decision, by its own score at this heat. It ignores how the move was proposed.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static bool Anneals(in SparseLayout at, in Replica<TMemory> replica, int number, double heat)
    {
        var state = replica.State;
        var logRatio = LogPriorRatio(at, state, LogUrn(at, state));
        for (var tile = 0; tile < at.Tiles; tile++)
        {
            logRatio += state[at.Partials(Partial.ProposedScore) + tile] - state[at.Partials(Partial.PresentScore) + tile];
        }

        return replica.Random.Stream(Purpose.Decision, number).Accept(logRatio / heat);
    }

    /// <summary>
    /// The Metropolis-Hastings decision. Whatever the guide would say, a merge cannot be likelier than if it were sure of the present
    /// sides,
    /// nor a split than if it ruled the proposed ones out. Most moves fail even so, and never need it.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static bool Accepts(in SparseLayout at, in Replica<TMemory> replica, TGroup group, int number)
    {
        var state = replica.State;
        var type = (int)state[at.Move + Plan.Type];
        var logUrn = LogUrn(at, state);
        var margin = LogPriorRatio(at, state, logUrn) - LaneMath.Log(replica.Random.Stream(Purpose.Decision, number).Uniform());
        for (var place = 0; place < at.Tiles + 2; place++)
        {
            margin += state[at.Partials(Partial.LogRatio) + place];
        }

        var atBest = margin + LogProposalRatio(at, state, logUrn, type == Plan.Merge ? 0.0 : LaneMath.LogZero);
        var mayPass = !double.IsNaN(atBest) && atBest > 0;
        if (!mayPass || type == Plan.Transfer)
        {
            return mayPass;
        }

        if (state[at.Move + Plan.Method] != Plan.Guided)
        {
            SplitGuide<T, TGroup, TMemory>.RunAlone(at, replica, group);
        }

        return margin + LogProposalRatio(at, state, logUrn, LogGuided(at, state, group)) > 0;
    }

    /// <summary>The urn's log chance of the sides, which is also the log ratio of the partitions' priors, but for tau.</summary>
    [MethodImpl(Inline)]
    private static double LogUrn(in SparseLayout at, TMemory state)
    {
        var first = state[at.Move + Plan.Apart];
        var second = state[at.Move + Plan.Apart + 1];
        return state[at.Move + Plan.Type] == Plan.Transfer ? 0.0
            : LaneMath.LogGamma(first) + LaneMath.LogGamma(second) - LaneMath.LogGamma(first + second);
    }

    /// <summary>Proposed over present.</summary>
    [MethodImpl(Inline)]
    private static double LogPriorRatio(in SparseLayout at, TMemory state, double logUrn)
    {
        var type = (int)state[at.Move + Plan.Type];
        return type == Plan.Transfer ? LaneMath.Log((state[at.Move + Plan.Apart + 1] - 1) / state[at.Move + Plan.Apart])
            : (type == Plan.Split ? 1.0 : -1.0) * (LaneMath.Log(state[at.Tau]) - at.Prior.Penalty + logUrn);
    }

    /// <summary>The log of the chance of proposing the way back, over that of this move.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double LogProposalRatio(in SparseLayout at, TMemory state, double logUrn, double logGuided)
    {
        var type = (int)state[at.Move + Plan.Type];
        var first = state[at.Move + Plan.Apart];
        var second = state[at.Move + Plan.Apart + 1];
        if (type == Plan.Transfer)
        {
            return LaneMath.Log((first + 1) / second);
        }

        var members = first + second;
        var largest = second == 1 ? 0.0 : logUrn < logGuided ? logGuided : logUrn;
        var sides = (second == 1 ? BirthShare : 0.0) + (UrnShare * LaneMath.Exp(logUrn - largest))
            + ((1 - BirthShare - UrnShare) * LaneMath.Exp(logGuided < largest - 1000 ? -1000.0 : logGuided - largest));
        var clustersApart = state[at.Clusters] + (type == Plan.Split ? 1.0 : 0.0);
        return (type == Plan.Split ? 1.0 : -1.0)
            * (LaneMath.Log(members * (members - 1) / (clustersApart * first * second * sides)) - largest);
    }

    /// <summary>The log chance that the guide gives the sides that a split has drawn or a merge undoes.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double LogGuided(in SparseLayout at, TMemory state, TGroup group)
    {
        var move = state.From(at.Move);
        var splits = move[Plan.Type] == Plan.Split;
        var sides = state.From(splits ? at.Sides : at.Labels);
        T second = splits ? 1.0 : move[Plan.Present + 1];
        var logChance = new LogProduct<T>();
        for (var i = group.Rank * Lane.Width<T>(); i < at.Height; i += group.Size * Lane.Width<T>())
        {
            var chance = SplitGuide<T, TGroup, TMemory>.Chance(at, state, i, move[Plan.Apart] + move[Plan.Apart + 1]);
            var counts = T.IfEqual(T.Sequence(i), move[Plan.Anchor], 0.0,
                T.IfEqual(T.Sequence(i), move[Plan.Anchor + 1], 0.0, SplitGuide<T, TGroup, TMemory>.IsMember(at, state, i)));
            logChance.Add(0.0, T.IfLess(0.0, counts, T.IfEqual(T.Load(ref sides[i]), second, chance, 1.0 - chance), 1.0));
        }

        return group.Sum(T.Sum(logChance.Sum()));
    }
}
