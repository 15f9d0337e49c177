namespace Skerry.Kernels.Algebra;

/// <summary>
/// Gram-Schmidt on the columns of each of some matrices that lie side by side in the first buffer. A job is one matrix. A column that
/// depends on those before it becomes zero.
/// </summary>
/// <remarks>
/// The second buffer is room for the transposes, in which a column is a run of neighbours. The third has a row of weights for each matrix,
/// by which its rows are multiplied first.
/// </remarks>
/// <param name="Workers">The group's size.</param>
/// <param name="Rows">The length of a column.</param>
/// <param name="Columns">The columns of one matrix.</param>
/// <param name="Pitch">The distance between rows.</param>
internal readonly record struct Orthonormalization(int Workers, int Rows, int Columns, int Pitch) : IGroupKernel
{
    /// <summary>
    /// A column that keeps less of its squared length than this is taken through again, and is only rounding error if that happens twice
    /// (Kahan's rule, in Parlett 1980).
    /// </summary>
    private const float LeastKept = 0.01f;

    public int SharedLength => 0;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        // A device's worker keeps to the same rows throughout, so there is no barrier.
        var length = PaddedRows(Rows);
        var matrix = buffers.First.FromWords(job * Columns);
        var vectors = buffers.Second.FromWords(job * Columns * length);
        var weights = buffers.Third.FromWords(job * Rows);
        for (var row = group.Rank; row < Rows; row += group.Size)
        {
            var weight = weights.Single(row);
            var cells = matrix.FromWords(row * Pitch);
            for (var column = 0; column < Columns; column++)
            {
                vectors.Single((column * length) + row) = weight * cells.Single(column);
            }
        }

        for (var column = 0; column < Columns; column++)
        {
            var vector = vectors.FromWords(column * length);
            var squares = Dot<TSingle, TGroup, TMemory>(vector, vector, length, group);
            var scale = 0f;
            for (var attempt = 0; attempt < 2 && scale == 0f; attempt++)
            {
                for (var other = 0; other < column; other++)
                {
                    var earlier = vectors.FromWords(other * length);
                    var overlap = Dot<TSingle, TGroup, TMemory>(vector, earlier, length, group);
                    Mix<TSingle, TGroup, TMemory>(vector, 1f, earlier, -overlap, length, group);
                }

                var left = Dot<TSingle, TGroup, TMemory>(vector, vector, length, group);
                scale = (LeastKept * squares < left) & (1e-30f < left) ? 1f / MathF.Sqrt(left) : 0f;
                squares = left;
            }

            Mix<TSingle, TGroup, TMemory>(vector, scale, vector, 0f, length, group);
        }

        for (var row = group.Rank; row < Rows; row += group.Size)
        {
            var cells = matrix.FromWords(row * Pitch);
            for (var column = 0; column < Columns; column++)
            {
                cells.Single(column) = vectors.Single((column * length) + row);
            }
        }
    }

    /// <summary>The length of a transposed column: whole pairs of the widest lanes, whose spare words stay zero.</summary>
    [MethodImpl(Inline)]
    public static int PaddedRows(int rows) => (rows + (2 * SingleLane.Widest) - 1) & -(2 * SingleLane.Widest);

    [MethodImpl(Inline)]
    private static float Dot<T, TGroup, TMemory>(TMemory a, TMemory b, int length, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var stride = group.Size * SingleLane.Width<T>();
        T even = 0f;
        T odd = 0f;
        for (var at = group.Rank * SingleLane.Width<T>(); at < length; at += 2 * stride)
        {
            even = T.Fma(T.Load(ref a.Single(at)), T.Load(ref b.Single(at)), even);
            if (at + stride < length)
            {
                odd = T.Fma(T.Load(ref a.Single(at + stride)), T.Load(ref b.Single(at + stride)), odd);
            }
        }

        return group.Sum(T.Sum(even + odd));
    }

    [MethodImpl(Inline)]
    private static void Mix<T, TGroup, TMemory>(TMemory vector, T own, TMemory other, T share, int length, TGroup group)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = SingleLane.Width<T>();
        for (var at = group.Rank * width; at < length; at += group.Size * width)
        {
            T.Store(T.Fma(T.Load(ref other.Single(at)), share, T.Load(ref vector.Single(at)) * own), ref vector.Single(at));
        }
    }
}
