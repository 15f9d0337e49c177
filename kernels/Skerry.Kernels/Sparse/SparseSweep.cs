namespace Skerry.Kernels.Sparse;

/// <summary>
/// Simulated annealing of the partition, which opens burn-in: so many sweeps of so many moves, while the heat falls to 1.
/// </summary>
internal readonly record struct Search(int Sweeps, int Moves, double LogHeat);

/// <summary>
/// One sweep of Lian's sparse Dirichlet-process mixture, y_ij = mu_j + mu_cj + sigma_j sigma_cj e_ij for sample i in cluster c:
/// each kind of value, the ridge between baselines and shifts, moves of the partition, and the allocation. Tempering scales the likelihood.
/// With several tiles of variables it runs as the stages of <see cref="Steps{TGroup}"/>.
/// </summary>
internal readonly struct SparseSweep(SparseLayout layout, int moves, Search search) : IGroupSweep
{
    public const int GuideRounds = 3;

    /// <summary>The variance of a shift in units of the noise, as the <see cref="SearchScore{T, TMemory}"/> takes it.</summary>
    public const double ShiftSpread = 4;

    /// <summary>The ridge move costs as much as the Gibbs updates twice over.</summary>
    private const int RidgeEvery = 4;

    private readonly SparseLayout at = layout;
    private readonly int moves = moves;
    private readonly Search search = search;

    public int Workers => at.Workers;

    public int SharedLength => Seating.SharedLength;

    public int Stages => at.Tiles == 1 ? 1 : StagesOfSweep(searches: search.Sweeps > 0);

    public int DrawLength => at.DrawLength;

    public int SavedLength => at.SavedLength;

    public int StateLength => at.StateLength;

    /// <summary>A narrow stage has two parts, since the present and the proposed cluster of a move are seated at once.</summary>
    public int Parts(int stage) => at.Tiles == 1 || (stage & 1) == 0 ? at.Tiles : 2;

    public bool IsIdle(int stage, int sweep) => stage >= StagesOfSweep(searches: sweep < search.Sweeps);

    /// <summary>Two each for the plan, every round of the guide, the search's decision, every proposal, and the decision.</summary>
    [MethodImpl(Inline)]
    public int StagesOfMove(bool searches) => 2 * (1 + GuideRounds + (searches ? 1 : 0) + (2 * (at.Kinds - Kind.Shift)) + 1);

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int stage, int part, TGroup group, in Replica<TMemory> replica)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var steps = new Steps<TGroup>(group, at.Tiles == 1 ? -1 : stage, part);
        var share = new Share(at, part, group.Rank, group.Size, Lane.Width<TDouble>());
        var searches = replica.Sweep < search.Sweeps;
        if (steps.Wide())
        {
            for (int cluster = 0, clusters = (int)state[at.Clusters]; cluster < clusters; cluster++)
            {
                ClusterSums<TDouble, TMemory>.Add(at, replica, share, at.Labels, cluster, cluster);
            }

            VariableUpdate<TDouble, TGroup, TMemory>.CountActive(at, state, share);
        }

        // Shifts come first, while the starting variances still leave them something to explain.
        for (var turn = 0; turn < at.Kinds; turn++)
        {
            VariableUpdate<TDouble, TGroup, TMemory>.Run(at, replica, group, share, ref steps, (Kind.Shift + turn) % at.Kinds);
        }

        if (steps.Wide())
        {
            if (replica.Sweep % RidgeEvery == 0)
            {
                RidgeMove<TDouble, TMemory>.Run(at, replica, share);
                VariableUpdate<TDouble, TGroup, TMemory>.CountActive(at, state, share);
            }

            if (searches)
            {
                PartitionMove<TDouble, TGroup, TMemory>.Score(at, replica, group, share, Plan.None);
            }

            if (part == 0)
            {
                Allocation<TDouble, TGroup, TMemory>.CountSizes(at, state, group);
            }
        }

        var heat = searches ? LaneMath.Exp(search.LogHeat * (search.Sweeps - replica.Sweep) / search.Sweeps) : 0.0;
        for (var number = 0; number < MovesOf(searches); number++)
        {
            if (!steps.Skips(StagesOfMove(searches)))
            {
                PartitionMove<TDouble, TGroup, TMemory>.Run(at, replica, group, share, ref steps, number, heat);
            }
        }

        Allocation<TDouble, TGroup, TMemory>.Run(at, replica, group, share, ref steps);
    }

    [MethodImpl(Inline)]
    private int MovesOf(bool searches) => searches && search.Moves > moves ? search.Moves : moves;

    [MethodImpl(Inline)]
    private int StagesOfSweep(bool searches) => (2 * at.Kinds) + (MovesOf(searches) * StagesOfMove(searches)) + 2;
}
