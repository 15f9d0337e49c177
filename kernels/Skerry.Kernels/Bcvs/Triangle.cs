namespace Skerry.Kernels.Bcvs;

/// <summary>
/// The inverse Cholesky factor of a block, A^-1 = U' D U. With the inverse at hand a density needs products only, and no solve.
/// A list of columns is its length, then its members, of which the first is the column of ones.
/// </summary>
internal static class Triangle
{
    /// <summary>Keeps a pivot or a determinant ratio positive, should rounding error ever swamp it.</summary>
    public const double Tiny = 1e-100;

    [MethodImpl(Hot)]
    public static void FactoriseAll<T, TMemory>(in BcvsLayout at, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var state = replica.State;
        for (var b = replica.Team.Rank; b <= at.Components && state[at.Stale] > 0; b += replica.Team.Size)
        {
            if (!at.InUse(state, b))
            {
                continue;
            }

            var block = state.From(at.BlockAt(b));
            var scatter = state.From(at.ScatterAt(b));
            var list = state.From(b == at.Components ? at.Noise : at.Informative);
            var pivots = block.From(at.Block.LogPivots);
            var listed = (int)list[0];
            var size = Size(at, b, listed);
            Gather(at, block, scatter, list, size);
            Eliminate<T, TMemory>(at, block, size);

            // An independent noise factor is regressed on the column of ones alone.
            for (var r = size; r < listed; r++)
            {
                var row = scatter.From((int)list[1 + r] * at.Stride);
                pivots[r] = at.Scale + row[(int)list[1 + r]] - (row[0] * row[0] / pivots[0]);
            }

            for (var r = 0; r < listed; r += Lane.Width<T>())
            {
                T.Store(LaneMath.Log(T.Max(T.Load(ref pivots[r]), Tiny)), ref pivots[r]);
            }

            block[BlockLayout.Count] = scatter[0];
            Truncate(at, block, size);
        }
    }

    /// <summary>How many of a block's listed columns its triangle covers.</summary>
    [MethodImpl(Inline)]
    public static int Size(in BcvsLayout at, int block, int listed) => block == at.Components && at.JointNoise == 0 ? 1 : listed;

    /// <summary>Keeps the first columns only: the factor of a leading submatrix is the leading part of the factor.</summary>
    [MethodImpl(Inline)]
    public static void Truncate<TMemory>(in BcvsLayout at, TMemory block, int size)
        where TMemory : struct, IMemory<TMemory>
    {
        var sum = 0.0;
        for (var r = 0; r < size; r++)
        {
            sum += block[at.Block.LogPivots + r];
        }

        block[BlockLayout.LogDeterminant] = sum;
        block[at.Block.Precisions + size] = 0;
        block[at.Block.Precisions + size + 1] = 0;
    }

    /// <summary>z' A^-1 z for a lane of samples, whose rows are a tile's stride apart.</summary>
    [MethodImpl(Inline)]
    public static T Leverage<T, TMemory>(in BcvsLayout at, TMemory block, TMemory tile, int size)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T leverage = 0.0;
        var stride = at.Stride;
        var tileStride = at.TileStride;
        for (var r = 0; r < size; r += 3)
        {
            var first = block.From(at.Block.Rows + (r * stride));
            var second = first.From(stride);
            var third = second.From(stride);
            var column = tile;
            T a = 0.0, b = 0.0, c = 0.0;
            for (int f = 0, end = r + 3 < size ? r + 3 : size; f < end; f++, column = column.From(tileStride))
            {
                var z = T.Load(ref column[0]);
                a = T.Fma(z, first[f], a);
                b = T.Fma(z, second[f], b);
                c = T.Fma(z, third[f], c);
            }

            var precisions = block.From(at.Block.Precisions + r);
            leverage += T.Fma(a * precisions[0], a, T.Fma(b * precisions[1], b, c * precisions[2] * c));
        }

