namespace Skerry.Kernels.Bcvs;

/// <summary>A set of blocks that have the same columns, and where their products with a factor are.</summary>
/// <param name="Blocks">Where the blocks are in the state.</param>
/// <param name="First">The number of the first one's scatter.</param>
/// <param name="Count">How many blocks.</param>
/// <param name="List">Where their columns are listed.</param>
/// <param name="Size">How many columns.</param>
internal readonly record struct BlockSet(int Blocks, int First, int Count, int List, int Size);

/// <summary>
/// What a factor, as it stands or as proposed, adds to the log marginal likelihood of some blocks, given their other factors.
/// </summary>
internal static class FactorGain<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>
    /// The column's pivot is its square less b' B^-1 b, where b holds its products with the block's other columns and B is their matrix.
    /// If the column is in the block, with P = A^-1, then B^-1 = P - P_f P_f' / P_ff and |B| = |A| P_ff; as it stands, its pivot is 1 /
    /// P_ff.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static double Of(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in BlockSet set, int column, bool proposed)
    {
        var state = replica.State;
        var width = Lane.Width<T>();
        var blocks = state.From(set.Blocks);
        var size = set.Size;
        var place = size;
        for (var r = 1; r < size; r++)
        {
            place = state.From(set.List).Integer(r) == column ? r : place;
        }

        var projects = proposed || place == size;
        if (projects)
        {
            GatherProducts(at, state, group, set, column, proposed);
            group.Barrier();
            Triangle<T, TGroup, TMemory>.Project(at, Grid.Over(group, set.Count), blocks, set.Count, at.Block.Vector, size);
            group.Barrier();
        }

        for (var j = group.Rank * width; j < set.Count; j += group.Size * width)
        {
            FindLogs(at, blocks.From(j * at.Block.Length), size, place, projects);
        }

        var gain = 0.0;
        for (var j = group.Rank; j < set.Count; j += group.Size)
        {
            var block = blocks.From(at.Block.Start<T>(j));
            var logs = block.From(at.Block.Leverages * width);
            var marginal = Marginal.For(at, replica.Data, Triangle<T, TGroup, TMemory>.CountOf(at, block));
            gain += marginal.Gain(place < size ? size - 2 : size - 1, logs[0], logs[width]);
        }

        group.Barrier();
        return group.Sum(gain);
    }

    /// <summary>Puts b in each block's vector, with 0 for the column itself, and the column's square where its leverages start.</summary>
    [MethodImpl(Inline)]
    private static void GatherProducts(in BcvsLayout at, TMemory state, TGroup group, in BlockSet set, int column, bool proposed)
    {
        var width = Lane.Width<T>();
        var list = state.From(set.List);
        var grid = Grid.Over(group, set.Count);
        for (var j = grid.FirstBlock; j < set.Count; j += grid.BlockStep)
        {
            var block = state.From(set.Blocks + at.Block.Start<T>(j));
            var products = state.From(proposed ? at.Products + ((set.First + j) * at.Stride) : at.ScatterAt(set.First + j));
            for (var r = grid.FirstCell; r < set.Size; r += grid.CellStep)
            {
                var other = list.Integer(r);
                block[(at.Block.Vector + r) * width] = other == column ? 0.0 : products[proposed ? other : at.Pair(column, other)];
            }

            if (grid.FirstCell == 0)
            {
                block[at.Block.Leverages * width] = at.Scale + products[proposed ? column : at.Pair(column, column)];
            }
        }
    }

    /// <summary>Leaves log |B| and the log of the pivot in the first two cells of the leverages.</summary>
    [MethodImpl(Inline)]
    private static void FindLogs(in BcvsLayout at, TMemory block, int size, int place, bool projects)
    {
        var width = Lane.Width<T>();
        var weighted = block.From(at.Block.Weighted * width);
        var results = block.From(at.Block.Leverages * width);
        T cross = 0.0;
        T diagonal = place < size ? 0.0 : 1.0;
        for (var r = place; r < size; r++)
        {
            var entry = r == place ? 1.0 : T.Load(ref block[BlockLayout.Cell(r, place) * width]);
            cross = T.Fma(entry, T.Load(ref weighted[r * width]), cross);
            diagonal = T.Fma(entry * entry, T.Load(ref block[BlockLayout.Cell(r, r) * width]), diagonal);
        }

        T logDiagonal = 0.0;
        if (place < size)
        {
            logDiagonal = LaneMath.Log(diagonal);
        }

        var logPivot = -logDiagonal;
        if (projects)
        {
            var square = T.Load(ref results[0]);
            var pivot = square - Triangle<T, TGroup, TMemory>.SumLeverages(at, block, size) + (cross * cross / diagonal);
            logPivot = LaneMath.Log(T.Max(pivot, Marginal.Tiny));
        }

        T.Store(T.Load(ref block[(at.Block.LogDeterminants + size - 1) * width]) + logDiagonal, ref results[0]);
        T.Store(logPivot, ref results[width]);
    }
}
