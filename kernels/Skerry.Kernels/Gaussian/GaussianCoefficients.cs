namespace Skerry.Kernels.Gaussian;

/// <summary>
/// The parameters in single precision, as the screen reads them. A sample's cost in a cluster is minus the log to base 2 of its weight in
/// (9), up to a term that all clusters have. With a shared covariance |A x|^2 is such a term, which leaves a cost that is linear in x.
/// </summary>
/// <remarks>
/// The words are: two that bound the rounding; the linear costs; then a quadratic form for each other cluster. Where there are both kinds,
/// a last form is the shared |A x|^2, which the quadratic costs must lose too. Affine functions of x stand in interleaved pairs, the
/// constants first. Words that are never written must be zero.
/// </remarks>
internal static class GaussianCoefficients
{
    /// <summary>No cost is further from the truth than the first of these words plus the second times |x|^2.</summary>
    public const int FixedError = 0, ErrorPerSquare = 1;

    public const int FirstLinear = 2;

    private const double Log2E = 1.4426950408889634;

    /// <summary>The largest relative error of one operation on floats.</summary>
    private const double Rounding = 1.0 / (1 << 24);

    /// <summary>In doubles.</summary>
    public static long Length(in GaussianLayout at) => (FirstForm(at) + ((at.Clusters - at.Sharing + 1L) * FormLength(at))) / 2;

    /// <summary>A cluster's constant. Its slopes follow, at every second word.</summary>
    [MethodImpl(Inline)]
    public static int Linear(in GaussianLayout at, int k) => FirstLinear + ((k & ~1) * (at.Dimension + 1)) + (k & 1);

    [MethodImpl(Inline)]
    public static int FirstForm(in GaussianLayout at) => FirstLinear + ((at.Sharing + 1 & ~1) * (at.Dimension + 1));

    /// <summary>
    /// A form is its level, a spare word, and the rows of A x - A mu. With an odd number of rows, a row of zeros comes first.
    /// </summary>
    [MethodImpl(Inline)]
    public static int FormLength(in GaussianLayout at) => RowPair(at.Dimension + 1 >> 1, at.Dimension & 1);

    [MethodImpl(Inline)]
    public static bool HasBothKinds(in GaussianLayout at) => at.Sharing > 0 && at.Sharing < at.Clusters;

    /// <summary>
    /// An affine function of d floats, with rounded coefficients, errs by at most gamma = (d + 6) roundings of the sum of its terms' sizes,
    /// two later subtractions included (Higham 2002, section 3.1). Cauchy's inequality turns those sums into the bounds below.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Write<TGroup, TMemory>(in GaussianLayout at, TGroup group, TMemory state, double beta, TMemory words)
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        double fixedSize = 0, sizePerSquare = 0;
        var functions = at.Clusters + (HasBothKinds(at) ? 1 : 0);
        var share = new ClusterShare(group.Rank, group.Size, functions, laneWidth: 1);
        for (var k = share.FirstCluster; k < functions; k += share.ClusterStep)
        {
            double ownFixed, ownPerSquare;
            if (k < at.Sharing)
            {
                var own = words.FromWords(Linear(at, k));
                ownFixed = WriteLinear(at, share, state.From(k), beta, own, out ownPerSquare);
            }
            else
            {
                var own = words.FromWords(FirstForm(at) + ((k - at.Sharing) * FormLength(at)));
                var isCluster = k < at.Clusters;
                ownFixed = WriteForm(at, share, state.From(isCluster ? k : 0), beta, isCluster ? 1.0 : 0.0, own, out ownPerSquare);
            }

            fixedSize = ownFixed > fixedSize ? ownFixed : fixedSize;
            sizePerSquare = ownPerSquare > sizePerSquare ? ownPerSquare : sizePerSquare;
        }

