namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Each cluster's sufficient statistics, as the lower triangle of the sum of (1, x)(1, x)'. Only samples that changed cluster are added and
/// taken away, and their products only if their covariance changed too; a fresh sum now and then keeps rounding from building up.
/// </summary>
/// <remarks>A part gathers its own changes: a row of sums of (1, x) for each cluster, then a matrix for each covariance.</remarks>
internal static class GaussianMoments<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    private const int RefreshEvery = 128;

    [MethodImpl(Inline)]
    public static bool IsAfresh(in GaussianLayout at, in Replica<TMemory> replica) =>
        HasNothingToKeep(at, replica) || (replica.Sweep & (RefreshEvery - 1)) == 0;

    /// <summary>Each worker owns some entries of the part's changes, and takes the moves in their order.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void FollowMoves(
        in GaussianLayout at, in GaussianBlock<TMemory> block, int moved, bool afresh, in Replica<TMemory> replica, TMemory changes)
    {
        var share = new ClusterShare(replica.Team.Rank, replica.Team.Size, at.Dimension + 1, Lane.Width<T>());
        var isImputed = at.Table.Incomplete > 0 && replica.State[at.HasParameters] != 0;
        var allProducts = AreProductsAfresh(at, replica);
        for (var m = 0; Lane.Width<T>() > 1 && !afresh && m < moved; m++)
        {
            for (var line = 0; line < at.RowLength; line += Lane.Widest)
            {
                replica.Table.Prefetch(at.Table.Rows + ((block.First + block.Moved.Integer(m)) * at.RowLength) + line);
            }
        }

        for (var b = share.FirstCluster; b <= at.Dimension; b += share.ClusterStep)
        {
            var strip = new Strip(at, changes.From(b), b, share, afresh, allProducts);
            for (var m = 0; m < moved; m++)
            {
                var sample = block.First + block.Moved.Integer(m);
                var record = isImputed ? (int)replica.Table[at.Table.GapRecords + sample] : 0;
                if (record == 0)
                {
                    strip.Move(replica.Table.From(at.Table.Rows + (sample * at.RowLength)), block.Moves.Integer(m));
                }
                else
                {
                    strip.Move(replica.State.From(at.CompletedRows + (record * at.RowLength)), block.Moves.Integer(m));
                }
            }
        }
    }

    /// <summary>Adds all parts' changes to the first part's, in a tree of pairs.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void AddParts(in GaussianLayout at, in Replica<TMemory> replica)
    {
        for (var distance = 1; distance < at.Parts; distance <<= 1)
        {
            for (var part = 0; part + distance < at.Parts; part += 2 * distance)
            {
                var into = replica.State.From(at.FirstPart + (part * at.PartLength));
                var from = into.From(distance * at.PartLength);
                for (var i = replica.Team.First<T>(); i < at.Coefficients; i += replica.Team.Stride<T>())
                {
                    T.Store(T.Load(ref into[i]) + T.Load(ref from[i]), ref into[i]);
                }
            }
        }
    }

    /// <summary>Applies the changes to the moments, and copies those to arrays whose last index is the cluster.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Gather(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var state = replica.State;
        var share = new ClusterShare(replica.Team.Rank, replica.Team.Size, at.Clusters, laneWidth: 1);
        var kept = IsAfresh(at, replica) ? 0.0 : 1.0;
        var productsKept = AreProductsAfresh(at, replica) ? 0.0 : 1.0;
        for (var k = share.FirstCluster; k < at.Clusters; k += share.ClusterStep)
        {
            var sums = state.From(at.FirstPart + (k * at.RowLength));
            var products = state.From(at.FirstPart + (at.Clusters * at.RowLength) + (at.CovarianceOf(k) * at.MomentsLength));

            // The first cluster of those that share a covariance takes the products of them all.
            var taken = k > 0 && k < at.Sharing ? 0.0 : 1.0;
            for (var a = share.FirstRow; a <= at.Dimension; a += share.RowStep)
            {
                var moments = state.From(at.Moments + (k * at.MomentsLength) + (a * at.RowLength));
                moments[0] = (kept * moments[0]) + sums[a];
                state[(a == 0 ? at.Counts : at.Sums + ((a - 1) * at.Pitch)) + k] = moments[0];
                var copy = state.From(at.Products + at.At(Math.Max(a - 1, 0), 0) + k);
                for (var b = 1; b <= a; b++, copy = copy.From(2 * at.Pitch))
                {
                    var product = (productsKept * moments[b]) + (taken * products[(a * at.RowLength) + b]);
                    moments[b] = product;
                    copy[0] = product;
                }
            }
        }
    }

    /// <summary>Imputed cells change at every sweep, so a table with gaps is always summed afresh.</summary>
    [MethodImpl(Inline)]
    private static bool HasNothingToKeep(in GaussianLayout at, in Replica<TMemory> replica) =>
        replica.State[at.HasMoments] == 0 || at.Table.Incomplete > 0 || GaussianFewMoments<T, TMemory>.Suits(at);

    /// <summary>Where all clusters have one covariance its products never change, and gather no rounding.</summary>
    [MethodImpl(Inline)]
    private static bool AreProductsAfresh(in GaussianLayout at, in Replica<TMemory> replica) =>
        HasNothingToKeep(at, replica) || (at.CovarianceOf(at.Clusters - 1) > 0 && IsAfresh(at, replica));

    /// <summary>One worker's entries in a lane of columns of the changes.</summary>
    private readonly struct Strip
    {
        private readonly TMemory sums;
        private readonly TMemory products;
        private readonly int column, firstRow, rowStep, lastRow;
        private readonly int rowLength, matrixLength, lastSharer;
        private readonly double leaves;
        private readonly bool hasSums, afresh, allProducts;

        [MethodImpl(Inline)]
        public Strip(in GaussianLayout at, TMemory changes, int column, ClusterShare share, bool afresh, bool allProducts)
        {
            this.column = column;
            this.afresh = afresh;
            this.allProducts = allProducts;
            leaves = afresh ? 0.0 : -1.0;
            hasSums = share.FirstRow == 0;
            firstRow = Math.Max(column, 1) + share.FirstRow;
            rowStep = share.RowStep;
            lastRow = at.Dimension;
            rowLength = at.RowLength;
            matrixLength = at.MomentsLength;
            lastSharer = Math.Max(at.Sharing - 1, 0);
            sums = changes;
            products = changes.From((at.Clusters + firstRow) * rowLength);
        }

        /// <summary>Adds a sample to its new cluster and, unless the sums are taken afresh, takes it from its old one.</summary>
        [MethodImpl(Inline)]
        public void Move(TMemory row, int move)
        {
            var from = move >> 8;
            var to = move & 255;
            var x = T.Load(ref row[column]);
            var leaving = leaves * x;
            if (hasSums)
            {
                Add(sums.From(to * rowLength), 1.0, x);
                Add(sums.From(from * rowLength), 1.0, leaving);
            }

            // Labels of 0 to the last sharer have one covariance.
            if (allProducts | (from > lastSharer) | (to > lastSharer))
            {
                TMemory target = products.From(Covariance(to) * matrixLength), source = products.From(Covariance(from) * matrixLength);
                for (var a = firstRow; a <= lastRow; a += rowStep)
                {
                    T other = row[a];
                    Add(target, other, x);
                    if (!afresh)
                    {
                        Add(source, other, leaving);
                    }

                    target = target.From(rowStep * rowLength);
                    source = source.From(rowStep * rowLength);
                }
            }
        }

        [MethodImpl(Inline)]
        private static void Add(TMemory entry, T a, T b) => T.Store(T.Fma(a, b, T.Load(ref entry[0])), ref entry[0]);

        /// <summary>As <see cref="GaussianLayout.CovarianceOf"/>, without a branch that random labels would mislead.</summary>
        [MethodImpl(Inline)]
        private int Covariance(int cluster)
        {
            var beyond = cluster - lastSharer;
            return beyond & ~(beyond >> 31);
        }
    }
}
