namespace Skerry.Kernels.Sparse;

/// <summary>
/// Proposes one kind of shift for the first or second new cluster of a move, and weighs the present cluster as if it had been proposed
/// in the same way. Mean shifts are drawn as if no variance were shifted, then variance shifts given them; the second cluster is drawn
/// given the first. The weights then multiply to the posterior over the proposal, and each worker adds up its share of their log ratio.
/// </summary>
internal static class ClusterProposal<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>The rough log odds of a shift above which a variable is promising.</summary>
    private const double PromisingLogOdds = -1;

    /// <param name="at">The layout.</param>
    /// <param name="replica">The replica.</param>
    /// <param name="item">Tells this proposal's random numbers from the others' in the sweep.</param>
    /// <param name="part">0 for the first cluster, 1 for the second.</param>
    /// <param name="kind">Shifts or factors.</param>
    /// <param name="step">0 to 2.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in SparseLayout at, in Replica<TMemory> replica, int item, int part, int kind, int step)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var keeps = part < move[Plan.Kept];
        for (var proposed = 0; proposed < 2; proposed++)
        {
            if (part == 1 && (int)move[Plan.Type] == (proposed == 1 ? Plan.Merge : Plan.Split))
            {
                continue;
            }

            var cluster = proposed == 1 ? at.MostClusters + part : (int)move[Plan.Present + part];
            double logWeight = 0;
            if (step == 0)
            {
                Prepare(at, replica, kind, cluster, part, proposed);
            }
            else if (step == 2)
            {
                logWeight = SumOut(at, replica, item, kind, at.Row(kind, cluster), proposed);
            }
            else if (replica.Team.Rank == proposed % replica.Team.Size && !keeps)
            {
                var random = replica.Random.Stream(Purpose.Seating, item);
                logWeight = SequentialProposal<TMemory>.Run(at, state, kind, at.Row(kind, cluster), proposed, ref random);
            }
            else if (replica.Team.IsLeader && keeps && proposed == 1)
            {
                CopyMeasure(at, state, at.Row(kind, (int)move[Plan.Present + part]), at.Row(kind, cluster));
            }

            state[at.Partials + replica.Team.Rank] += proposed == 1 ? logWeight : -logWeight;
        }
    }

    /// <summary>
    /// Each variable's statistic, its chance of not being off given the clusters outside the move, and whether it is promising.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Prepare(in SparseLayout at, in Replica<TMemory> replica, int kind, int cluster, int part, int proposed)
    {
        var state = replica.State;
        var move = state.From(at.Move);
        var present = (int)move[Plan.Type] == Plan.Split ? 1 : 2;
        var first = state.From(at.Codes(at.Row(kind, (int)move[Plan.Present])));
        var second = state.From(at.Codes(at.Row(kind, (int)move[Plan.Present + 1])));
        var before = proposed == 1 ? state.From(at.Codes(at.Row(kind, at.MostClusters))) : first;
        var row = at.Row(kind, cluster);
        var others = (int)state[at.Clusters] - present + part;
        var seats = part >= move[Plan.Kept];
        for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
        {
            var active = T.Load(ref state[at.Active(kind) + j]) - IsActive(first, j) - (present == 2 ? IsActive(second, j) : 0.0);
            var chance = Propensity<T>.Load(at, replica.Data, j).Chance(part == 1 ? active + IsActive(before, j) : active, others);
            var level = ClusterSums<T, TMemory>.Level(at, replica, j);
            var precision = T.Load(ref state[at.Values(Kind.Precision) + j]);
            var data = kind == Kind.Shift
                ? ClusterSums<T, TMemory>.OfLocation(at, state, cluster, j, level, precision * replica.Beta)
                : ClusterSums<T, TMemory>.OfPrecision(
                    at, state, cluster, j, level + T.Load(ref state[at.Values(at.Row(Kind.Shift, cluster)) + j]), precision, replica.Beta);
            data.Store(at, state, row, j);
            T.Store(chance, ref state[at.Chances(proposed) + j]);
            T.Store(seats ? Promise(kind, data, chance) : 0.0, ref state[at.Leads(proposed) + j]);
        }
    }

    /// <summary>Judges by the likelihood ratio at its maximum.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T Promise(int kind, in Statistic<T> data, T chance)
    {
        var estimate = data.Total / T.Max(data.Weight, 1e-300);
        var gain = kind == Kind.Shift ? estimate * data.Total * 0.5 : data.Total - T.Fma(data.Weight, LaneMath.Log(estimate), data.Weight);
        return T.IfLess(PromisingLogOdds, gain + LaneMath.Log(chance), SequentialProposal<TMemory>.Promising, 0.0);
    }

    /// <summary>
    /// The log weight of the variables that were not seated, whose shifts are summed out given the measure and then drawn.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double SumOut(in SparseLayout at, in Replica<TMemory> replica, int item, int kind, int row, int proposed)
    {
        const double Seated = SequentialProposal<TMemory>.Seated;
        var state = replica.State;
        var choice = new AtomChoice<T, TMemory>(at, replica, kind, row);
        T logWeight = 0.0;
        for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
        {
            var lead = T.Load(ref state[at.Leads(proposed) + j]);
            choice.Weigh(Statistic<T>.Load(at, state, row, j), Kind.Neutral(kind), T.Load(ref state[at.Chances(proposed) + j]));
            logWeight += T.IfEqual(lead, Seated, 0.0, choice.LogMarginal);
            if (proposed == 1)
            {
                var code = choice.Draw(Uniforms<T>.Of(replica.Random, Purpose.Proposal, (item * at.Width) + j), out var value);
                T.Store(T.IfEqual(lead, Seated, T.Load(ref state[at.Codes(row) + j]), code), ref state[at.Codes(row) + j]);
                T.Store(T.IfEqual(lead, Seated, T.Load(ref state[at.Values(row) + j]), value), ref state[at.Values(row) + j]);
            }
        }

        return T.Sum(logWeight);
    }

    [MethodImpl(Inline)]
    private static void CopyMeasure(in SparseLayout at, TMemory state, int source, int target)
    {
        state[at.AtomCounts + target] = state[at.AtomCounts + source];
        for (int k = 0, end = (int)state[at.AtomCounts + source] * Atom.Fields; k < end; k++)
        {
            state[at.Measure(target) + k] = state[at.Measure(source) + k];
        }
    }

    [MethodImpl(Inline)]
    private static T IsActive(TMemory codes, int j) => AtomChoice<T, TMemory>.IsActive(T.Load(ref codes[j]));
}
