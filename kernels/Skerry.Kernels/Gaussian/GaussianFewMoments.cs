namespace Skerry.Kernels.Gaussian;

/// <summary>
/// The sums of <see cref="GaussianMoments{T, TMemory}"/> for up to three variables, taken afresh. A cluster's ten sums then fit in
/// registers, and a masked pass over all samples costs less than following the moves between clusters that overlap.
/// </summary>
internal static class GaussianFewMoments<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary><see cref="GaussianLayout.RowLength"/>, for so few variables.</summary>
    private const int Row = Lane.Widest;

    /// <summary>A pass for each cluster pays while there are no more clusters than samples in a lane.</summary>
    [MethodImpl(Inline)]
    public static bool Suits(in GaussianLayout at) =>
        at.Workers == 1 && at.Dimension <= 3 && at.Incomplete == 0 && at.Clusters <= Lane.Width<T>();

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Sum(in GaussianLayout at, TMemory data, TMemory state)
    {
        // The first variable stands in for any that the table lacks, whose sums are not kept.
        int second = at.Dimension > 1 ? GaussianLayout.Tile : 0;
        int third = at.Dimension > 2 ? 2 * GaussianLayout.Tile : 0;
        for (var k = 0; k < at.Clusters; k++)
        {
            T cluster = k;
            T count = 0.0;
            T x = 0.0;
            T y = 0.0;
            T z = 0.0;
            T xx = 0.0;
            T yx = 0.0;
            T yy = 0.0;
            T zx = 0.0;
            T zy = 0.0;
            T zz = 0.0;
            var labels = state.From(at.Labels);
            var tile = data.From(at.TiledSamples);
            for (var tiles = at.Tiles; tiles > 0; tiles--)
            {
                var ys = tile.From(second);
                var zs = tile.From(third);
                for (var i = 0; i < GaussianLayout.Tile; i += Lane.Width<T>())
                {
                    var member = T.IfEqual(T.Load(ref labels[i]), cluster, 1.0, 0.0);
                    var a = member * T.Load(ref tile[i]);
                    var b = member * T.Load(ref ys[i]);
                    var c = member * T.Load(ref zs[i]);
                    count += member;
                    x += a;
                    y += b;
                    z += c;
                    xx = T.Fma(a, a, xx);
                    yx = T.Fma(b, a, yx);
                    yy = T.Fma(b, b, yy);
                    zx = T.Fma(c, a, zx);
                    zy = T.Fma(c, b, zy);
                    zz = T.Fma(c, c, zz);
                }

                labels = labels.From(GaussianLayout.Tile);
                tile = tile.From(at.Dimension * GaussianLayout.Tile);
            }

            var sums = state.From(at.Moments + (k * at.MomentsLength));
            sums[0] = T.Sum(count - Padding(at, state, cluster));
            sums[Row] = T.Sum(x);
            sums[Row + 1] = T.Sum(xx);
            if (at.Dimension > 1)
            {
                sums[2 * Row] = T.Sum(y);
                sums[(2 * Row) + 1] = T.Sum(yx);
                sums[(2 * Row) + 2] = T.Sum(yy);
            }

            if (at.Dimension > 2)
            {
                sums[3 * Row] = T.Sum(z);
                sums[(3 * Row) + 1] = T.Sum(zx);
                sums[(3 * Row) + 2] = T.Sum(zy);
                sums[(3 * Row) + 3] = T.Sum(zz);
            }
        }
    }

    /// <summary>The last tile's padding has labels too. Its cells are zero, so it enters the count alone.</summary>
    [MethodImpl(Inline)]
    private static T Padding(in GaussianLayout at, TMemory state, T cluster)
    {
        T count = 0.0;
        for (var i = at.Samples & -Lane.Widest; i < at.Tiles * GaussianLayout.Tile; i += Lane.Width<T>())
        {
            count += T.IfLess(T.Sequence(i), at.Samples, 0.0, T.IfEqual(T.Load(ref state[at.Labels + i]), cluster, 1.0, 0.0));
        }

        return count;
    }
}
