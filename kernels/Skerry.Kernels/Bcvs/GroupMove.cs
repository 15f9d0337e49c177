namespace Skerry.Kernels.Bcvs;

/// <summary>
/// A Gibbs step that moves several samples together, for a few like samples hold one another in their cluster. It picks one of a fixed
/// list of groups and one of its members; those of the group that share that member's cluster are the movers. They may go to any cluster
/// that has none of the group's others, since from there the same pick gives the same movers. Under the Dirichlet process they may
/// found a cluster or be the whole of one, so this also splits and merges.
/// </summary>
/// <remarks>
/// A partition and the number of informative factors hold one another in place too. So under the anchor rule k is summed out, at no
/// cost: one factorisation of every cluster with the movers, and of theirs without them, gives each destination for each k.
/// </remarks>
internal static class GroupMove<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Returns whether anything moved. If so the scatters are up to date, and the blocks are not.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static bool Try(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int attempt)
    {
        var state = replica.State;
        var stream = replica.Random.Stream(Purpose.Group, attempt);
        var entry = replica.Data.From(at.Data.Groups + (2 * stream.Index(at.Groups)));
        var members = replica.Data.From(at.Data.Members + (int)entry[0]);
        var count = (int)entry[1];
        var source = (int)state[at.Labels + (int)members[stream.Index(count)]];
        var movers = Bar(at, state, group, extent, members, count, source);
        if (!HasDestination(at, state, extent, source, movers))
        {
            group.Barrier();
            return false;
        }

        SumMovers(at, replica, group, members, count, source);
        Rehearse(at, replica, group, extent, source);
        var target = DrawTarget(at, replica, group, extent, source, movers, stream.Uniform());
        if (target != source)
        {
            Commit(at, state, group, members, count, source, target);
        }

        return target != source;
    }

    /// <summary>Marks the clusters that the movers may not join, and returns how many movers there are.</summary>
    [MethodImpl(Inline)]
    private static int Bar(in BcvsLayout at, TMemory state, TGroup group, in Extent extent, TMemory members, int count, int source)
    {
        var movers = 0;
        for (var j = group.Rank; j < extent.Reach; j += group.Size)
        {
            var present = 0;
            for (var m = 0; m < count; m++)
            {
                present += state[at.Labels + (int)members[m]] == j ? 1 : 0;
            }

            var isClosed = state[at.ScatterAt(j)] == 0 && j != extent.Open;
            state[at.FieldAt(Field.Barred) + j] = isClosed || (present > 0 && j != source) ? 1.0 : 0.0;
            movers += j == source ? present : 0;
        }

        group.Barrier();
        return group.Sum(movers);
    }

    [MethodImpl(Inline)]
    private static bool HasDestination(in BcvsLayout at, TMemory state, in Extent extent, int source, int movers)
    {
        var destinations = 0;
        for (var j = 0; j < extent.Reach; j++)
        {
            destinations += IsDestination(at, state, extent, source, movers, j) ? 1 : 0;
        }

        return destinations > 1;
    }

    /// <summary>
    /// Movers that are a whole cluster may leave it only under the Dirichlet process, and for them staying is the new cluster.
    /// </summary>
    [MethodImpl(Inline)]
    private static bool IsDestination(in BcvsLayout at, TMemory state, in Extent extent, int source, int movers, int cluster)
    {
        var areWhole = state[at.ScatterAt(source)] == movers;
        var isRuledOut = areWhole && cluster != source && (at.DirichletProcess == 0 || cluster == extent.Open);
        return !isRuledOut && state[at.FieldAt(Field.Barred) + cluster] == 0;
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void SumMovers(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, TMemory members, int count, int source)
    {
        var state = replica.State;
        var scatter = state.From(at.GroupScatter);
        for (int cell = group.Rank * Lane.Width<T>(), end = (at.Factors + 1) * at.Stride; cell < end; cell += group.Size * Lane.Width<T>())
        {
            T.Store(0.0, ref scatter[cell]);
        }

        for (var m = 0; m < count; m++)
        {
            var sample = (int)members[m];
            if (state[at.Labels + sample] == source)
            {
                Scatter<T, TGroup, TMemory>.Lift(at, replica, group, sample);
                group.Barrier();
                Scatter<T, TGroup, TMemory>.Transfer(at, state, group, source: -1, at.GroupScatter);
                group.Barrier();
            }
        }
    }

    /// <summary>Factorises the trial blocks: the movers' cluster without them, and every other with them.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Rehearse(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int source)
    {
        var state = replica.State;
        var width = Lane.Width<T>();
        var list = state.From(at.Informative);
        var grid = Grid.Over(group, extent.Reach);
        for (var j = grid.FirstBlock * width; j < extent.Reach; j += grid.BlockStep * width)
        {
            var sign = T.IfEqual(T.Sequence(j), source, -1.0, T.IfLess(T.Sequence(j), extent.Reach, 1.0, 0.0));
            for (var r = grid.FirstCell; r < extent.Informative; r += grid.CellStep)
            {
                var rowStart = (j * at.Block.Length) + ((at.Block.Matrix + BlockLayout.Cell(r, 0)) * width);
                var present = state.From(at.Blocks + rowStart);
                var trial = state.From(at.TrialBlocks + rowStart);
                var products = state.From(at.GroupScatter + (list.Integer(r) * at.Stride));
                for (var c = 0; c <= r; c++)
                {
                    T.Store(T.Fma(sign, products[list.Integer(c)], T.Load(ref present[c * width])), ref trial[c * width]);
                }
            }
        }

        group.Barrier();
        var blocks = state.From(at.TrialBlocks);
        Triangle<T, TGroup, TMemory>.Factorise(at, group, blocks, extent.Reach, 0, extent.Informative);
        Triangle<T, TGroup, TMemory>.Tabulate(at, replica.Data, group, blocks, extent.Reach, extent.Informative, joint: 1);
    }

    /// <summary>Draws the destination together with k, and forgets k, which is drawn again before anything depends on it.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static int DrawTarget(
        in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int source, int movers, double uniform)
    {
        var state = replica.State;
        var most = extent.Informative - 1;
        var anchors = at.Selection == SelectionRule.Anchor ? most : 1;
        for (var anchor = group.Rank; anchor < anchors; anchor += group.Size)
        {
            var factors = most - anchor;
            var withoutMovers =
                Blocks<T, TGroup, TMemory>.LogLikelihood(at, state, extent.Reach, factors) + Change(at, state, source, factors);
            for (var j = 0; j < extent.Reach; j++)
            {
                var others = (int)state[at.ScatterAt(j)] - (j == source ? movers : 0);
                var prior = replica.Data.From(at.Data.ClusterPrior + others);
                var change = Change(at, state, j, factors);
                var weight = (replica.Beta * (withoutMovers + (j == source ? -change : change))) + prior[movers] - prior[0];
                state[at.Weights + (j * anchors) + anchor] =
                    IsDestination(at, state, extent, source, movers, j) ? weight : LaneMath.LogZero;
            }
        }

        return Choice<T, TGroup, TMemory>.Draw(group, state.From(at.Weights), extent.Reach * anchors, 0, uniform) / anchors;
    }

    /// <summary>A cluster's log marginal likelihood in the trial, less that as it stands.</summary>
    [MethodImpl(Inline)]
    private static double Change(in BcvsLayout at, TMemory state, int cluster, int factors) =>
        Blocks<T, TGroup, TMemory>.MarginalOf(at, state.From(at.TrialBlocks), cluster, factors)
            - Blocks<T, TGroup, TMemory>.MarginalOf(at, state.From(at.Blocks), cluster, factors);

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Commit(in BcvsLayout at, TMemory state, TGroup group, TMemory members, int count, int source, int target)
    {
        for (var m = group.Rank; m < count; m += group.Size)
        {
            var label = state.From(at.Labels + (int)members[m]);
            label[0] = label[0] == source ? target : label[0];
        }

        var from = state.From(at.ScatterAt(source));
        var to = state.From(at.ScatterAt(target));
        for (int cell = group.Rank * Lane.Width<T>(), end = (at.Factors + 1) * at.Stride; cell < end; cell += group.Size * Lane.Width<T>())
        {
            var moved = T.Load(ref state[at.GroupScatter + cell]);
            T.Store(T.Load(ref from[cell]) - moved, ref from[cell]);
            T.Store(T.Load(ref to[cell]) + moved, ref to[cell]);
        }

        group.Barrier();
    }
}
