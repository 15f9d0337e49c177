namespace Skerry.Kernels.BClass;

/// <summary>
/// One sweep of BClass: the allocations given the parameters; now and then a split-merge move; the weights and which groups are alive;
/// then each column's hyperparameter and parameters. The energy is the log likelihood given the allocations.
/// </summary>
/// <remarks>
/// A split-merge move is itself a few sweeps of a trial mixture of two groups, so a sweep is several rounds of the same phases, and a
/// device compiles each phase once. The first round allocates the chain's own mixture, the last draws its parameters, and all
/// between works on the trial. Empty groups have their parameters integrated out until that last draw, and dormant ones for good.
/// </remarks>
/// <param name="layout">The offsets.</param>
/// <param name="movePeriod">The sweeps from one split-merge move to the next; 0 for none.</param>
internal readonly struct BClassSweep(BClassLayout layout, int movePeriod) : ISweep
{
    /// <summary>The round whose allocation of the trial is the proposal.</summary>
    public const int ProposalRound = 4;

    // The purposes of random numbers. The last three take one for each round, or for each proposal of weights.
    public const int AnchorPurpose = 0;
    public const int WeightPurpose = 1;
    public const int HyperPurpose = 2;
    public const int AllocationPurpose = 8;
    public const int VariatePurpose = 16;
    public const int DirichletPurpose = 24;

    private const int LastRound = ProposalRound + 1;
    private const int Prepare = 0, Allocate = 1, Count = 2, Fold = 3, Decide = 4, Transfer = 5, Vary = 6, Phases = 8;

    private readonly BClassLayout at = layout;

    public int Workers => at.Workers;

    public int Steps => ((LastRound + 1) * Phases) + 1;

    public int DrawLength => at.SavedLength;

    public int SavedLength => at.SavedLength;

    public int StateLength => at.StateLength;

    [MethodImpl(Inline)]
    public void Run<T, TMemory>(int step, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var moving = movePeriod > 0 && replica.Sweep % (movePeriod > 0 ? movePeriod : 1) == 0;
        if (step < Decide || step >= (LastRound * Phases) + Decide || (moving && step < LastRound * Phases))
        {
            RunPhase<T, TMemory>(step / Phases, step & (Phases - 1), moving, replica);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void RunPhase<T, TMemory>(int round, int phase, bool moving, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (round > LastRound || phase == Decide)
        {
            if (replica.Team.IsLeader)
            {
                Lead<T, TMemory>(round, moving, replica);
            }

            return;
        }

        var own = phase < Decide ? round == 0 : round == LastRound;
        if (!own && replica.State[at.Move + BClassSplitMerge.Kind] == BClassSplitMerge.None)
        {
            return;
        }

        var mixture = replica.State.From(own ? 0 : at.Trial);
        if (phase == Prepare)
        {
            BClassAllocation.Prepare<T, TMemory>(at, replica, mixture, round);
        }
        else if (phase == Allocate)
        {
            BClassAllocation.Run<T, TMemory>(at, replica, mixture, round);
        }
        else if (phase == Count)
        {
            BClassTally.Count<T, TMemory>(at, replica, mixture);
        }
        else if (phase == Fold)
        {
            BClassTally.Fold<T, TMemory>(at, replica, mixture, round);
        }
        else if (phase == Transfer)
        {
            if (round == 0)
            {
                BClassSplitMerge.Seed(at, replica);
            }
            else if (round == LastRound && moving)
            {
                BClassSplitMerge.Apply<T, TMemory>(at, replica);
            }
        }
        else if (phase == Vary)
        {
            var job = new VariateJob(at.VariateRows, (int)mixture[BClassLayout.Top], at.Stride, VariatePurpose + round, replica.Beta);
            var recipes = replica.Data.From(at.Recipes);
            var packed = replica.State.From(at.Packed);
            var variates = replica.State.From(at.Variates);
            BClassVariates.Fill<T, TMemory>(job, replica.Random, replica.Team, recipes, mixture.From(at.Sums), packed, variates);
        }
        else
        {
            BClassParameters.Run<T, TMemory>(at, replica, mixture, own ? -1 : round);
        }
    }

    [MethodImpl(Hot)]
    private void Lead<T, TMemory>(int round, bool moving, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (round == 0)
        {
            BClassSplitMerge.Choose(at, replica);
        }
        else if (round == LastRound)
        {
            BClassWeights.Update<T, TMemory>(at, replica, moving);
        }
        else if (round > LastRound)
        {
            Finish(replica);
        }
    }

    /// <summary>
    /// The log posterior is that of the partition given the hyperparameters, with the weights and parameters integrated out.
    /// </summary>
    [MethodImpl(Hot)]
    private void Finish<TMemory>(in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var data = replica.Data;
        double energy = 0, logPosterior = 0;
        for (var v = 0; v < at.Variables; v++)
        {
            energy += state[at.Energies + v];
            logPosterior += state[at.Evidences + v];
        }

        for (int j = 0, top = (int)state[BClassLayout.Top]; j < top; j++)
        {
            logPosterior += data[at.LogRising + (int)state[at.Sums + j]];
        }

        state[Replica.Energy] = energy;
        state[Replica.LogPosterior] = logPosterior + data[at.LogPartition + BClassTally.Occupied(at, state)];
        state[BClassLayout.Started] = 1;
    }
}
