namespace Skerry.Kernels.Sparse;

/// <summary>
/// Proposes one kind of shift for the first or second new cluster of a move, and weighs the present cluster as if it had been proposed
/// in the same way. Mean shifts are drawn as if no variance were shifted, then variance shifts given them; the second cluster is drawn
/// given the first. The weights then multiply to the posterior over the proposal, and each tile adds up its share of their log ratio.
/// </summary>
internal static class ClusterProposal<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>The rough log odds of a shift above which a variable is promising.</summary>
    private const double PromisingLogOdds = -1;

    /// <param name="at">The layout.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="group">The workers.</param>
    /// <param name="share">This worker's variables.</param>
    /// <param name="steps">Two stages go by.</param>
    /// <param name="target">Which cluster and kind.</param>
    [MethodImpl(Inline)]
    public static void Run(
        in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share, ref Steps<TGroup> steps, ProposalTarget target)
    {
        var state = replica.State;
        if (steps.Wide())
        {
            for (var proposed = 0; proposed < 2; proposed++)
            {
                if (Exists(at, state, target, proposed))
                {
                    Prepare(at, replica, share, target, proposed);
                }
            }
        }

        for (var proposed = 0; proposed < 2; proposed++)
        {
            if (steps.Narrow(doneBy: proposed) && Exists(at, state, target, proposed) && IsSeated(at, state, target))
            {
                var row = at.Row(target.Kind, ClusterOf(at, state, target, proposed));
                var name = new MeasureName(target.Kind, row, at.Row(at.Kinds, 0) + target.Item);
                var logWeight = SequentialProposal<T, TGroup, TMemory>.Run(at, replica, group, name, proposed);
                Record(at, state, group, at.Tiles + proposed, proposed, logWeight);
            }
        }

        if (steps.Wide())
        {
            for (var proposed = 0; proposed < 2; proposed++)
            {
                if (Exists(at, state, target, proposed))
                {
                    Record(at, state, group, share.Tile, proposed, group.Sum(SumOut(at, replica, share, target, proposed)));
                }
            }
        }
    }

    /// <summary>A split has no second present cluster, and a merge no second proposed one.</summary>
    [MethodImpl(Inline)]
    private static bool Exists(in SparseLayout at, TMemory state, ProposalTarget target, int proposed)
    {
        var type = (int)state[at.Move + Plan.Type];
        return type != Plan.None && (target.Side == 0 || type != (proposed == 1 ? Plan.Merge : Plan.Split));
    }

    /// <summary>If not, the proposed cluster keeps the present one's random measure.</summary>
    [MethodImpl(Inline)]
    private static bool IsSeated(in SparseLayout at, TMemory state, ProposalTarget target) => target.Side >= state[at.Move + Plan.Kept];

    [MethodImpl(Inline)]
    private static int ClusterOf(in SparseLayout at, TMemory state, ProposalTarget target, int proposed) =>
        proposed == 1 ? at.MostClusters + target.Side : (int)state[at.Move + Plan.Present + target.Side];

    [MethodImpl(Inline)]
    private static void Record(in SparseLayout at, TMemory state, TGroup group, int place, int proposed, double logWeight)
    {
        if (group.Rank == 0)
        {
            state[at.Partials(Partial.LogRatio) + place] += proposed == 1 ? logWeight : -logWeight;
        }
    }

    /// <summary>
    /// Each variable's statistic, its chance of not being off given the clusters outside the move, and whether it is promising.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Prepare(in SparseLayout at, in Replica<TMemory> replica, in Share share, ProposalTarget target, int proposed)
    {
        var state = replica.State;
        var kind = target.Kind;
        var cluster = ClusterOf(at, state, target, proposed);
        var present = state[at.Move + Plan.Type] == Plan.Split ? 1 : 2;
        var first = state.From(at.Codes(at.Row(kind, (int)state[at.Move + Plan.Present])));
        var second = state.From(at.Codes(at.Row(kind, (int)state[at.Move + Plan.Present + 1])));
        var before = state.From(at.Codes(at.Row(kind, proposed == 1 ? at.MostClusters : (int)state[at.Move + Plan.Present])));
        var actives = state.From(at.Active(kind));
        var sums = state.From(at.Sums(cluster));
        var others = (int)state[at.Clusters] - present + target.Side;
        var seats = IsSeated(at, state, target);
        for (int j = share.First, end = share.End, step = share.Step; j < end; j += step)
        {
            var active = T.Load(ref actives[j]) - IsActive(first, j) - (present == 2 ? IsActive(second, j) : 0.0);
            var chance = Propensity<T>.Load(at, replica.Data, j).Chance(target.Side == 1 ? active + IsActive(before, j) : active, others);
            var level = ClusterSums<T, TMemory>.Level(at, replica, j);
            var precision = T.Load(ref state[at.Values(Kind.Precision) + j]);
            var data = kind == Kind.Shift
                ? ClusterSums<T, TMemory>.OfLocation(sums.From(j), at.Width, level, precision * replica.Beta)
                : ClusterSums<T, TMemory>.OfPrecision(
                    sums.From(j), at.Width, level + T.Load(ref state[at.Values(at.Row(Kind.Shift, cluster)) + j]), precision, replica.Beta);
            data.Store(at, state, proposed, j);
            T.Store(chance, ref state[at.Chances(proposed) + j]);
            T.Store(seats ? Promise(kind, data, chance) : 0.0, ref state[at.Leads(proposed) + j]);
        }
    }

    /// <summary>Judges by the likelihood ratio at its maximum. The chance's log need only be rough.</summary>
    [MethodImpl(Inline)]
    private static T Promise(int kind, in Statistic<T> data, T chance)
    {
        var gain = kind == Kind.Shift ? data.Peak()
            : data.Total - T.Fma(data.Weight, LaneMath.Log(data.Total / T.Max(data.Weight, 1e-300)), data.Weight);
        var mantissa = LaneMath.Mantissa(chance, out var exponent);
        return T.IfLess(PromisingLogOdds, gain + T.Fma(exponent, 0.69, mantissa - 1.0), Seating.Promising, 0.0);
    }

    /// <summary>
    /// This worker's share of the log weight of the variables that were not seated, whose shifts are summed out given the measure and
    /// then drawn.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double SumOut(in SparseLayout at, in Replica<TMemory> replica, in Share share, ProposalTarget target, int proposed)
    {
        var state = replica.State;
        var kind = target.Kind;
        var row = at.Row(kind, ClusterOf(at, state, target, proposed));
        var measureRow = IsSeated(at, state, target) ? row : at.Row(kind, ClusterOf(at, state, target, proposed: 0));
        var choice = new AtomChoice<T, TMemory>(at, state, share, kind, measureRow);
        var leads = state.From(at.Leads(proposed));
        var chances = state.From(at.Chances(proposed));
        var codes = state.From(at.Codes(row));
        var values = state.From(at.Values(row));
        if (proposed == 1)
        {
            VariableUniforms<T, TMemory>.Draw(at, replica, share, Purpose.Proposal, target.Item);
        }

        var logWeight = new LogProduct<T>();
        for (int j = share.First, end = share.End, step = share.Step; j < end; j += step)
        {
            var lead = T.Load(ref leads[j]);
            choice.Weigh(Statistic<T>.Load(at, state, proposed, j), Kind.Neutral(kind), T.Load(ref chances[j]));
            logWeight.Add(T.IfEqual(lead, Seating.Seated, 0.0, choice.Peak), T.IfEqual(lead, Seating.Seated, 1.0, choice.Total));
            if (proposed == 1)
            {
                var code = choice.Draw(T.Load(ref state[at.Uniforms + j]), out var value);
                T.Store(T.IfEqual(lead, Seating.Seated, T.Load(ref codes[j]), code), ref codes[j]);
                T.Store(T.IfEqual(lead, Seating.Seated, T.Load(ref values[j]), value), ref values[j]);
            }
        }

        return T.Sum(logWeight.Sum());
    }

    [MethodImpl(Inline)]
    private static T IsActive(TMemory codes, int j) => AtomChoice<T, TMemory>.IsActive(T.Load(ref codes[j]));
}

/// <summary>What one proposal is for.</summary>
/// <param name="Side">0 for the move's first cluster, 1 for its second.</param>
/// <param name="Kind">Shifts or factors.</param>
/// <param name="Item">Tells this proposal's random numbers from the others' in the sweep.</param>
internal readonly record struct ProposalTarget(int Side, int Kind, int Item);
