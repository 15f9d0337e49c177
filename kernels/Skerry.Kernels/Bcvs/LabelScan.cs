namespace Skerry.Kernels.Bcvs;

/// <summary>
/// Step 1 of section 3.2: each sample's cluster in turn, from multivariate-t predictive densities. A member's density without itself
/// follows from its leverage, so nothing changes until a sample moves. A whole tile of samples is therefore screened at once, the first
/// that may move is decided in double precision, and the next tile starts after it. The result is that of the plain scan.
/// </summary>
internal static class LabelScan<T, TSingle, TGroup, TMemory>
    where T : struct, ILane<T>
    where TSingle : struct, ISingleLane<TSingle>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <param name="at">The model.</param>
    /// <param name="replica">The rung.</param>
    /// <param name="group">Its workers.</param>
    /// <param name="extent">Kept up to date as clusters open and close.</param>
    /// <param name="screens">If not, every sample is decided in double precision.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, ref Extent extent, bool screens)
    {
        DrawUniforms(at, replica, group);
        for (var j = 0; j < extent.Reach; j += Lane.Width<T>())
        {
            LabelScreen<T, TSingle, TGroup, TMemory>.CopyFactor(at, replica.State, group, j, extent.Informative);
        }

        Price(at, replica, group, extent, first: 0, step: 1, extent.Reach);
        var slack = LabelScreen<T, TSingle, TGroup, TMemory>.SlackOf(at, extent.Informative);
        var tile = group.Size * SingleLane.Width<TSingle>();
        var start = 0;
        var streak = 0;
        while (start < at.Samples)
        {
            // While one sample after another moves, as on a hot rung, the screen would only say so.
            var sample = start;
            if (screens && streak < 2)
            {
                sample = LabelScreen<T, TSingle, TGroup, TMemory>.FirstSuspect(at, replica, group, extent, start, slack);
            }

            if (sample >= at.Samples)
            {
                streak = 0;
                start += tile;
                continue;
            }

            var source = (int)replica.State[at.Labels + sample];
            var target = Decide(at, replica, group, extent, sample, source);
            if (target != source)
            {
                Move(at, replica, group, ref extent, sample, source, target);
            }

            streak = target == source ? 0 : sample == start ? streak + 1 : 1;
            start = sample + 1;
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawUniforms(in BcvsLayout at, in Replica<TMemory> replica, TGroup group)
    {
        var uniforms = replica.State.From(at.Uniforms);
        for (int i = group.Rank * Lane.Width<T>(), quarter = at.Quarter; i < quarter; i += group.Size * Lane.Width<T>())
        {
            replica.Random.CoarseUniforms(Purpose.Label, T.Sequence(i), out var first, out var second, out var third, out var fourth);
            T.Store(first, ref uniforms[i]);
            T.Store(second, ref uniforms[quarter + i]);
            T.Store(third, ref uniforms[(2 * quarter) + i]);
            T.Store(fourth, ref uniforms[(3 * quarter) + i]);
        }
    }

    /// <summary>
    /// For so many evenly spaced clusters, the parts of the predictive density (14) and the prior that are the same for every sample,
    /// less a common constant.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Price(
        in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int first, int step, int clusters)
    {
        var state = replica.State;
        var size = extent.Informative;
        var beta = replica.Beta;
        var stride = at.FieldStride;
        for (var item = group.Rank; item < clusters; item += group.Size)
        {
            var j = first + (item * step);
            var fields = state.From(at.Fields + j);
            var members = state[at.ScatterAt(j)];
            var count = (int)members;
            var halfDegrees = 0.5 * beta * (at.ExtraDegrees + (size - 1) + members);
            var halfLog = 0.5 * fields[Field.LogDeterminant * stride];
            var join = count == 0 && j != extent.Open ? LaneMath.LogZero : Weight(at, replica, count, size, halfLog);
            var stay = Weight(at, replica, count > 0 ? count - 1 : 0, size, halfLog);
            var joinSlope = (-0.5 * beta) - halfDegrees;
            var staySlope = (-0.5 * beta) + halfDegrees;
            fields[Field.Join * stride] = join;
            fields[Field.JoinSlope * stride] = joinSlope;
            fields[Field.Stay * stride] = stay;
            fields[Field.StaySlope * stride] = staySlope;
            LabelScreen<T, TSingle, TGroup, TMemory>.CopyFields(at, state, j, join, joinSlope, stay, staySlope);
        }

        group.Barrier();
    }

    [MethodImpl(Inline)]
    private static double Weight(in BcvsLayout at, in Replica<TMemory> replica, int others, int size, double halfLog)
    {
        var tables = replica.Data.From(others);
        var halfGamma = tables.From(at.Data.HalfGamma);
        var sizeTerm = tables.From(at.Data.SizeTerm);
        var constant = halfGamma[size] - halfGamma[1] + (sizeTerm[1] - sizeTerm[0]);
        return (replica.Beta * (constant - halfLog)) + tables[at.Data.JoinPrior];
    }

    /// <summary>
    /// Draws one sample's cluster. Its own comes last, so that only a small uniform moves it, as the screen takes for granted.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static int Decide(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int sample, int own)
    {
        var state = replica.State;
        var width = Lane.Width<T>();
        var size = extent.Informative;
        var reach = extent.Reach;
        var blocks = state.From(at.Blocks);
        var cells = at.ColumnsOf(replica).From(sample);
        var list = state.From(at.Informative);
        var grid = Grid.Over(group, reach);
        for (var j = grid.FirstBlock * width; j < reach; j += grid.BlockStep * width)
        {
            var vector = blocks.From((j * at.Block.Length) + (at.Block.Vector * width));
            for (int r = grid.FirstCell, stride = at.ColumnStride; r < size; r += grid.CellStep)
            {
                T.Store(cells[list.Integer(r) * stride], ref vector[r * width]);
            }
        }

        Scatter<T, TGroup, TMemory>.Lift(at, replica, group, sample);
        group.Barrier();
        Triangle<T, TGroup, TMemory>.Project(at, grid, blocks, reach, at.Block.Vector, size);
        group.Barrier();

        // For a sample on its own, staying is the new cluster.
        var barred = state[at.ScatterAt(own)] == 1 ? extent.Open : -1;
        for (var j = group.Rank * width; j < reach; j += group.Size * width)
        {
            var clusters = T.Sequence(j);
            var fields = state.From(j);
            var leverage = Triangle<T, TGroup, TMemory>.SumLeverages(at, blocks.From(j * at.Block.Length), size);
            var logRatio = LaneMath.Log(T.Max(T.Fma(leverage, T.IfEqual(clusters, own, -1.0, 1.0), 1.0), Marginal.Tiny));
            var stay = T.Fma(logRatio, T.Load(ref fields[at.FieldAt(Field.StaySlope)]), T.Load(ref fields[at.FieldAt(Field.Stay)]));
            var join = T.Fma(logRatio, T.Load(ref fields[at.FieldAt(Field.JoinSlope)]), T.Load(ref fields[at.FieldAt(Field.Join)]));
            T.Store(logRatio, ref fields[at.FieldAt(Field.LogRatio)]);
            T.Store(T.IfEqual(clusters, own, stay, T.IfEqual(clusters, barred, LaneMath.LogZero, join)), ref fields[at.Weights]);
        }

        var next = own + 1 < reach ? own + 1 : 0;
        return Choice<T, TGroup, TMemory>.Draw(group, state.From(at.Weights), reach, next, state[at.Uniforms + sample]);
    }

    /// <summary>Carries out what <see cref="Decide"/> has just decided.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Move(
        in BcvsLayout at, in Replica<TMemory> replica, TGroup group, ref Extent extent, int sample, int source, int target)
    {
        var state = replica.State;
        var size = extent.Informative;
        var opensOrCloses = state[at.ScatterAt(source)] == 1 || state[at.ScatterAt(target)] == 0;
        Triangle<T, TGroup, TMemory>.Transfer(at, group, state.From(at.Blocks), source, target, size);
        for (var side = group.Rank; side < 2; side += group.Size)
        {
            var cluster = side == 0 ? source : target;
            state[at.FieldAt(Field.LogDeterminant) + cluster] += state[at.FieldAt(Field.LogRatio) + cluster];
        }

        Scatter<T, TGroup, TMemory>.Transfer(at, state, group, at.ScatterAt(source), at.ScatterAt(target));
        if (group.Rank == 0)
        {
            state[at.Labels + sample] = target;
        }

        group.Barrier();
        if (opensOrCloses)
        {
            Reopen(at, state, group, ref extent);
        }

        LabelScreen<T, TSingle, TGroup, TMemory>.CopyFactor(at, state, group, source, size);
        if ((source & -Lane.Width<T>()) != (target & -Lane.Width<T>()))
        {
            LabelScreen<T, TSingle, TGroup, TMemory>.CopyFactor(at, state, group, target, size);
        }

        Price(
            at, replica, group, extent, opensOrCloses ? 0 : source, opensOrCloses ? 1 : target - source, opensOrCloses ? extent.Reach : 2);
    }

    /// <summary>Finds the component that stands for a new cluster. If it was resting, it gets the prior's factor.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Reopen(in BcvsLayout at, TMemory state, TGroup group, ref Extent extent)
    {
        var resting = extent.Reach;
        extent.FindOpen(at, state);
        if (extent.Reach <= resting)
        {
            return;
        }

        Triangle<T, TGroup, TMemory>.Clear(at, group, state.From(at.Blocks), resting, extent.Informative);
        if (group.Rank == 0)
        {
            state[at.FieldAt(Field.LogDeterminant) + resting] = at.LogMeanPrecision + ((extent.Informative - 1) * at.LogScale);
        }

        group.Barrier();
        LabelScreen<T, TSingle, TGroup, TMemory>.CopyFactor(at, state, group, resting, extent.Informative);
    }
}
