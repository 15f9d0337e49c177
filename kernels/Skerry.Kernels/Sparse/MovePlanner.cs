namespace Skerry.Kernels.Sparse;

/// <summary>The leader's part of a move: which clusters, which samples go where, and whether it is accepted.</summary>
internal static class MovePlanner<TMemory>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// How often a split takes off its second anchor alone, and how often it divides blindly by a Polya urn. Otherwise it is guided.
    /// </summary>
    private const double BirthShare = 0.3, UrnShare = 0.1;

    /// <summary>
    /// Chooses the type, the clusters and the anchors, each uniformly. A move that is not possible is no move.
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
        var first = random.Index(clusters);
        first = searches && type != Plan.Merge ? (int)state[at.Labels + random.Index(at.Samples)] : first;
        var second = type == Plan.Split ? first : (first + 1 + random.Index(clusters - 1)) % clusters;
        var possible = (type == Plan.Split ? clusters < at.MostClusters : clusters > 1) && (type == Plan.Merge || sizes[first] > 1);
        move[Plan.Type] = possible ? type : Plan.None;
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
            var label = (int)state[at.Labels + i];
            var side = type != Plan.Transfer ? -1 : label == first ? 0 : label == second ? 1 : -1;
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

            state[at.Sides + i] = side;
        }

        move[Plan.Present] = first;
        move[Plan.Present + 1] = second;
        move[Plan.Kept] = type == Plan.Transfer ? 2 : random.Index(2);
        move[Plan.Standardized] = random.Index(2);
        if (type == Plan.Transfer)
        {
            sizes[at.MostClusters] = firstSize - 1;
            sizes[at.MostClusters + 1] = sizes[second] + 1;
            move[Plan.LogPrior] = LaneMath.Log(sizes[second] / (firstSize - 1));
            move[Plan.LogProposal] = LaneMath.Log(firstSize / (sizes[second] + 1));
        }
    }

    /// <summary>Draws the sides of a split, or finds how likely a split was to give those that a merge undoes.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Divide(in SparseLayout at, in Replica<TMemory> replica, int number)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var sizes = state.From(at.Sizes);
        var random = replica.Random.Stream(Purpose.Sides, number);
        var splits = move[Plan.Type] == Plan.Split;
        var members = sizes[(int)move[Plan.Present]] + (splits ? 0.0 : sizes[(int)move[Plan.Present + 1]]);
        var proposalKind = random.Uniform();
        var urn = random.Uniform();
        var leastChance = 0.25 / members;
        double logGuided = 0;
        double second = 1;
        for (var i = 0; i < at.Samples; i++)
        {
            if (state[at.Sides + i] >= 0 && i != (int)move[Plan.Anchor] && i != (int)move[Plan.Anchor + 1])
            {
                var sideLogOdds = state[at.SideLogOdds + i];
                var guided = leastChance + ((1 - (2 * leastChance)) / (1 + LaneMath.Exp(sideLogOdds < -50 ? 50.0 : -sideLogOdds)));
                var chance = proposalKind < BirthShare ? 0.0 : proposalKind < BirthShare + UrnShare ? urn : guided;
                var goes = splits ? random.Uniform() < chance : state[at.Labels + i] == move[Plan.Present + 1];
                logGuided += LaneMath.Log(goes ? guided : 1 - guided);
                state[at.Sides + i] = goes ? 1.0 : 0.0;
                second += state[at.Sides + i];
            }

            if (!splits && state[at.Sides + i] > 0)
            {
                state[at.Sides + i] = 0;
            }
        }

        // The urn's chance of these sides is also the ratio of the partitions' priors, but for tau.
        var first = members - second;
        var logUrn = LaneMath.LogGamma(first) + LaneMath.LogGamma(second) - LaneMath.LogGamma(members);
        var largest = second == 1 ? 0.0 : logUrn < logGuided ? logGuided : logUrn;
        var sides = (second == 1 ? BirthShare : 0.0) + (UrnShare * LaneMath.Exp(logUrn - largest))
            + ((1 - BirthShare - UrnShare) * LaneMath.Exp(logGuided - largest));
        var apart = state[at.Clusters] + (splits ? 1.0 : 0.0);
        var sign = splits ? 1.0 : -1.0;
        move[Plan.LogPrior] = sign * (LaneMath.Log(state[at.Tau]) - at.Prior.Penalty + logUrn);
        move[Plan.LogProposal] = sign * (LaneMath.Log(members * (members - 1) / (apart * first * second * sides)) - largest);
        move[Plan.Kept] = second == 1 ? 1.0 : move[Plan.Kept];
        sizes[at.MostClusters] = splits ? first : members;
        sizes[at.MostClusters + 1] = second;
    }

    /// <summary>Calls the move off unless the log ratio that the workers have summed wins it acceptance.</summary>
    /// <param name="at">The layout.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="number">Which of the sweep's moves this is.</param>
    /// <param name="heat">0 for Metropolis-Hastings; otherwise that of the annealing, which ignores how the move was proposed.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Decide(in SparseLayout at, in Replica<TMemory> replica, int number, double heat)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var logRatio = move[Plan.LogPrior];
        for (var worker = 0; worker < at.Workers; worker++)
        {
            logRatio += state[at.Partials + worker];
        }

        var random = replica.Random.Stream(Purpose.Decision, number);
        if (!random.Accept(heat > 0 ? logRatio / heat : logRatio + move[Plan.LogProposal]))
        {
            move[Plan.Type] = Plan.None;
        }
    }

    /// <summary>Relabels the samples of an accepted move, and lists the clusters to copy.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Apply(in SparseLayout at, in Replica<TMemory> replica, int number)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var random = replica.Random.Stream(Purpose.Place, number);

        // A new cluster takes a random place and sends its holder to the end, which a merge undoes: so the order says nothing of the past.
        var type = (int)move[Plan.Type];
        var clusters = (int)state[at.Clusters];
        var first = (int)move[Plan.Present];
        var second = type == Plan.Split ? random.Index(clusters + 1) : (int)move[Plan.Present + 1];
        int leaves = type == Plan.Split ? second : type == Plan.Merge ? clusters - 1 : -1;
        int arrives = type == Plan.Split ? clusters : second;
        for (var i = 0; i < at.Samples; i++)
        {
            var side = (int)state[at.Sides + i];
            var label = side == 0 ? first : (int)state[at.Labels + i];
            state[at.Labels + i] = side == 1 ? second : label == leaves ? arrives : label;
        }

        Copy(at, state, at.MostClusters, first);
        if (type != Plan.Transfer && leaves != arrives)
        {
            Copy(at, state, leaves, arrives);
        }

        if (type != Plan.Merge)
        {
            Copy(at, state, at.MostClusters + 1, second);
        }

        state[at.Clusters] = type == Plan.Split ? clusters + 1 : type == Plan.Merge ? clusters - 1 : clusters;
    }

    /// <summary>Copies a cluster's single numbers, and leaves its rows for the team.</summary>
    [MethodImpl(Inline)]
    private static void Copy(in SparseLayout at, TMemory state, int source, int target)
    {
        var copies = state.From(at.Move + Plan.Copies);
        copies[(2 * (int)copies[0]) + 1] = source;
        copies[(2 * (int)copies[0]) + 2] = target;
        copies[0] += 1;
        state[at.Sizes + target] = state[at.Sizes + source];
        for (var kind = Kind.Shift; kind < at.Kinds; kind++)
        {
            state[at.AtomCounts + at.Row(kind, target)] = state[at.AtomCounts + at.Row(kind, source)];
        }
    }
}
