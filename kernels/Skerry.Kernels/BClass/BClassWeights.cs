namespace Skerry.Kernels.BClass;

/// <summary>
/// Updates the weights pi and the indicators phi of which groups are alive. Without the entropy factor their conditional is known exactly,
/// the normaliser (sum of phi_j pi_j)^-n included: the number alive k has a tabulated law given the number occupied; the alive weights,
/// rescaled to sum to 1, are Dirichlet(a + n_j); and their share of pi is an independent Beta(k a, (J - k) a). That is the proposal, and
/// the entropy factor alone decides on it.
/// </summary>
/// <remarks>Empty groups are exchangeable, so the first of them are the ones woken. That keeps the groups at work few lanes wide.</remarks>
internal static class BClassWeights
{
    /// <summary>The place of the entropy factor's power, after the recipe of the weights' variates.</summary>
    public const int Power = BClassVariates.RecipeFields;

    /// <summary>A split or a merge needs new weights and is judged with them; then comes the ordinary update.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Update<T, TGroup, TMemory>(in BClassLayout at, TGroup group, in Replica<TMemory> replica, bool hasMove)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var length = Lane.Pad(at.Groups + 1);
        var sizes = state.From(at.Proposal);
        var logs = sizes.From(length);
        var alive = logs.From(length);
        var prior = replica.Data.From(at.WeightPrior);
        var stream = replica.Random.Stream(BClassSweep.WeightPurpose);
        var evidence = hasMove ? BClassSweep.SumOfColumns(at, group, state.From(at.Evidences)) : 0.0;
        for (var turn = hasMove ? 0 : 1; turn < 2; turn++)
        {
            for (var j = group.Rank; j < length; j += group.Size)
            {
                sizes[j] = j < at.Groups ? state[at.Sums + j] : 0.0;
            }

            group.Barrier();
            var logRatio = 0.0;
            int count = 0, top = 0;
            if (group.Rank == 0)
            {
                logRatio = turn == 0 ? BClassSplitMerge.Propose(at, replica, sizes, evidence) : 0.0;
                count = Wake(at, replica.Data, sizes, alive, stream.Uniform(), out top);

                // One more variate, Gamma(k a), is the alive groups' total before pi is normalised.
                sizes[at.Groups] = (count - 1) * prior[BClassVariates.Shape];
            }

            group.Barrier();
            var job = new VariateJob(1, at.Groups + 1, length, BClassSweep.DirichletPurpose + turn, 1);
            BClassVariates.Fill<T, TMemory>(job, replica.Random, replica.Team, prior, sizes, state.From(at.Packed), logs);
            group.Barrier();
            var information = Normalise<T, TGroup, TMemory>(at, group, logs, alive);
            group.Barrier();
            if (group.Rank == 0)
            {
                if (stream.Accept(logRatio + (prior[Power] * (information - state[BClassLayout.Information])))
                    || state[BClassLayout.Started] == 0)
                {
                    for (var j = 0; j < at.Stride; j++)
                    {
                        state[at.LogWeights + j] = logs[j];
                        state[at.Sums + j] = j < at.Groups ? sizes[j] : 0.0;
                    }

                    state[BClassLayout.Top] = top;
                    state[BClassLayout.Alive] = count;
                    state[BClassLayout.Information] = information;
                }
                else if (turn == 0)
                {
                    state[at.Move + BClassSplitMerge.Kind] = BClassSplitMerge.None;
                }
            }

            group.Barrier();
        }
    }

    /// <summary>Draws how many groups are alive, and marks them.</summary>
    [MethodImpl(Hot)]
    private static int Wake<TMemory>(in BClassLayout at, TMemory data, TMemory sizes, TMemory alive, double uniform, out int top)
        where TMemory : struct, IMemory<TMemory>
    {
        var occupied = 0;
        for (var j = 0; j < at.Groups; j++)
        {
            if (sizes[j] > 0)
            {
                occupied++;
            }
        }

        var count = occupied;
        var law = data.From(at.AliveLaw + (occupied * (at.Groups + 1)));
        while (count < at.Groups && law[count] < uniform)
        {
            count++;
        }

        top = 0;
        for (int j = 0, spare = count - occupied; j < Lane.Pad(at.Groups + 1); j++)
        {
            alive[j] = 0;
            if (sizes[j] > 0 || spare-- > 0)
            {
                alive[j] = 1;
                top = j + 1;
            }
        }

        return count;
    }

    /// <summary>
    /// Turns logs of Gamma variates into the log weights of the alive groups, and returns the sum of pi_j log pi_j over all.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static double Normalise<T, TGroup, TMemory>(in BClassLayout at, TGroup group, TMemory logs, TMemory alive)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var team = new Team(group.Rank, group.Size);
        T aliveTotal = 0.0, total = 0.0, moment = 0.0;
        for (var j = team.First<T>(); j < at.Stride; j += team.Stride<T>())
        {
            aliveTotal = T.Fma(T.Load(ref alive[j]), LaneMath.Exp(T.Load(ref logs[j])), aliveTotal);
        }

        var logAliveTotal = LaneMath.Log(group.Sum(T.Sum(aliveTotal)));
        var logShare = logs[at.Groups];
        group.Barrier();
        for (var j = team.First<T>(); j < at.Stride; j += team.Stride<T>())
        {
            var isAlive = T.Load(ref alive[j]);
            var log = T.Load(ref logs[j]);
            var logWeight = log - logAliveTotal;
            log = T.IfLess(0.0, isAlive, logWeight + logShare, log);
            var mass = T.IfLess(T.Sequence(j), (double)at.Groups, LaneMath.Exp(log), 0.0);
            total += mass;
            moment = T.Fma(mass, log, moment);
            T.Store(T.IfLess(0.0, isAlive, logWeight, LaneMath.LogZero), ref logs[j]);
        }

        var sum = group.Sum(T.Sum(total));
        var firstMoment = group.Sum(T.Sum(moment));
        return sum > 1e-300 ? (firstMoment / sum) - LaneMath.Log(sum) : 0.0;
    }
}
