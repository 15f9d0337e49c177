namespace Skerry.Kernels.Bcvs;

/// <summary>
/// The cells of one block, which is a cluster on the informative factors or all the samples on the others. With z = (1, factors),
/// its matrix is A = diag(rho_0, S_0) + sum of z z', so that |A| = (rho_0 + n) |S_0 + SS| and the mean needs no update of its own.
/// Blocks are interleaved a lane at a time: one load takes the same cell of several clusters.
/// </summary>
internal readonly struct BlockLayout
{
    /// <summary>
    /// A packed lower triangle with U below the diagonal and D on it, where A^-1 = U' D U and U has a unit diagonal: the inverse of
    /// a root-free Cholesky factor. With the inverse at hand a density needs products only, and no solve.
    /// </summary>
    public const int Factor = 0;

    /// <summary>A as it was when it was last factorised, packed in the same way.</summary>
    public readonly int Matrix;

    /// <summary>A vector b, then U b, then D U b.</summary>
    public readonly int Vector, Projection, Weighted;

    /// <summary>Cell r is b' A^-1 b over the first r columns.</summary>
    public readonly int Leverages;

    /// <summary>What each column multiplies |A| by. Cell r of the next is log |A| up to and including column r.</summary>
    public readonly int Pivots, LogDeterminants;

    /// <summary>Cell k is the log marginal likelihood of the first k factors.</summary>
    public readonly int Marginals;

    public readonly int Length;

    public BlockLayout(int factors)
    {
        var columns = factors + 1;
        Matrix = Cell(columns, 0);
        Vector = 2 * Matrix;
        Projection = Vector + columns;
        Weighted = Projection + columns;
        Leverages = Weighted + columns;
        Pivots = Leverages + columns + 1;
        LogDeterminants = Pivots + columns;
        Marginals = LogDeterminants + columns;
        Length = Marginals + columns;
    }

    /// <summary>A place in a packed lower triangle.</summary>
    [MethodImpl(Inline)]
    public static int Cell(int row, int column) => ((row * (row + 1)) >> 1) + column;

    /// <summary>Where a block's first cell is. Each further cell is a lane's width on.</summary>
    [MethodImpl(Inline)]
    public int Start<T>(int block)
        where T : struct, ILane<T> => ((block & -Lane.Width<T>()) * Length) + (block & (Lane.Width<T>() - 1));
}
