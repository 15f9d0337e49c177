namespace Skerry.Kernels.Bcvs;

/// <summary>Each block's sum of z z' over all the factors, from which its triangle is made afresh in every sweep.</summary>
internal static class Scatter
{
    /// <summary>The sweeps between fresh sums, which clear the rounding errors of the moves.</summary>
    public const int RefreshInterval = 64;

    /// <summary>For a factor, the products of its proposed column with every column; for -1, all the scatters if they are due.</summary>
    [MethodImpl(Hot)]
    public static void SumProducts<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int factor)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        if (factor < 0 ? state[at.UntilRefresh] > 0 : !Transformation.IsProposed(at, state, factor))
        {
            return;
        }

        var columns = at.ColumnsOf(replica);
        var width = at.Factors + 1;
        int perBlock = factor < 0 ? width * width : width;
        var proposed = width + factor;
        for (var item = replica.Team.Rank; item < (at.Components + 1) * perBlock; item += replica.Team.Size)
        {
            var block = item / perBlock;
            var second = item % width;
            int first = factor < 0 ? item % perBlock / width : proposed;
            if (second <= first && (factor < 0 || at.InUse(state, block)))
            {
                var other = second == factor + 1 && factor >= 0 ? proposed : second;
                state[factor < 0 ? at.ScatterAt(block) + at.Pair(first, second) : at.BlockAt(block) + at.Block.Products + second] =
                    Product<T, TMemory>(
                        at, state.From(at.Labels), block, columns.From(first * at.ColumnStride), columns.From(other * at.ColumnStride));
            }
        }
    }

    /// <summary>Moves a sample to another cluster, in the labels and the scatters.</summary>
    [MethodImpl(Inline)]
    public static void Transfer<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica, int sample, int oldCluster, int newCluster)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        var from = state.From(at.ScatterAt(oldCluster));
        var to = state.From(at.ScatterAt(newCluster));
        var z = state.From(at.Mover);
        var cells = at.ColumnsOf(replica).From(sample);
        state[at.Labels + sample] = newCluster;
        for (var column = 0; column <= at.Factors; column++)
        {
            z[column] = cells[column * at.ColumnStride];
        }

        for (int column = 0, width = at.Factors + 1, stride = at.Stride; column < width; column += Lane.Width<T>())
        {
            var part = T.Load(ref z[column]);
            var diagonal = T.Sequence(column);
            for (int row = column, cell = column * (stride + 1); row < width; row++, cell += stride)
            {
                var product = T.IfLess(row, diagonal, 0.0, part * z[row]);
                T.Store(T.Load(ref from[cell]) - product, ref from[cell]);
                T.Store(T.Load(ref to[cell]) + product, ref to[cell]);
            }
        }
    }

    [MethodImpl(Inline)]
    private static double Product<T, TMemory>(in BcvsLayout at, TMemory labels, int block, TMemory first, TMemory second)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T sum = 0.0;
        T cluster = block;
        T others = block == at.Components ? 1.0 : 0.0;
        for (int i = 0, samples = at.Samples; i < samples; i += Lane.Width<T>())
        {
            sum = T.Fma(T.IfEqual(T.Load(ref labels[i]), cluster, 1.0, others) * T.Load(ref first[i]), T.Load(ref second[i]), sum);
        }

        return T.Sum(sum);
    }
}
