namespace Skerry.Kernels.Sparse;

/// <summary>
/// A closed form near the log marginal likelihood of a partition, for the search that opens burn-in. Thousands of baselines adapt to
/// whatever partition they are given and then hold it in place; here each variable's are integrated out. Its shifted clusters are picked
/// one at a time, the one that most lowers the residual sum of squares first, and the patterns met on the way are summed.
/// </summary>
internal static class SearchScore<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>A variable picks no more clusters after one that gains less log likelihood than this.</summary>
    private const double SmallestGain = 3;

    /// <summary>
    /// This worker's share of the score of the present partition (<paramref name="type"/> is none), or of the one proposed.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static double Of(in SparseLayout at, in Replica<TMemory> replica, in Share share, int type)
    {
        var state = replica.State;
        var counts = state.From(at.TrialCodes + share.Column);
        var sums = counts.From(at.TrialValues - at.TrialCodes);
        var present = (int)state[at.Clusters];
        var clusters = type == Plan.Split ? present + 1 : type == Plan.Merge ? present - 1 : present;
        var first = type == Plan.None ? -1 : (int)state[at.Move + Plan.Present];
        var second = type == Plan.None ? -1 : type == Plan.Split ? present : (int)state[at.Move + Plan.Present + 1];
        var score = new LogProduct<T>();
        for (var j = share.First; j < share.End; j += share.Step)
        {
            T count = 0.0;
            T squares = 2 * at.Prior.Precision.Rate;
            for (var k = 0; k < clusters; k++)
            {
                var cluster = k != second ? k : type == Plan.Merge ? present - 1 : at.MostClusters + 1;
                var own = state.From(at.Sums(cluster == first ? at.MostClusters : cluster) + j);
                T.Store(T.Load(ref own[0]), ref counts[k * share.Pitch]);
                T.Store(T.Load(ref own[at.Width]), ref sums[k * share.Pitch]);
                count += T.Load(ref own[0]);
                squares += T.Load(ref own[2 * at.Width]);
            }

            // Every variable pays for being off in every cluster; its picks are priced against that.
            var propensity = Propensity<T>.Load(at, replica.Data, j);
            propensity.AddLogChance(0.0, clusters, ref score);
            score.Add(Pick(at, replica, share, propensity, clusters, count, squares), 1.0);
        }

        return T.Sum(score.Sum());
    }

    /// <summary>The cells are centered, so the pool of clusters with no shift starts with a sum of zero.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T Pick(
        in SparseLayout at, in Replica<TMemory> replica, in Share share, in Propensity<T> propensity, int clusters, T pooled, T squares)
    {
        var counts = replica.State.From(at.TrialCodes + share.Column);
        var sums = counts.From(at.TrialValues - at.TrialCodes);
        T power = T.Fma(pooled, 0.5, at.Prior.Precision.Shape - 0.5) * replica.Beta;
        T poolSum = 0.0;
        T pattern = 0.0;
        T peak = 0.0;
        T total = 1.0;
        T lastGain = SmallestGain + 1;
        var whole = squares;
        var pitch = share.Pitch;
        var end = clusters * pitch;
        for (var picked = 0; picked < clusters - 1 && T.LessMask(SmallestGain, lastGain) != 0; picked++)
        {
            // Of two clusters that are the whole pool, rounding must not decide which goes; so a later one has to win by a margin.
            var mean = poolSum / T.Max(pooled, 1.0);
            T drop = 0.0;
            T best = -1.0;
            T size = 0.0;
            for (var k = 0; k < end; k += pitch)
            {
                var count = T.Load(ref counts[k]);
                var excess = T.Fma(-mean, count, T.Load(ref sums[k]));
                var own = excess * excess * pooled / T.Max(count * (pooled - count), 1.0);
                var bar = drop * (1 + 1e-9);
                best = T.IfLess(bar, own, (double)k, best);
                size = T.IfLess(bar, own, count, size);
                drop = T.IfLess(bar, own, own, drop);
            }

            for (var k = 0; k < end; k += pitch)
            {
                poolSum -= T.IfEqual(best, (double)k, T.Load(ref sums[k]), 0.0);
                T.Store(T.IfEqual(best, (double)k, 0.0, T.Load(ref sums[k])), ref sums[k]);
                T.Store(T.IfEqual(best, (double)k, 0.0, T.Load(ref counts[k])), ref counts[k]);
            }

            var left = T.Max(squares - drop, squares * 1e-12);
            var fall = LaneMath.Log(squares / left);

            // A shift has a spread of its own, so as the noise falls each one picked is a narrower target and costs a degree of freedom.
            var gain = (power - (0.5 * (picked + 1))) * fall;
            var odds = propensity.Odds(picked, clusters - 1) * at.Prior.Uptake;
            pattern += gain + LaneMath.Log(odds * T.Sqrt(squares / (whole * T.Fma(size, SparseSweep.ShiftSpread, 1.0))));
            var ratio = LaneMath.Exp(-T.Abs(pattern - peak));
            var counted = T.IfLess(SmallestGain, lastGain, pooled, 0.0);
            total = T.IfLess(0.0, counted, T.IfLess(peak, pattern, T.Fma(total, ratio, 1.0), total + ratio), total);
            peak = T.IfLess(0.0, counted, T.Max(peak, pattern), peak);
            lastGain = T.IfLess(0.0, counted, gain, 0.0);
            pooled -= size;
            squares = left;
        }

        return peak + LaneMath.Log(total);
    }
}