        return leverage;
    }

    /// <summary>Element r of U z.</summary>
    [MethodImpl(Inline)]
    public static double RowTimes<T, TMemory>(TMemory row, TMemory z, int r)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var sum = T.Load(ref row[0]) * T.Load(ref z[0]);
        for (var c = Lane.Width<T>(); c <= r; c += Lane.Width<T>())
        {
            sum = T.Fma(T.Load(ref row[c]), T.Load(ref z[c]), sum);
        }

        return T.Sum(sum);
    }

    /// <summary>
    /// Adds sign z z' to A (Gill, Golub, Murray and Saunders 1974), and returns the ratio of the new determinant to the old.
    /// With p = U z and t_r = 1 + sign (D_0 p_0^2 + ... + D_r p_r^2), D_r is scaled by t_(r-1) / t_r, and row r loses
    /// sign p_r / t_(r-1) times the sum of D_l p_l U_l over earlier rows. That sum ends as the old A^-1 z, and is left in the block's
    /// vector.
    /// </summary>
    [MethodImpl(Inline)]
    public static double Update<T, TMemory>(in BcvsLayout at, TMemory block, TMemory z, int size, double sign)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var rows = block.From(at.Block.Rows);
        var precisions = block.From(at.Block.Precisions);
        var subtracted = block.From(at.Block.Subtracted);
        var added = block.From(at.Block.Added);
        double ratio = 1, inverse = 1;
        var stride = at.Stride;
        for (var r = 0; r < size; r++)
        {
            var p = RowTimes<T, TMemory>(rows.From(r * stride), z, r);
            var weighted = precisions[r] * p;
            added[r] = weighted;
            subtracted[r] = -sign * p * inverse;
            var before = ratio;
            ratio += sign * weighted * p;
            inverse = 1 / ratio;
            precisions[r] *= before * inverse;
        }

        for (var c = 0; c < size; c += Lane.Width<T>())
        {
            T sum = 0.0;
            for (int r = c, cell = c * (stride + 1); r < size; r++, cell += stride)
            {
                var row = T.Load(ref rows[cell]);
                T.Store(T.Fma(sum, subtracted[r], row), ref rows[cell]);
                sum = T.Fma(row, added[r], sum);
            }

            T.Store(sum, ref block[at.Block.Vector + c]);
        }

        block[BlockLayout.Count] += sign;
        block[BlockLayout.LogDeterminant] += LaneMath.Log<Scalar>(ratio).Value;
        return ratio;
    }

    [MethodImpl(Inline)]
    public static void Copy<T, TMemory>(in BcvsLayout at, TMemory source, TMemory destination)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var i = 0; i < at.Block.Length; i += Lane.Width<T>())
        {
            T.Store(T.Load(ref source[i]), ref destination[i]);
        }
    }

    [MethodImpl(Inline)]
    private static void Gather<TMemory>(in BcvsLayout at, TMemory block, TMemory scatter, TMemory list, int size)
        where TMemory : struct, IMemory<TMemory>
    {
        // Until a column is left out, as none is under the anchor rule, the list need not be read.
        var rows = block.From(at.Block.Rows);
        var unbroken = true;
        for (int r = 0, stride = at.Stride; r < size; r++)
        {
            var column = (int)list[1 + r];
            unbroken &= column == r;
            for (var c = 0; c < r; c++)
            {
                rows[(c * stride) + r] = scatter[unbroken ? (r * stride) + c : at.Pair(column, (int)list[1 + c])];
            }

            rows[r * (stride + 1)] = scatter[column * (stride + 1)] + (r == 0 ? at.MeanPrecision : at.Scale);
        }
    }

    /// <summary>Gaussian elimination in place: as A's upper triangle is used up, U grows in the lower one.</summary>
    [MethodImpl(Inline)]
    private static void Eliminate<T, TMemory>(in BcvsLayout at, TMemory block, int size)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var rows = block.From(at.Block.Rows);
        for (int p = 0, stride = at.Stride; p < size; p++)
        {
            var pivotRow = rows.From(p * stride);
            var precision = 1 / pivotRow[p];
            block[at.Block.LogPivots + p] = pivotRow[p];
            block[at.Block.Precisions + p] = precision;
            for (var c = 0; c < size; c += Lane.Width<T>())
            {
                var columns = T.Sequence(c);
                var part = T.IfEqual(columns, p, 1.0, T.IfLess(columns, size, T.Load(ref pivotRow[c]), 0.0)) * -precision;
                var kept = T.IfEqual(columns, p, 0.0, T.IfLess(columns, size, 1.0, 0.0));
                for (int r = p + 1, cell = (r * stride) + c; r < size; r++, cell += stride)
                {
                    T.Store(T.Fma(part, pivotRow[r], T.Load(ref rows[cell]) * kept), ref rows[cell]);
                }
            }

            for (var c = 0; c < size; c += Lane.Width<T>())
            {
                var columns = T.Sequence(c);
                T.Store(T.IfLess(columns, p, T.Load(ref pivotRow[c]), T.IfEqual(columns, p, 1.0, 0.0)), ref pivotRow[c]);
            }
        }
    }
}
