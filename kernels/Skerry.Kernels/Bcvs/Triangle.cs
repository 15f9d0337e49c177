namespace Skerry.Kernels.Bcvs;

/// <summary>
/// Makes and updates the inverse Cholesky factors of a set of blocks (see <see cref="BlockLayout"/>). Lanes run across the blocks,
/// and a group's workers across blocks and factors. The noise block is a set of one, in a lane of one.
/// </summary>
internal static class Triangle<T, TGroup, TMemory>
    where T : struct, ILane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Copies rows of A out of consecutive scatters, for the listed columns.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Gather(in BcvsLayout at, TGroup group, TMemory blocks, int count, TMemory scatters, TMemory list, int from, int size)
    {
        var width = Lane.Width<T>();
        var stride = at.Stride;

        // A lane's spare elements must hold something harmless.
        if ((count & (width - 1)) != 0)
        {
            var last = blocks.From(at.Block.Start<T>(count & -width) + (at.Block.Matrix * width));
            for (int cell = BlockLayout.Cell(from, 0) * width, end = BlockLayout.Cell(size, 0) * width; cell < end; cell += width)
            {
                T.Store(0.0, ref last[cell]);
            }
        }

        var grid = Grid.Over(group, count);
        for (var j = grid.FirstBlock; j < count; j += grid.BlockStep)
        {
            var scatter = scatters.From(j * (at.Factors + 1) * stride);
            var matrix = blocks.From(at.Block.Start<T>(j) + (at.Block.Matrix * width));
            for (var r = from + grid.FirstCell; r < size; r += grid.CellStep)
            {
                var column = list.Integer(r);
                var row = matrix.From(BlockLayout.Cell(r, 0) * width);
                var products = scatter.From(column * stride);

                // Until a column is left out, as none is under the anchor rule, the list need not be read.
                var c = 0;
                for (var unbroken = column == r && list.Integer(r >> 1) == r >> 1 ? r : 0; c < unbroken; c++)
                {
                    row[c * width] = products[c];
                }

                for (; c < r; c++)
                {
                    var other = list.Integer(c);
                    row[c * width] = other < column ? products[other] : scatter[(other * stride) + column];
                }

                row[r * width] = products[column] + (r == 0 ? at.MeanPrecision : at.Scale);
            }
        }

        group.Barrier();
    }

    /// <summary>
    /// Extends the factors from one size to another, a column at a time. If b holds the new column's products with the others and a is
    /// its square, the new row of U is -(A^-1 b)' and its pivot is a - b' A^-1 b.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Factorise(in BcvsLayout at, TGroup group, TMemory blocks, int count, int from, int size)
    {
        var width = Lane.Width<T>();
        var grid = Grid.Over(group, count);
        for (var r = from; r < size; r++)
        {
            var rowStart = BlockLayout.Cell(r, 0);
            Project(at, grid, blocks, count, at.Block.Matrix + rowStart, r);
            group.Barrier();
            for (var j = grid.FirstBlock * width; j < count; j += grid.BlockStep * width)
            {
                var block = blocks.From(j * at.Block.Length);
                var weighted = block.From(at.Block.Weighted * width);
                var row = block.From(rowStart * width);
                for (var c = grid.FirstCell; c < r; c += grid.CellStep)
                {
                    var sum = T.Load(ref weighted[c * width]);
                    var cell = block.From(BlockLayout.Cell(c + 1, c) * width);
                    for (int l = (c + 1) * width, end = r * width; l < end; l += width, cell = cell.From(l))
                    {
                        sum = T.Fma(T.Load(ref weighted[l]), T.Load(ref cell[0]), sum);
                    }

                    T.Store(-sum, ref row[c * width]);
                }

                // The last worker of a block has the shortest columns.
                if (grid.FirstCell == grid.CellStep - 1)
                {
                    var square = T.Load(ref block[(at.Block.Matrix + rowStart + r) * width]);
                    var pivot = T.Max(square - SumLeverages(at, block, r), Marginal.Tiny);
                    T.Store(pivot, ref block[(at.Block.Pivots + r) * width]);
                    T.Store(1.0 / pivot, ref row[r * width]);
                }
            }

            group.Barrier();
        }
    }

    /// <summary>Finds U b and D U b in every block, for the vector b that starts at a cell of the block.</summary>
    [MethodImpl(Inline)]
    public static void Project(in BcvsLayout at, Grid grid, TMemory blocks, int count, int vectorCell, int size)
    {
        var width = Lane.Width<T>();
        for (var j = grid.FirstBlock * width; j < count; j += grid.BlockStep * width)
        {
            var block = blocks.From(j * at.Block.Length);
            var vector = block.From(vectorCell * width);
            var projection = block.From(at.Block.Projection * width);
            var weighted = block.From(at.Block.Weighted * width);
            for (var r = grid.FirstCell; r < size; r += grid.CellStep)
            {
                var row = block.From(BlockLayout.Cell(r, 0) * width);
                var end = r * width;
                var sum = T.Load(ref vector[end]);
                var entry = vector;
                for (var left = r; left > 0; left--, row = row.From(width), entry = entry.From(width))
                {
                    sum = T.Fma(T.Load(ref row[0]), T.Load(ref entry[0]), sum);
                }

                T.Store(sum, ref projection[end]);
                T.Store(sum * T.Load(ref row[0]), ref weighted[end]);
            }
        }
    }

    /// <summary>After <see cref="Project"/>: b' A^-1 b for a lane of blocks. Its partial sums stay in the blocks.</summary>
    [MethodImpl(Inline)]
    public static T SumLeverages(in BcvsLayout at, TMemory block, int size)
    {
        var width = Lane.Width<T>();
        var projection = block.From(at.Block.Projection * width);
        var weighted = block.From(at.Block.Weighted * width);
        var leverages = block.From(at.Block.Leverages * width);
        T sum = 0.0;
        T.Store(sum, ref leverages[0]);
        for (int r = 0, end = size * width; r < end; r += width)
        {
            sum = T.Fma(T.Load(ref projection[r]), T.Load(ref weighted[r]), sum);
            T.Store(sum, ref leverages[r + width]);
        }

        return sum;
    }

    /// <summary>
    /// After <see cref="SumLeverages"/> of z: takes z z' from one block and adds it to another (Gill, Golub, Murray and Saunders 1974).
    /// With p = U z and t_r = 1 + sign (D_0 p_0^2 + ... + D_r p_r^2), D_r is scaled by t_(r-1) / t_r, and row r loses
    /// sign p_r / t_(r-1) times the sum of D_l p_l U_l over earlier rows.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Transfer(in BcvsLayout at, TGroup group, TMemory blocks, int source, int target, int size)
    {
        var width = Lane.Width<T>();
        var lanes = (source & -width) == (target & -width) ? 1 : 2;
        var grid = Grid.Over(group, lanes);
        for (var side = grid.FirstBlock; side < lanes; side += grid.BlockStep)
        {
            var j = (side == 0 ? source : target) & -width;
            var sign = T.IfEqual(T.Sequence(j), source, -1.0, T.IfEqual(T.Sequence(j), target, 1.0, 0.0));
            var block = blocks.From(j * at.Block.Length);
            var leverages = block.From(at.Block.Leverages * width);
            var projection = block.From(at.Block.Projection * width);
            for (var r = grid.FirstCell; r < size; r += grid.CellStep)
            {
                var before = T.Fma(sign, T.Load(ref leverages[r * width]), 1.0);
                var after = T.Fma(sign, T.Load(ref leverages[(r + 1) * width]), 1.0);
                var diagonal = block.From(BlockLayout.Cell(r, r) * width);
                T.Store(T.Load(ref diagonal[0]) * before / after, ref diagonal[0]);
                T.Store(-sign * T.Load(ref projection[r * width]) / before, ref projection[r * width]);
            }
        }

        group.Barrier();
        for (var side = grid.FirstBlock; side < lanes; side += grid.BlockStep)
        {
            var block = blocks.From(((side == 0 ? source : target) & -width) * at.Block.Length);
            var multiples = block.From(at.Block.Projection * width);
            var weighted = block.From(at.Block.Weighted * width);
            for (var c = grid.FirstCell; c < size - 1; c += grid.CellStep)
            {
                var sum = T.Load(ref weighted[c * width]);
                var cell = block.From(BlockLayout.Cell(c + 1, c) * width);
                for (int r = (c + 1) * width, end = size * width; r < end; r += width, cell = cell.From(r))
                {
                    var old = T.Load(ref cell[0]);
                    T.Store(T.Fma(sum, T.Load(ref multiples[r]), old), ref cell[0]);
                    sum = T.Fma(old, T.Load(ref weighted[r]), sum);
                }
            }
        }
    }

    /// <summary>Gives one block the factor of the prior alone.</summary>
    [MethodImpl(Inline)]
    public static void Clear(in BcvsLayout at, TGroup group, TMemory blocks, int j, int size)
    {
        var block = blocks.From(at.Block.Start<T>(j));
        for (var r = group.Rank; r < size; r += group.Size)
        {
            for (var c = 0; c <= r; c++)
            {
                block[BlockLayout.Cell(r, c) * Lane.Width<T>()] = c < r ? 0.0 : 1 / (r == 0 ? at.MeanPrecision : at.Scale);
            }
        }
    }

    /// <summary>
    /// From the pivots, the log determinant and the log marginal likelihood of each block on its first 0, 1, ... factors.
    /// </summary>
    /// <param name="at">The model.</param>
    /// <param name="data">Its tables.</param>
    /// <param name="group">The workers.</param>
    /// <param name="blocks">The set.</param>
    /// <param name="count">How many blocks it has.</param>
    /// <param name="size">How many pivots each has.</param>
    /// <param name="joint">1, or 0 if each factor is regressed on the column of ones alone.</param>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Tabulate(in BcvsLayout at, TMemory data, TGroup group, TMemory blocks, int count, int size, int joint)
    {
        var width = Lane.Width<T>();
        var grid = Grid.Over(group, count);
        for (var j = grid.FirstBlock * width; j < count; j += grid.BlockStep * width)
        {
            var pivots = blocks.From((j * at.Block.Length) + (at.Block.Pivots * width));
            var logs = blocks.From((j * at.Block.Length) + (at.Block.LogDeterminants * width));
            for (var r = grid.FirstCell; r < size; r += grid.CellStep)
            {
                T.Store(LaneMath.Log(T.Load(ref pivots[r * width])), ref logs[r * width]);
            }
        }

        group.Barrier();
        for (var j = group.Rank; j < count; j += group.Size)
        {
            var block = blocks.From(at.Block.Start<T>(j));
            var logs = block.From(at.Block.LogDeterminants * width);
            var marginals = block.From(at.Block.Marginals * width);
            var marginal = Marginal.For(at, data, CountOf(at, block));
            var logDeterminant = logs[0];
            var sum = 0.0;
            marginals[0] = sum;
            for (var r = 1; r < size; r++)
            {
                sum += marginal.Gain(joint * (r - 1), logDeterminant, logs[r * width]);
                logDeterminant += joint == 1 ? logs[r * width] : 0.0;
                logs[r * width] = logDeterminant;
                marginals[r * width] = sum;
            }
        }

        group.Barrier();
    }

    /// <summary>The samples that a block had when it was factorised.</summary>
    [MethodImpl(Inline)]
    public static int CountOf(in BcvsLayout at, TMemory block) => (int)(block[at.Block.Matrix * Lane.Width<T>()] - at.MeanPrecision + 0.5);
}
