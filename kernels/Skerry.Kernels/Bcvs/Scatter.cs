namespace Skerry.Kernels.Bcvs;

/// <summary>Each block's sum of z z' over all the factors, from which its triangle is made afresh in every sweep.</summary>
internal static class Scatter<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>The sweeps between fresh sums, which clear the rounding errors of the moves.</summary>
    public const int RefreshInterval = 256;

    /// <summary>So many workers share a row of a scatter: their doubles make one transaction.</summary>
    private const int WorkersInRow = 4;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Refresh(in BcvsLayout at, in Replica<TMemory> replica, TGroup group)
    {
        var state = replica.State;
        var columns = at.ColumnsOf(replica);
        var grid = Grid.Over(group, at.Components + 1);
        for (var block = grid.FirstBlock; block <= at.Components; block += grid.BlockStep)
        {
            for (var row = 0; row <= at.Factors; row++)
            {
                for (var column = grid.FirstCell; column <= row; column += grid.CellStep)
                {
                    state[at.ScatterAt(block) + (row * at.Stride) + column] =
                        Product(at, state, block, columns.From(row * at.ColumnStride), columns.From(column * at.ColumnStride));
                }
            }
        }

        group.Barrier();
    }

    /// <summary>
    /// In each block, the products of a factor's proposed column with every column, itself in the place of the factor's own.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void SumProposed(in BcvsLayout at, TMemory state, TGroup group, int reach, int factor)
    {
        var columns = state.From(at.Columns);
        var proposed = columns.From((at.Factors + 1 + factor) * at.ColumnStride);
        var grid = Grid.Over(group, reach + 1);
        for (var item = grid.FirstBlock; item <= reach; item += grid.BlockStep)
        {
            var block = item < reach ? item : at.Components;
            for (var column = grid.FirstCell; column <= at.Factors; column += grid.CellStep)
            {
                var other = columns.From((column == factor + 1 ? at.Factors + column : column) * at.ColumnStride);
                state[at.Products + (block * at.Stride) + column] = Product(at, state, block, proposed, other);
            }
        }

        group.Barrier();
    }

    /// <summary>Makes a sample the mover. Until the next barrier no worker may read it.</summary>
    [MethodImpl(Inline)]
    public static void Lift(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, int sample)
    {
        var cells = at.ColumnsOf(replica).From(sample);
        var mover = replica.State.From(at.Mover);
        for (int column = group.Rank, last = at.Factors, stride = at.ColumnStride; column <= last; column += group.Size)
        {
            mover[column] = cells[column * stride];
        }
    }

    /// <summary>Adds the mover's z z' to one scatter, and takes it off another unless that is at -1.</summary>
    [MethodImpl(Inline)]
    public static void Transfer(in BcvsLayout at, TMemory state, TGroup group, int source, int target)
    {
        var mover = state.From(at.Mover);
        var from = state.From(source);
        var to = state.From(target);
        var rows = at.Factors + 1;
        var stride = at.Stride;
        var across = group.Size == 1 ? 1 : WorkersInRow;
        var rowStep = group.Size / across;
        for (var column = group.Rank % across * Lane.Width<T>(); column < rows; column += across * Lane.Width<T>())
        {
            var part = T.Load(ref mover[column]);
            var row = (column & -across) + (group.Rank / across);
            var pastDiagonal = T.Sequence(column - row);
            for (var cell = (row * stride) + column; row < rows; row += rowStep, cell += rowStep * stride)
            {
                var product = T.IfLess(0.0, pastDiagonal, 0.0, part) * mover[row];
                pastDiagonal -= rowStep;
                T.Store(T.Load(ref to[cell]) + product, ref to[cell]);
                if (source >= 0)
                {
                    T.Store(T.Load(ref from[cell]) - product, ref from[cell]);
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static double Product(in BcvsLayout at, TMemory state, int block, TMemory first, TMemory second)
    {
        var labels = state.From(at.Labels);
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
