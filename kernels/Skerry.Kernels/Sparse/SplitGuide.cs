namespace Skerry.Kernels.Sparse;

/// <summary>
/// A guess at how the samples of a move divide: a few rounds of two-means from the two anchors, on the variables that differ most.
/// Like the launch state of Jain and Neal (2004) it does not see the present division, so a split and its merge get the same guess.
/// </summary>
internal static class SplitGuide<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>A variable of smaller weight is skipped.</summary>
    private const double SmallestWeight = 0.01;

    /// <summary>
    /// One tile's part of a round: the hyperplane between the sides, and its share of each sample's log odds of the second.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Measure(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share, int round)
    {
        for (var side = 0; side < 2; side++)
        {
            ClusterSums<T, TMemory>.Add(at, replica, share, at.GuideSides, side, at.MostClusters + 2 + side);
        }

        Aim(at, replica, share, round);
        group.Barrier();
        Project(at, replica, group, share);
    }

    /// <summary>
    /// Ends a round: sums each sample's log odds over the tiles, and puts the samples of the move on their likelier sides.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Divide(in SparseLayout at, TMemory state, TGroup group)
    {
        var move = state.From(at.Move);
        for (var i = group.Rank * Lane.Width<T>(); i < at.Height; i += group.Size * Lane.Width<T>())
        {
            T logOdds = 0.0;
            for (var tile = 0; tile < at.Tiles; tile++)
            {
                logOdds += T.Load(ref state[at.Scores(0, tile) + i]);
            }

            var sample = T.Sequence(i);
            var side =
                T.IfEqual(sample, move[Plan.Anchor], 0.0, T.IfEqual(sample, move[Plan.Anchor + 1], 1.0, T.IfLess(0.0, logOdds, 1.0, 0.0)));
            T.Store(logOdds, ref state[at.SideLogOdds + i]);
            T.Store(T.IfLess(0.0, IsMember(at, state, i), side, -1.0), ref state[at.GuideSides + i]);
        }

        group.Barrier();
    }

    /// <summary>The whole guide by one group, for a move that turns out to need it.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void RunAlone(in SparseLayout at, in Replica<TMemory> replica, TGroup group)
    {
        for (var round = 0; round < SparseSweep.GuideRounds; round++)
        {
            for (var tile = 0; tile < at.Tiles; tile++)
            {
                Measure(at, replica, group, new Share(at, tile, group.Rank, group.Size, Lane.Width<T>()), round);
            }

            group.Barrier();
            Divide(at, replica.State, group);
        }
    }

    /// <summary>1 for the samples of a lane that are in either of the move's present clusters.</summary>
    [MethodImpl(Inline)]
    public static T IsMember(in SparseLayout at, TMemory state, int first)
    {
        var label = T.IfLess(T.Sequence(first), at.Samples, T.Load(ref state[at.Labels + first]), -1.0);
        return T.IfEqual(label, state[at.Move + Plan.Present], 1.0, T.IfEqual(label, state[at.Move + Plan.Present + 1], 1.0, 0.0));
    }

    /// <summary>The chance that a guided split sends each sample of a lane to the second side. It is never quite sure.</summary>
    [MethodImpl(Inline)]
    public static T Chance(in SparseLayout at, TMemory state, int first, double members)
    {
        var errorRate = 0.25 / members;
        return errorRate + ((1 - (2 * errorRate)) / (1.0 + LaneMath.Exp(T.Min(-T.Load(ref state[at.SideLogOdds + first]), 50.0))));
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Aim(in SparseLayout at, in Replica<TMemory> replica, in Share share, int round)
    {
        var state = replica.State;
        var first = state.From(at.Sums(at.MostClusters + 2));
        var second = state.From(at.Sums(at.MostClusters + 3));
        var standardized = round > 0 || state[at.Move + Plan.Standardized] > 0;
        for (var j = share.First; j < share.End; j += share.Step)
        {
            var firstCount = T.Load(ref first[j]);
            var secondCount = T.Load(ref second[j]);
            var from = T.Load(ref first[at.Width + j]) / T.Max(firstCount, 1.0);
            var to = T.Load(ref second[at.Width + j]) / T.Max(secondCount, 1.0);
            var precision = standardized ? T.Load(ref state[at.Values(Kind.Precision) + j]) * replica.Beta : 1.0;
            var information = firstCount * secondCount / T.Max(firstCount + secondCount, 1.0);

            // Roughly the chance that the sides differ, at prior odds of 1 to p.
            var weight = round == 0 ? 1.0
                : 1.0 / T.Fma(CoarseMath.AddExp<T>(0.0, (to - from) * (to - from) * precision * information * -0.5), at.Variables, 1.0);
            T.Store(
                T.IfLess(T.Min(weight, information), SmallestWeight, 0.0, weight * precision * (to - from)), ref state[at.Direction + j]);
            T.Store((from + to) * 0.5, ref state[at.Midpoint + j]);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Project(in SparseLayout at, in Replica<TMemory> replica, TGroup group, in Share share)
    {
        var state = replica.State;
        var logOdds = state.From(at.Scores(0, share.Tile));
        var direction = state.From(at.Direction);
        var start = group.Rank * Lane.Width<T>();
        var step = group.Size * Lane.Width<T>();
        var height = at.Height;
        for (var i = start; i < height; i += step)
        {
            T.Store(0.0, ref logOdds[i]);
        }

        for (int j = share.Start, end = share.End < at.Variables ? share.End : at.Variables; j < end; j++)
        {
            if (direction[j] != 0)
            {
                T slope = direction[j];
                T middle = state[at.Midpoint + j];
                var cells = replica.Data.From(at.ByVariable + (j * height));
                for (var i = start; i < height; i += step)
                {
                    var cell = T.Load(ref cells[i]);
                    T.Store(T.Fma(T.IfLess(cell, SparseLayout.Missing, cell - middle, 0.0), slope, T.Load(ref logOdds[i])), ref logOdds[i]);
                }
            }
        }
    }
}
