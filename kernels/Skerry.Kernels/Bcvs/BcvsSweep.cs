namespace Skerry.Kernels.Bcvs;

/// <summary>How much of a sweep is done.</summary>
internal enum SweepMode
{
    Sample,

    /// <summary>Changes nothing, and only works out the state's log posterior.</summary>
    Score,

    /// <summary>Samples without the screen, to show that it changes no draw.</summary>
    SampleUnscreened,

    /// <summary>Changes the partition by jumps alone, so that no other move can hide a fault in them.</summary>
    JumpOnly,
}

/// <summary>
/// One sweep of the collapsed sampler of Liu, Zhang, Palumbo and Lawrence (2003, section 3.2): moves of groups of samples, the informative
/// factors and the transformations given the clusters, then every sample's cluster. Means, covariances and proportions are integrated
/// out, and the energy is the log marginal likelihood (2) with the transformations' Jacobian. One thread group does all of it.
/// </summary>
internal readonly struct BcvsSweep(BcvsLayout layout, SweepMode mode = SweepMode.Sample) : IGroupSweep
{
    /// <summary>Rounds of moves of several samples in a sweep of the cold rung. A round tries two jumps and one group.</summary>
    private const double Rounds = 2;

    /// <summary>The same below <see cref="ManyFactors"/>, where single samples move freely and a round costs as much as a sweep.</summary>
    private const double RoundsOnFewFactors = 0.5;

    private const int ManyFactors = 10;

    /// <summary>A jump takes two steps, and a group's move one.</summary>
    private const int StepsOfRound = 5;

    private readonly BcvsLayout at = layout;
    private readonly SweepMode mode = mode;

    public int Workers => at.Workers;

    public int SharedLength => TileLength(at.Factors, at.Workers);

    public int Stages => 1;

    public int DrawLength => at.DrawLength;

    public int SavedLength => at.SavedLength;

    public int StateLength => at.StateLength;

    /// <summary>The doubles of shared memory that the screen's tile takes.</summary>
    public static int TileLength(int factors, int workers) => (factors + 1) * SingleLane.Pad(workers) / 2;

    public int Parts(int stage) => 1;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int stage, int part, TGroup group, in Replica<TMemory> replica)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var samples = mode != SweepMode.Score;
        if (at.Shifts > 0)
        {
            Transformation<TDouble, TGroup, TMemory>.MakeColumns(at, replica, group, samples ? 1 : 0);
        }

        if (state[at.UntilRefresh] == 0)
        {
            Scatter<TDouble, TGroup, TMemory>.Refresh(at, replica, group);
        }

        var extent = default(Extent);
        var drawsAnchor = samples && at.Selection == SelectionRule.Anchor;
        Blocks<TDouble, TGroup, TMemory>.Arrange(at, state, group, ref extent, everyFactor: drawsAnchor);
        Blocks<TDouble, TGroup, TMemory>.FactoriseNoise(at, replica, group, extent, from: 0);
        MoveTogether<TDouble, TGroup, TMemory>(replica, group, ref extent);
        if (drawsAnchor)
        {
            Selection<TDouble, TGroup, TMemory>.DrawAnchor(at, replica, group, ref extent);
        }

        var revised = samples && (at.Shifts > 0 || at.Selection == SelectionRule.Free) ? at.Factors : 0;
        for (var factor = 0; factor < revised; factor++)
        {
            Selection<TDouble, TGroup, TMemory>.Revise(at, replica, group, ref extent, factor);
        }

        for (var j = group.Rank; j < extent.Reach; j += group.Size)
        {
            var cell = (at.Block.LogDeterminants + extent.Informative - 1) * Lane.Width<TDouble>();
            state[at.FieldAt(Field.LogDeterminant) + j] = state[at.Blocks + at.Block.Start<TDouble>(j) + cell];
        }

        if (samples && mode != SweepMode.JumpOnly && at.Components > 1)
        {
            LabelScan<TDouble, TSingle, TGroup, TMemory>.Run(at, replica, group, ref extent, screens: mode == SweepMode.Sample);
        }

        Finish<TDouble, TGroup, TMemory>(replica, group, extent);
    }

    /// <summary>Factorises the clusters, and again after each of the moves of several samples that changes them.</summary>
    [MethodImpl(Hot)]
    private void MoveTogether<T, TGroup, TMemory>(in Replica<TMemory> replica, TGroup group, ref Extent extent)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        // The hotter a rung is, the more freely single samples move, and the fewer rounds it gets.
        var coldness = replica.Beta < 1 ? replica.Beta : 1.0;
        var coldRounds = at.Factors < ManyFactors && mode != SweepMode.JumpOnly ? RoundsOnFewFactors : Rounds;
        var rounds = (int)((coldRounds * coldness) + ((replica.Sweep & 15) / 16.0));
        var steps = mode == SweepMode.Score || at.Groups == 0 || at.Components == 1 ? 0 : rounds * StepsOfRound;
        var beforeJump = Jump.None;
        var isStale = true;
        for (var step = 0; step <= steps; step++)
        {
            if (isStale)
            {
                extent.FindOpen(at, replica.State);
                Blocks<T, TGroup, TMemory>.FactoriseClusters(at, replica, group, extent, from: 0);
            }

            var place = step % StepsOfRound;
            isStale = step < steps && (place < StepsOfRound - 1
                ? ModeJump<T, TGroup, TMemory>.Step(at, replica, group, extent, step - (place & 1), (place & 1) == 0, ref beforeJump)
                : mode != SweepMode.JumpOnly && GroupMove<T, TGroup, TMemory>.Try(at, replica, group, extent, step));
        }
    }

    /// <summary>Sets the energy, the log posterior and the rest of the draw.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Finish<T, TGroup, TMemory>(in Replica<TMemory> replica, TGroup group, in Extent extent)
        where T : struct, ILane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var data = replica.Data;
        var grid = Grid.Over(group, at.Components);
        for (var j = grid.FirstBlock; j < at.Components; j += grid.BlockStep)
        {
            var scatter = state.From(at.ScatterAt(j));
            var sums = state.From(at.Sums + (j * at.Stride));
            for (int column = grid.FirstCell, last = at.Factors, stride = at.Stride; column <= last; column += grid.CellStep)
            {
                sums[column] = scatter[column * stride];
            }
        }

        var energy = 0.0;
        var prior = 0.0;
        for (var j = group.Rank; j < extent.Reach; j += group.Size)
        {
            var count = (int)state[at.ScatterAt(j)];
            if (count > 0)
            {
                var logDeterminant = state[at.FieldAt(Field.LogDeterminant) + j];
                energy += data[at.Data.SizeTerm + count] + Marginal.For(at, data, count).Of(extent.Informative - 1, logDeterminant);
                prior += data[at.Data.ClusterPrior + count];
            }
        }

        for (var f = group.Rank; f < at.Factors && at.Shifts > 0; f += group.Size)
        {
            var chance = data[at.Data.TransformChance + f];
            energy += state[at.Jacobians + f];
            prior += LaneMath.Log(state[at.Shift + f] > 0 ? chance / at.Shifts : 1 - chance);
        }

        energy = group.Sum(energy) + state[at.NoiseBlock + at.Block.Marginals + extent.Noise - 1];
        prior = group.Sum(prior) + at.LogPriorConstant + ((extent.Informative - 1) * at.InclusionLogOdds);
        if (group.Rank == 0)
        {
            state[Replica.Energy] = energy;
            state[Replica.LogPosterior] = energy + prior;
            state[at.Lot] = replica.Random.Stream(Purpose.Lot).Uniform();
            state[at.UntilRefresh] =
                (state[at.UntilRefresh] > 0 ? state[at.UntilRefresh] : Scatter<T, TGroup, TMemory>.RefreshInterval) - 1;
        }
    }
}
