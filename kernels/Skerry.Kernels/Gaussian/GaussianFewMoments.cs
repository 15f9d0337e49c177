namespace Skerry.Kernels;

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
        int second = at.Dimension > 1 ? GaussianLayout.Tile : 0, third = at.Dimension > 2 ? 2 * GaussianLayout.Tile : 0;
        for (var k = 0; k < at.Clusters; k++)
        {
            T cluster = k, count = 0.0, x = 0.0, y = 0.0, z = 0.0, xx = 0.0, yx = 0.0, yy = 0.0, zx = 0.0, zy = 0.0, zz = 0.0;
            TMemory labels = state.From(at.Labels), tile = data.From(at.TiledSamples);
            for (var tiles = at.Tiles; tiles > 0; tiles--)
            {
                TMemory ys = tile.From(second), zs = tile.From(third);
                for (var i = 0; i < GaussianLayout.Tile; i += Lane.Width<T>())
                {
                    var member = T.IfEqual(T.Load(ref labels[i]), cluster, 1.0, 0.0);
                    T a = member * T.Load(ref tile[i]), b = member * T.Load(ref ys[i]), c = member * T.Load(ref zs[i]);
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
