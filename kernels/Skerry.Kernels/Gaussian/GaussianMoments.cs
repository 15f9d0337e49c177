using System.Numerics;

namespace Skerry.Kernels.Gaussian;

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
        if (GaussianFewMoments<T, TMemory>.Suits(at))
        {
            GaussianFewMoments<T, TMemory>.Sum(at, replica.Data, replica.State);
            return;
        }

        var state = replica.State;
        var chunk = replica.Team.Rank / at.ColumnWorkers;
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

        // A worker takes its columns in turn, so that the loop over samples has a fixed strip of each matrix to work on.
        for (var b = columns.First<T>(); b <= at.Dimension; b += columns.Stride<T>())
        {
            var strip = new Strip(moments.From((b * at.RowLength) + b), at.Dimension + 1 - b, at.RowLength, at.MomentsLength);
            FollowMoves(at, state, replica.Data.From(at.Rows + b), strip, chunk, afresh);
            for (var gap = chunk; gap < at.Incomplete; gap += at.Chunks)
            {
                var label = state[at.Labels + (int)replica.Data[at.Gaps + (gap * (2 + at.MostMissing))]];
                strip.Move(state.From(at.CompletedRows + (gap * at.RowLength) + b), label, label, leaves: 0.0);
            }
        }
    }

    /// <summary>Adds up the chunks, if there are several, and copies the sums to arrays whose last index is the cluster.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Gather(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var size = at.Dimension + 1;
        var length = at.MomentsLength;
        var pitch = at.Pitch;
        var clusters = at.Clusters;
        var chunks = at.Chunks;
        var kept = IsAfresh(at, replica) ? 0.0 : 1.0;
        for (int e = replica.Team.Rank, a = 0, rowStart = 0; e < size * (size + 1) >> 1; e += replica.Team.Size)
        {
            for (; e > rowStart + a; a++)
            {
                rowStart += a + 1;
            }

            var b = e - rowStart;
            var from = state.From(at.Moments + (a * at.RowLength) + b);
            var parts = state.From(at.ChunkMoments + (a * at.RowLength) + b);
            var to = state.From(a == 0 ? at.Counts : b == 0 ? at.Sums + ((a - 1) * pitch) : at.Products + at.At(a - 1, b - 1));
            for (var k = 0; k < clusters; k++)
            {
                var sum = from[k * length];
                if (chunks > 1)
                {
                    sum *= kept;
                    for (var chunk = 0; chunk < chunks; chunk++)
                    {
                        sum += parts[((chunk * clusters) + k) * length];
                    }

                    from[k * length] = sum;
                }

                to[k] = sum;
            }
        }
    }

    /// <summary>
    /// The mean of (7) and the scale matrix of (6), with the data's weight scaled by beta. Clusters that share a covariance pool theirs.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void FormPosterior(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var data = replica.Data;
        var state = replica.State;
        var width = Lane.Width<T>();
        var clusters = at.Clusters;
        T beta = replica.Beta;
        T sharing = at.Sharing;
        for (var a = replica.Team.Rank; a < at.Dimension; a += replica.Team.Size)
        {
            for (var k = 0; k < clusters; k += width)
            {
                var precision = T.Fma(beta, T.Load(ref state[at.Counts + k]), T.Load(ref data[at.MeanPrecision + k]));
                T.Store(Pull(at, data, state, beta, a, k) / precision, ref state[at.PosteriorMean + (a * at.Pitch) + k]);
            }

            for (var b = 0; b <= a; b++)
            {
                var entry = at.At(a, b);
                T pooled = 0.0;
                for (var k = 0; k < clusters; k += width)
                {
                    var prior = T.Load(ref data[at.MeanPrecision + k]) * T.Load(ref data[at.PriorMean + (a * at.Pitch) + k])
                        * T.Load(ref data[at.PriorMean + (b * at.Pitch) + k]);
                    var spread = T.Fma(beta, T.Load(ref state[at.Products + entry + k]), prior)
                        - (T.Load(ref state[at.PosteriorMean + (a * at.Pitch) + k]) * Pull(at, data, state, beta, b, k));
                    T.Store(T.Load(ref data[at.PriorScale + entry + k]) + spread, ref state[at.PosteriorScale + entry + k]);
                    pooled += T.IfLess(T.Sequence(k), sharing, spread, 0.0);
                }

                for (var k = 0; k < at.Sharing; k += width)
                {
                    ref var scale = ref state[at.PosteriorScale + entry + k];
                    T.Store(T.IfLess(T.Sequence(k), sharing, data[at.PriorScale + entry] + T.Sum(pooled), T.Load(ref scale)), ref scale);
                }
            }
        }
    }

    /// <summary>beta n y-bar + tau xi, for one variable and a lane of clusters.</summary>
    [MethodImpl(Inline)]
    private static T Pull(in GaussianLayout at, TMemory data, TMemory state, T beta, int variable, int k) => T.Fma(
        beta, T.Load(ref state[at.Sums + (variable * at.Pitch) + k]),
        T.Load(ref data[at.MeanPrecision + k]) * T.Load(ref data[at.PriorMean + (variable * at.Pitch) + k]));

    /// <summary>Imputed cells change at every sweep, so a table with gaps is always summed afresh.</summary>
    [MethodImpl(Inline)]
    private static bool IsAfresh(in GaussianLayout at, in Replica<TMemory> replica) =>
        replica.State[at.HasMoments] == 0 || at.Incomplete > 0 || (replica.Sweep & (RefreshEvery - 1)) == 0;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void FollowMoves(in GaussianLayout at, TMemory state, TMemory rows, Strip strip, int chunk, bool afresh)
    {
        var rowLength = at.RowLength;
        var width = Lane.Width<T>();
        int before = afresh ? at.Labels : at.PreviousLabels;
        T leaves = afresh ? 0.0 : -1.0;
        for (var first = chunk * GaussianLayout.Tile; first < at.Samples; first += at.Chunks * GaussianLayout.Tile)
        {
            var labels = state.From(at.Labels + first);
            var previous = state.From(before + first);
            var tile = rows.From(first * rowLength);
            var moved = afresh ? -1 : 0;
            for (var i = 0; i < GaussianLayout.Tile; i += width)
            {
                moved |= T.LessMask(0.0, T.Abs(T.Load(ref labels[i]) - T.Load(ref previous[i]))) << i;
            }

            while (moved != 0)
            {
                var i = BitOperations.TrailingZeroCount(moved);
                moved ^= 1 << i;
                strip.Move(tile.From(i * rowLength), previous[i], labels[i], leaves);
            }
        }
    }

    /// <summary>One lane of columns of every cluster's sums, from the diagonal down.</summary>
    [method: MethodImpl(Inline)]
    private readonly struct Strip(TMemory start, int height, int rowLength, int matrixLength)
    {
        /// <summary>Adds a sample's products to one cluster, and <paramref name="leaves"/> times them to another.</summary>
        [MethodImpl(Inline)]
        public void Move(TMemory row, double from, double to, T leaves)
        {
            var source = start.From(Whole(from) * matrixLength);
            var target = start.From(Whole(to) * matrixLength);
            var x = T.Load(ref row[0]);
            var leaving = leaves * x;
            for (var left = height; left > 0; left--)
            {
                T other = row[0];
                T.Store(T.Fma(other, leaving, T.Load(ref source[0])), ref source[0]);
                T.Store(T.Fma(other, x, T.Load(ref target[0])), ref target[0]);
                row = row.From(1);
                source = source.From(rowLength);
                target = target.From(rowLength);
            }
        }

        /// <summary>A cast would spend several instructions on saturation.</summary>
        [MethodImpl(Inline)]
        private static int Whole(double label) => (int)BitConverter.DoubleToInt64Bits(label + 4503599627370496.0);
    }
}
