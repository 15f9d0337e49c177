namespace Skerry.Kernels.Gaussian;

/// <summary>
/// The sums of <see cref="GaussianMoments{T, TMemory}"/> for up to three variables, taken afresh. A cluster's ten sums then fit in
/// registers, and a masked pass over all samples costs the CPU less than following the moves between clusters that overlap.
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
        Lane.Width<T>() > 1 && at.Table.HasStrips && at.Clusters <= Lane.Width<T>();

    /// <summary>Writes the sums of samples <paramref name="first"/> to <paramref name="end"/> as a part's changes.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Sum(in GaussianLayout at, int first, int end, in Replica<TMemory> replica, TMemory changes)
    {
        for (var k = 0; k < at.Clusters; k++)
        {
            T cluster = k, count = 0.0, x = 0.0, y = 0.0, z = 0.0, xx = 0.0, yx = 0.0, yy = 0.0, zx = 0.0, zy = 0.0, zz = 0.0;
            TMemory labels = replica.State.From(at.Labels + first), strip = replica.Table.From(at.Table.Strips + (4 * first));
            for (var left = end - first; left > 0; left -= Row)
            {
                for (var i = 0; i < Row; i += Lane.Width<T>())
                {
                    var cells = strip.From(i);
                    var member = T.IfEqual(T.Load(ref labels[i]), cluster, T.Load(ref cells[0]), 0.0);
                    T a = member * T.Load(ref cells[Row]), b = member * T.Load(ref cells[2 * Row]), c = member * T.Load(ref cells[3 * Row]);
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

                labels = labels.From(Row);
                strip = strip.From(4 * Row);
            }

            var sums = changes.From(k * Row);
            sums[0] = T.Sum(count);
            sums[1] = T.Sum(x);
            sums[2] = T.Sum(y);
            sums[3] = T.Sum(z);
            var products = changes.From((at.Clusters * Row) + (at.CovarianceOf(k) * at.MomentsLength));
            products[Row + 1] += T.Sum(xx);
            if (at.Dimension > 1)
            {
                products[(2 * Row) + 1] += T.Sum(yx);
                products[(2 * Row) + 2] += T.Sum(yy);
            }

            if (at.Dimension > 2)
            {
                products[(3 * Row) + 1] += T.Sum(zx);
                products[(3 * Row) + 2] += T.Sum(zy);
                products[(3 * Row) + 3] += T.Sum(zz);
            }
        }
    }
}
