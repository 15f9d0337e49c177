namespace Skerry.Kernels.Sparse;

/// <summary>
/// Simulated annealing of the partition, which opens burn-in: so many sweeps of so many moves, while the heat falls to 1.
/// </summary>
internal readonly record struct Search(int Sweeps, int Moves, double LogHeat);

/// <summary>
/// One sweep of Lian's sparse Dirichlet-process mixture, y_ij = mu_j + mu_cj + sigma_j sigma_cj e_ij for sample i in cluster c:
/// each kind of value, the ridge between baselines and shifts, moves of the partition, and the allocation. Tempering scales the likelihood.
/// </summary>
internal struct SparseSweep(SparseLayout layout, int moves, Search search) : ISweep
{
    /// <summary>Two for each round of the <see cref="SplitGuide{T, TMemory}"/>.</summary>
    public const int GuideSteps = 6;

    /// <summary>The variance of a shift in units of the noise, as the <see cref="SearchScore{T, TMemory}"/> takes it.</summary>
    public const double ShiftSpread = 4;

    private const int UpdateSteps = 6;

    /// <summary>The ridge move costs as much as the Gibbs updates twice over.</summary>
    private const int RidgeEvery = 4;

    private readonly SparseLayout at = layout;
    private readonly int moves = moves;
    private readonly Search search = search;

    public readonly int Workers => at.Workers;

    public readonly int Steps => (at.Kinds * UpdateSteps) + (MostMoves * MoveSteps) + 4;

    public readonly int DrawLength => at.DrawLength;

    public readonly int SavedLength => at.SavedLength;

    public readonly int StateLength => at.StateLength;

    private readonly int MostMoves => moves < search.Moves ? search.Moves : moves;

    private readonly int MoveSteps => GuideSteps + 7 + (6 * (at.Kinds - Kind.Shift));

    [MethodImpl(Hot)]
    public readonly void Run<T, TMemory>(int step, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var updating = step - 1;
        var moving = updating - (at.Kinds * UpdateSteps) - 1;
        var allocating = moving - (MostMoves * MoveSteps);
        var searches = replica.Sweep < search.Sweeps;
        if (step == 0)
        {
            Begin<T, TMemory>(replica);
        }
        else if (moving < -1)
        {
            // Shifts come first, while the starting variances still leave them something to explain.
            VariableUpdate<T, TMemory>.Run(at, replica, (Kind.Shift + (updating / UpdateSteps)) % at.Kinds, updating % UpdateSteps);
        }
        else if (moving < 0)
        {
            if (replica.Sweep % RidgeEvery == 0)
            {
                RidgeMove<T, TMemory>.Run(at, replica);
            }

            replica.State[at.Partials + at.Workers + replica.Team.Rank] =
                searches ? SearchScore<T, TMemory>.Of(at, replica, Plan.None) : 0.0;
        }
        else if (allocating < 0)
        {
            if (searches || moving < moves * MoveSteps)
            {
                var heat = searches ? LaneMath.Exp(search.LogHeat * (search.Sweeps - replica.Sweep) / search.Sweeps) : 0.0;
                PartitionMove<T, TMemory>.Run(at, replica, moving / MoveSteps, moving % MoveSteps, heat);
            }
        }
        else if (allocating == 0)
        {
            Allocation<T, TMemory>.Score(at, replica);
        }
        else if (replica.Team.IsLeader)
        {
            Allocation<T, TMemory>.Draw(at, replica);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private readonly void Begin<T, TMemory>(in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var clusters = (int)state[at.Clusters];
        ClusterSums<T, TMemory>.Add(at, replica, at.Labels, 0, clusters);
        VariableUpdate<T, TMemory>.CountActive(at, replica);
        if (replica.Team.IsLeader)
        {
            state[at.Truncated] = 0;
            for (var cluster = 0; cluster < clusters; cluster++)
            {
                state[at.Sizes + cluster] = 0;
            }

            for (var i = 0; i < at.Samples; i++)
            {
                state[at.Sizes + (int)state[at.Labels + i]] += 1;
            }
        }
    }
}