        var gamma = (at.Dimension + 6) * (HasBothKinds(at) ? 3 * Rounding : Rounding);
        fixedSize = group.Max(fixedSize);
        sizePerSquare = group.Max(sizePerSquare);
        if (group.Rank == 0)
        {
            words.Single(FixedError) = Bounded(gamma * fixedSize);
            words.Single(ErrorPerSquare) = Bounded(gamma * sizePerSquare);
        }
    }

    /// <summary>Where a pair of rows starts in a form. Pair j has 2 j + 2 columns, or one fewer after a row of zeros.</summary>
    [MethodImpl(Inline)]
    private static int RowPair(int pair, int zeroRows) => 2 + (2 * pair * (pair + 2 - zeroRows));

    /// <summary>Large enough that an incomplete sample's length tells, and small enough that no product with it overflows.</summary>
    [MethodImpl(Inline)]
    private static float Bounded(double error) => (float)(error < 1e-9 ? 1e-9 : error < 1e15 ? error : 1e15);

    /// <summary>How many workers share a cluster's rows. A sum over all rows is at most so many times the largest worker's.</summary>
    [MethodImpl(Inline)]
    private static int Sharers(in GaussianLayout at, in ClusterShare share) => Math.Min(share.RowStep, at.Dimension);

    [MethodImpl(Inline)]
    private static double Level<TMemory>(in GaussianLayout at, TMemory cluster, double beta)
        where TMemory : struct, IMemory<TMemory> => -Log2E * (cluster[at.LogWeights] + (beta * cluster[at.LogDeterminants]));

    /// <summary>The cost c + w'x, with w a multiple of A'(A mu). The sizes come from |w||x| &lt;= |w| (d + |x|^2) / (2 sqrt d).</summary>
    [MethodImpl(Inline)]
    private static double WriteLinear<TMemory>(
        in GaussianLayout at, in ClusterShare share, TMemory cluster, double beta, TMemory words, out double perSquare)
        where TMemory : struct, IMemory<TMemory>
    {
        var slopeSquares = 0.0;
        for (var b = share.FirstRow; b < at.Dimension; b += share.RowStep)
        {
            var slope = 0.0;
            for (var a = b; a < at.Dimension; a++)
            {
                slope += cluster[at.Factor + at.At(a, b)] * cluster[at.Offsets + (a * at.Pitch)];
            }

            slope *= -Log2E * beta;
            words.Single(2 * (b + 1)) = (float)slope;
            slopeSquares += Sharers(at, share) * slope * slope;
        }

        var constant = Level(at, cluster, beta);
        for (var a = 0; a < at.Dimension; a++)
        {
            var offset = cluster[at.Offsets + (a * at.Pitch)];
            constant += 0.5 * Log2E * beta * offset * offset;
        }

        if (share.FirstRow == 0)
        {
            words.Single(0) = (float)constant;
        }

        perSquare = 0.5 * Math.Sqrt(slopeSquares / at.Dimension);
        return Math.Abs(constant) + (perSquare * at.Dimension);
    }

    /// <summary>
    /// The cost level + |B x - o|^2, with B and o multiples of A and A mu. With R^2 = 2 |B|^2 |x|^2 + 2 |o|^2, the rows' errors add
    /// 2 gamma R^2 to it and the sum of squares gamma (R^2 + |level|); a fourth R^2 covers the products of errors.
    /// </summary>
    [MethodImpl(Inline)]
    private static double WriteForm<TMemory>(
        in GaussianLayout at, in ClusterShare share, TMemory cluster, double beta, double meanShare, TMemory words, out double perSquare)
        where TMemory : struct, IMemory<TMemory>
    {
        var zeroRows = at.Dimension & 1;
        var scale = Math.Sqrt(0.5 * Log2E * beta);
        double offsetSquares = 0, factorSquares = 0;
        for (var a = share.FirstRow; a < at.Dimension; a += share.RowStep)
        {
            var row = words.FromWords(RowPair(a + zeroRows >> 1, zeroRows) + (a + zeroRows & 1));
            var offset = -scale * meanShare * cluster[at.Offsets + (a * at.Pitch)];
            row.Single(0) = (float)offset;
            offsetSquares += offset * offset;
            var entries = cluster.From(at.Factor + at.At(a, 0));
            for (var b = 0; b <= a; b++)
            {
                var entry = scale * entries[2 * b * at.Pitch];
                row.Single(2 * (b + 1)) = (float)entry;
                factorSquares += entry * entry;
            }
        }

        var level = meanShare * Level(at, cluster, beta);
        if (share.FirstRow == 0)
        {
            words.Single(0) = (float)level;
        }

        perSquare = 8 * Sharers(at, share) * factorSquares;
        return Math.Abs(level) + (8 * Sharers(at, share) * offsetSquares);
    }
}
