namespace Skerry.Kernels.BClass;

/// <summary>
/// One sweep of BClass: the allocations given the parameters; now and then a split-merge move; the weights and which groups are alive;
/// then each column's hyperparameter and parameters. The energy is the log likelihood given the allocations.
/// </summary>
/// <remarks>
/// A round is two stages: the parts of the samples are allocated and tallied, each by one thread group; then one group draws from the
/// sums. An ordinary sweep is one round. A split-merge move adds four more, on a trial mixture of two groups, before the chain's own
/// parameters are drawn. Each step has one call, so that a device compiles it once. Empty groups have their parameters integrated out
/// until that last draw, and dormant ones for good.
/// </remarks>
/// <param name="layout">The offsets.</param>
/// <param name="movePeriod">The sweeps from one split-merge move to the next; 0 for none.</param>
internal readonly struct BClassSweep(BClassLayout layout, int movePeriod) : IGroupSweep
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

    /// <summary>The draw of the chain's own parameters, which follows the last round.</summary>
    private const int OwnDraw = ProposalRound + 1;

    private readonly BClassLayout at = layout;

    public int Workers => at.Workers;

    /// <summary>Each group's part of its log density that is the same for all samples.</summary>
    public int SharedLength => at.Stride;

    public int Stages => 2 * (ProposalRound + 1);

    public int DrawLength => at.SavedLength;

    public int SavedLength => at.SavedLength;

    public int StateLength => at.StateLength;

    /// <summary>The sum of a value that each column has.</summary>
    [MethodImpl(Inline)]
    public static double SumOfColumns<TGroup, TMemory>(in BClassLayout at, TGroup group, TMemory values)
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var sum = 0.0;
        for (var v = group.Rank; v < at.Variables; v += group.Size)
        {
            sum += values[v];
        }

        return group.Sum(sum);
    }

    public int Parts(int stage) => (stage & 1) == 0 ? at.Parts : 1;

    /// <summary>Without a move, a sweep goes from its first stage to its last.</summary>
    [MethodImpl(Inline)]
    public bool IsIdle(int stage, int sweep) => (stage > 0) & (stage < Stages - 1) & !IsMoving(sweep);

    [MethodImpl(Inline)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int stage, int part, TGroup group, in Replica<TMemory> replica)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        if (IsIdle(stage, replica.Sweep))
        {
            return;
        }

        if ((stage & 1) == 0)
        {
            Allocate<TDouble, TGroup, TMemory>(stage >> 1, part, group, replica);
        }
        else
        {
            Draw<TDouble, TGroup, TMemory>(stage >> 1, group, replica);
        }
    }

    [MethodImpl(Inline)]
    private bool IsMoving(int sweep) => (movePeriod > 0) & (sweep % Math.Max(movePeriod, 1) == 0);

    [MethodImpl(Inline)]
    private TMemory Mixture<TMemory>(in Replica<TMemory> replica, bool isTrial)
        where TMemory : struct, IMemory<TMemory>
    {
        var start = isTrial ? at.Trial : 0;
        return replica.State.From(start);
    }

    /// <summary>Whether a move has been chosen, and not yet refused.</summary>
    [MethodImpl(Inline)]
    private bool HasMove<TMemory>(in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory> =>
        IsMoving(replica.Sweep) & (replica.State[at.Move + BClassSplitMerge.Kind] != BClassSplitMerge.None);

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Allocate<T, TGroup, TMemory>(int round, int part, TGroup group, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        if ((round == 0) | HasMove(replica))
        {
            var mixture = Mixture(replica, isTrial: round > 0);
            BClassAllocation.Prepare<T, TMemory>(at, replica, mixture, round);
            BClassTally.Clear<T, TMemory>(at, replica, mixture, part);
            group.Barrier();
            BClassAllocation.Run<T, TMemory>(at, replica, mixture, round, part);
            group.Barrier();
            BClassTally.Count<T, TGroup, TMemory>(at, group, replica, mixture, part);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Draw<T, TGroup, TMemory>(int round, TGroup group, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var isTrial = (round > 0) & IsMoving(replica.Sweep);
        if (!isTrial | HasMove(replica))
        {
            BClassTally.Fold<T, TGroup, TMemory>(at, group, replica, Mixture(replica, isTrial), isTrial);
        }

        group.Barrier();
        if ((round == 0) & (group.Rank == 0))
        {
            BClassSplitMerge.Choose(at, replica);
        }

        group.Barrier();
        var hasMove = HasMove(replica);
        if ((round == 0) & hasMove)
        {
            BClassSplitMerge.Seed(at, replica);
        }

        // The trial's parameters are drawn if there is a trial, and after the last round the chain's own.
        for (var draw = hasMove ? round : round + 1; draw <= (round == ProposalRound ? OwnDraw : round); draw++)
        {
            group.Barrier();
            if (draw == OwnDraw)
            {
                BClassWeights.Update<T, TGroup, TMemory>(at, group, replica, hasMove);
                if (hasMove)
                {
                    BClassSplitMerge.Apply<T, TMemory>(at, replica);
                }
            }

            group.Barrier();
            var mixture = Mixture(replica, isTrial: draw < OwnDraw);
            var job = new VariateJob(at.VariateRows, (int)mixture[BClassLayout.Top], at.Stride, VariatePurpose + draw, at.Beta(replica));
            var recipes = replica.Data.From(at.Recipes);
            BClassVariates.Fill<T, TMemory>(
                job, replica.Random, replica.Team, recipes, mixture.From(at.Sums), state.From(at.Packed), state.From(at.Variates));
            group.Barrier();
            var trialRound = draw == OwnDraw ? -1 : draw;
            BClassParameters.Run<T, TGroup, TMemory>(at, group, replica, mixture, trialRound);
        }

        group.Barrier();
        if (round == ProposalRound)
        {
            Finish(group, replica);
        }
    }

    /// <summary>
    /// The log posterior is that of the partition given the hyperparameters, with the weights and parameters integrated out.
    /// </summary>
    [MethodImpl(Hot)]
    private void Finish<TGroup, TMemory>(TGroup group, in Replica<TMemory> replica)
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var data = replica.Data;
        var energy = SumOfColumns(at, group, state.From(at.Energies));
        var logPosterior = SumOfColumns(at, group, state.From(at.Evidences));
        if (group.Rank == 0)
        {
            for (int j = 0, top = (int)state[BClassLayout.Top]; j < top; j++)
            {
                logPosterior += data[at.LogRising + (int)state[at.Sums + j]];
            }

            state[Replica.Energy] = energy;
            state[Replica.LogPosterior] = logPosterior + data[at.LogPartition + BClassTally.Occupied(at, state)];
            state[BClassLayout.Started] = 1;
        }
    }
}
