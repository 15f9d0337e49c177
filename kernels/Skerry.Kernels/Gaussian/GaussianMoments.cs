using System.Numerics;

namespace Skerry.Kernels;

/// <summary>
/// Each cluster's sufficient statistics, as the lower triangle of the sum of (1, x)(1, x)', and the conjugate posterior that they give.
/// Only samples that changed cluster are added and taken away; a fresh sum now and then keeps rounding from building up.
/// </summary>
internal static class GaussianMoments<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    private const int RefreshEvery = 128;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Accumulate(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var (state, width, chunk) = (replica.State, Lane.Width<T>(), replica.Team.Rank / at.ColumnWorkers);
        if (chunk >= at.Chunks)
        {
            return;
        }

        var columns = new Team(replica.Team.Rank - (chunk * at.ColumnWorkers), at.ColumnWorkers);
        var moments = state.From(at.ChunkMoments + (chunk * at.Clusters * at.MomentsLength));
        var afresh = IsAfresh(at, replica);
        for (var row = 0; (afresh || at.Chunks > 1) && row < at.Clusters * at.MomentsLength; row += at.RowLength)
        {
            for (var b = columns.First<T>(); b < at.RowLength; b += columns.Stride<T>())
            {
                T.Store(0.0, ref moments[row + b]);
            }
        }

        TMemory labels = state.From(at.Labels), previous = state.From(at.PreviousLabels), rows = replica.Data.From(at.Rows);
        int dimension = at.Dimension, rowLength = at.RowLength, length = at.MomentsLength;
        for (var first = chunk * GaussianLayout.Tile; first < at.Samples; first += at.Chunks * GaussianLayout.Tile)
        {
            var moved = afresh ? -1 : 0;
            for (var i = 0; !afresh && i < GaussianLayout.Tile; i += width)
            {
                moved |= T.LessMask(0.0, T.Abs(T.Load(ref labels[first + i]) - T.Load(ref previous[first + i]))) << i;
            }

            while (moved != 0)
            {
                var i = first + BitOperations.TrailingZeroCount(moved);
                moved ^= 1 << (i - first);
                var to = moments.From((int)labels[i] * length);
                Move(rows.From(i * rowLength), afresh ? to : moments.From((int)previous[i] * length), to, afresh ? 0.0 : -1.0, dimension, rowLength, columns);
            }
        }

        for (var gap = chunk; gap < at.Incomplete; gap += at.Chunks)
        {
            var to = moments.From((int)labels[(int)replica.Data[at.Gaps + (gap * (2 + at.MostMissing))]] * length);
            Move(state.From(at.CompletedRows + (gap * rowLength)), to, to, 0.0, dimension, rowLength, columns);
        }
    }

    [MethodImpl(Hot)]
    public static void JoinChunks(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var (state, length) = (replica.State, at.Clusters * at.MomentsLength);
        for (var e = replica.Team.Rank; e < length; e += replica.Team.Size)
        {
            var sum = IsAfresh(at, replica) ? 0 : state[at.Moments + e];
            for (var chunk = 0; chunk < at.Chunks; chunk++)
            {
                sum += state[at.ChunkMoments + (chunk * length) + e];
            }

            state[at.Moments + e] = sum;
        }
    }

    /// <summary>The scale matrix of (6) and the mean of (7), with the data's weight scaled by beta. Clusters that share a covariance pool theirs.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void FormPosterior(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var (data, state, beta, pitch) = (replica.Data, replica.State, replica.Beta, at.Pitch);
        for (var a = replica.Team.Rank; a < at.Dimension; a += replica.Team.Size)
        {
            for (var b = 0; b <= a; b++)
            {
                var (entry, pooled, pooledCount) = (at.At(a, b), 0.0, 0.0);
                for (var k = 0; k < at.Clusters; k++)
                {
                    var moments = state.From(at.Moments + (k * at.MomentsLength));
                    double count = moments[0], sumA = moments[(a + 1) * at.RowLength], sumB = moments[(b + 1) * at.RowLength];
                    double product = moments[((a + 1) * at.RowLength) + b + 1], tau = data[at.MeanPrecision + k];
                    double xiA = data[at.PriorMean + (a * pitch) + k], xiB = data[at.PriorMean + (b * pitch) + k];
                    var mean = ((beta * sumA) + (tau * xiA)) / ((beta * count) + tau);
                    var spread = (beta * product) + (tau * xiA * xiB) - (mean * ((beta * sumB) + (tau * xiB)));
                    state[at.Products + entry + k] = product;
                    state[at.PosteriorScale + entry + k] = data[at.PriorScale + entry + k] + spread;
                    pooled += k < at.Sharing ? spread : 0.0;
                    pooledCount += k < at.Sharing ? count : 0.0;
                    if (b == 0)
                    {
                        state[at.Sums + (a * pitch) + k] = sumA;
                        state[at.PosteriorMean + (a * pitch) + k] = mean;
                    }

                    if (a == 0)
                    {
                        state[at.Counts + k] = state[at.GroupCounts + k] = count;
                    }
                }

                for (var k = 0; k < at.Sharing; k++)
                {
                    state[at.PosteriorScale + entry + k] = data[at.PriorScale + entry] + pooled;
                    if (a == 0)
                    {
                        state[at.GroupCounts + k] = pooledCount;
                    }
                }

                // Lanes past the last cluster compute with the identity, so that they stay finite.
                for (var k = at.Clusters; k < pitch; k++)
                {
                    state[at.PosteriorScale + entry + k] = a == b ? 1.0 : 0.0;
                }
            }
        }
    }

    /// <summary>Imputed cells change at every sweep, so a table with gaps is always summed afresh.</summary>
    [MethodImpl(Inline)]
    private static bool IsAfresh(in GaussianLayout at, in Replica<TMemory> replica) =>
        replica.State[at.HasMoments] == 0 || at.Incomplete > 0 || (replica.Sweep & (RefreshEvery - 1)) == 0;

    /// <summary>Adds row row' to one cluster's sums, and <paramref name="weight"/> times that to another's.</summary>
    [MethodImpl(Inline)]
    private static void Move(TMemory row, TMemory from, TMemory to, double weight, int dimension, int rowLength, Team columns)
    {
        for (var b = columns.First<T>(); b <= dimension; b += columns.Stride<T>())
        {
            var x = T.Load(ref row[b]);
            var leaving = weight * x;
            for (int a = b, entry = (b * rowLength) + b; a <= dimension; a++, entry += rowLength)
            {
                T other = row[a];
                T.Store(T.Fma(other, leaving, T.Load(ref from[entry])), ref from[entry]);
                T.Store(T.Fma(other, x, T.Load(ref to[entry])), ref to[entry]);
            }
        }
    }
}
