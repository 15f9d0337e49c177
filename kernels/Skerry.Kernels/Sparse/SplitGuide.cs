namespace Skerry.Kernels.Sparse;

/// <summary>
/// A guess at how the samples of a move divide: a few rounds of two-means from the two anchors, on the variables that differ most.
/// Like the launch state of Jain and Neal (2004) it does not see the present division, so a split and its merge get the same guess.
/// </summary>
internal static class SplitGuide<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>A variable of smaller weight is skipped.</summary>
    private const double SmallestWeight = 0.01;

    /// <summary>Finds the hyperplane between the two sides.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Aim(in SparseLayout at, in Replica<TMemory> replica, int round)
    {
        var state = replica.State;
        var first = state.From(at.Sums(at.MostClusters));
        var second = state.From(at.Sums(at.MostClusters + 1));
        var standardized = round > 0 || state[at.Move + Plan.Standardized] > 0;
        for (var j = replica.Team.First<T>(); j < at.Width; j += replica.Team.Stride<T>())
        {
            var firstCount = T.Load(ref first[j]);
            var secondCount = T.Load(ref second[j]);
            var from = T.Load(ref first[at.Width + j]) / T.Max(firstCount, 1.0);
            var to = T.Load(ref second[at.Width + j]) / T.Max(secondCount, 1.0);
            var precision = standardized ? T.Load(ref state[at.Values(Kind.Precision) + j]) * replica.Beta : 1.0;
            var information = firstCount * secondCount / T.Max(firstCount + secondCount, 1.0);

            // Roughly the chance that the sides differ, at prior odds of 1 to p.
            var weight = round == 0 ? 1.0
                : 1.0 / T.Fma(LaneMath.Exp((to - from) * (to - from) * precision * information * -0.5), (double)at.Variables, 1.0);
            T.Store(T.IfLess(T.Min(weight, information), SmallestWeight, 0.0, weight * precision * (to - from)),
                ref state[at.Direction + j]);
            T.Store((from + to) * 0.5, ref state[at.Midpoint + j]);
        }
    }

    /// <summary>Gives each sample its log odds of the second side, and puts those of the move on the likelier one.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Divide(in SparseLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var sideLogOdds = state.From(at.SideLogOdds);
        var direction = state.From(at.Direction);
        var midpoint = state.From(at.Midpoint);
        var move = state.From(at.Move);
        var start = replica.Team.First<T>();
        var stride = replica.Team.Stride<T>();
        var height = at.Height;
        for (var i = start; i < height; i += stride)
        {
            T.Store(0.0, ref sideLogOdds[i]);
        }

        for (int j = 0, variables = start < height ? at.Variables : 0; j < variables; j++)
        {
            if (direction[j] != 0)
            {
                T slope = direction[j];
                T middle = midpoint[j];
                var cells = replica.Data.From(at.ByVariable + (j * height));
                for (var i = start; i < height; i += stride)
                {
                    var cell = T.Load(ref cells[i]);
                    T.Store(T.Fma(T.IfLess(cell, SparseLayout.Missing, cell - middle, 0.0), slope, T.Load(ref sideLogOdds[i])),
                        ref sideLogOdds[i]);
                }
            }
        }

        for (var i = start; i < height; i += stride)
        {
            var label = T.IfLess(T.Sequence(i), (double)at.Samples, T.Load(ref state[at.Labels + i]), -1.0);
            var sample = T.Sequence(i);
            var side = T.IfLess(0.0, T.Load(ref sideLogOdds[i]), 1.0, 0.0);
            side = T.IfEqual(sample, move[Plan.Anchor], 0.0, T.IfEqual(sample, move[Plan.Anchor + 1], 1.0, side));
            T.Store(T.IfEqual(label, move[Plan.Present], side, T.IfEqual(label, move[Plan.Present + 1], side, -1.0)),
                ref state[at.Sides + i]);
        }
    }
}
