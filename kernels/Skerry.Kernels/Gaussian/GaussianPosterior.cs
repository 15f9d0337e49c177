namespace Skerry.Kernels.Gaussian;

/// <summary>The conjugate posterior that the moments give, with the data's weight scaled by beta.</summary>
internal static class GaussianPosterior<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>A pivot is at least this share of the prior's variance; rounding alone could take it lower.</summary>
    private const double SmallestPivot = 1e-14;

    /// <summary>Whether a lane of clusters can copy its covariance from the first lane, which the same worker has done already.</summary>
    [MethodImpl(Inline)]
    public static bool CopiesCovariance(in GaussianLayout at, int k) =>
        at.Workers == 1 && k > 0 && Math.Min(k + Lane.Width<T>(), at.Clusters) <= at.Sharing;

    /// <summary>The mean of (7).</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void FormMeans(in GaussianLayout at, in ClusterShare share, in Replica<TMemory> replica)
    {
        for (var k = share.FirstCluster; k < at.Clusters; k += share.ClusterStep)
        {
            TMemory data = replica.Data.From(k), state = replica.State.From(k);
            var precision = MeanPrecision(at, data, state, replica.Beta);
            for (var a = share.FirstRow; a < at.Dimension; a += share.RowStep)
            {
                T.Store(Pull(at, data, state, replica.Beta, a) / precision, ref state[at.PosteriorMean + (a * at.Pitch)]);
            }
        }
    }

    /// <summary>What each cluster's samples and mean add to the prior's scale matrix in (6).</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void FormSpreads(in GaussianLayout at, in ClusterShare share, in Replica<TMemory> replica)
    {
        T beta = replica.Beta;
        for (var k = share.FirstCluster; k < at.Clusters; k += share.ClusterStep)
        {
            TMemory data = replica.Data.From(k), state = replica.State.From(k);
            for (var a = share.FirstRow; a < at.Dimension; a += share.RowStep)
            {
                var priorPull = T.Load(ref data[at.MeanPrecision]) * T.Load(ref data[at.PriorMean + (a * at.Pitch)]);
                var mean = T.Load(ref state[at.PosteriorMean + (a * at.Pitch)]);
                for (int b = 0, entry = at.At(a, 0); b <= a; b++, entry += 2 * at.Pitch)
                {
                    var prior = priorPull * T.Load(ref data[at.PriorMean + (b * at.Pitch)]);
                    var spread = T.Fma(beta, T.Load(ref state[at.Products + entry]), prior) - (mean * Pull(at, data, state, beta, b));
                    T.Store(spread, ref state[at.PosteriorScale + entry]);
                }
            }
        }
    }

    /// <summary>Gives every cluster that shares a covariance the sum of all their spreads.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void PoolSpreads(in GaussianLayout at, in Replica<TMemory> replica)
    {
        T sharing = at.Sharing;
        for (var entry = replica.Team.Rank; entry < GaussianLayout.Entry(at.Dimension + 1 & ~1, 0); entry += replica.Team.Size)
        {
            var spreads = replica.State.From(at.PosteriorScale + (entry * at.Pitch));
            T pooled = 0.0;
            for (var k = 0; k < at.Sharing; k += Lane.Width<T>())
            {
                pooled += T.IfLess(T.Sequence(k), sharing, T.Load(ref spreads[k]), 0.0);
            }

            pooled = T.Sum(pooled);
            for (var k = 0; k < at.Sharing; k += Lane.Width<T>())
            {
                T.Store(T.IfLess(T.Sequence(k), sharing, pooled, T.Load(ref spreads[k])), ref spreads[k]);
            }
        }
    }

    /// <summary>
    /// Replaces the spreads by the Cholesky factors L of the scale matrices, with the reciprocals on the diagonal. The rows of a column are
    /// worked out at once, and whoever finishes a row takes its pivot, so a column needs one barrier.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Factorize<TGroup>(in GaussianLayout at, in ClusterShare share, TGroup group, in Replica<TMemory> replica)
        where TGroup : struct, IGroup
    {
        var step = 2 * at.Pitch;
        for (var b = -1; b < at.Dimension - 1; b++)
        {
            for (var k = share.FirstCluster; k < at.Clusters; k += share.ClusterStep)
            {
                if (CopiesCovariance(at, k))
                {
                    continue;
                }

                TMemory prior = replica.Data.From(at.PriorScale + k), lower = replica.State.From(at.PosteriorScale + k);
                for (var a = b + 1 + share.FirstRow; b >= 0 && a < at.Dimension; a += share.RowStep)
                {
                    var row = lower.From(at.At(a, 0));
                    var scale = T.Load(ref prior[at.At(a, b)]) + T.Load(ref row[b * step]);
                    var entry = (scale - Dot(at, row, lower.From(at.At(b, 0)), b)) * T.Load(ref lower[at.At(b, b)]);
                    T.Store(entry, ref row[b * step]);
                    T.Store(T.Fma(-entry, entry, T.Load(ref row[a * step])), ref row[a * step]);
                }

                if (share.FirstRow == 0)
                {
                    var diagonal = at.At(b + 1, b + 1);
                    var variance = T.Load(ref prior[diagonal]);
                    var pivot = T.Max(variance + T.Load(ref lower[diagonal]), SmallestPivot * variance);
                    T.Store(1.0 / T.Sqrt(pivot), ref lower[diagonal]);
                }
            }

            group.Barrier();
        }
    }

    /// <summary>tau + beta n, for the lane of clusters at which the windows start.</summary>
    [MethodImpl(Inline)]
    public static T MeanPrecision(in GaussianLayout at, TMemory data, TMemory state, T beta) =>
        T.Fma(beta, T.Load(ref state[at.Counts]), T.Load(ref data[at.MeanPrecision]));

    /// <summary>Of the first entries of two rows of triangular matrices.</summary>
    [MethodImpl(Inline)]
    public static T Dot(in GaussianLayout at, TMemory x, TMemory y, int count)
    {
        T sum = 0.0;
        for (int c = 0, step = 2 * at.Pitch, end = count * step; c < end; c += step)
        {
            sum = T.Fma(T.Load(ref x[c]), T.Load(ref y[c]), sum);
        }

        return sum;
    }

    /// <summary>beta n y-bar + tau xi, for one variable.</summary>
    [MethodImpl(Inline)]
    private static T Pull(in GaussianLayout at, TMemory data, TMemory state, T beta, int variable) => T.Fma(
        beta, T.Load(ref state[at.Sums + (variable * at.Pitch)]),
        T.Load(ref data[at.MeanPrecision]) * T.Load(ref data[at.PriorMean + (variable * at.Pitch)]));
}
