namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Steps 1 to 3. With the posterior scale of (6) as L L' and Bartlett's lower triangular B, the factor A = B L^-1 makes A'A a Wishart
/// precision, so nothing is inverted and each row of A can be worked out apart. Clusters that share a covariance draw it with the same
/// random numbers. The windows of the private methods start at a lane of clusters.
/// </summary>
internal static class GaussianParameters<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    private const int GammaPurpose = 2;
    private const int BartlettPurpose = 3;
    private const int MeanPurpose = 4;

    /// <summary>The arrays of <see cref="GaussianLayout.RowTerms"/>. After each one's rows comes a row for the cluster's total.</summary>
    private const int LogDeterminantTerms = 0, MarginalTerms = 1, SquareTerms = 2;

    /// <summary>Draws B, the weights, and the means' noise, which waits in the place of the means.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void DrawNoise(in GaussianLayout at, in ClusterShare share, in Replica<TMemory> replica)
    {
        for (var k = share.FirstCluster; k < at.Clusters; k += share.ClusterStep)
        {
            var cluster = T.Sequence(k);
            var owner = T.IfLess(cluster, at.Sharing, 0.0, cluster);
            var alpha = Alpha(at, replica, k);
            var firstRow = GaussianPosterior<T, TMemory>.CopiesCovariance(at, k) ? at.Dimension : share.FirstRow;
            DrawGammas(at, firstRow, share.RowStep, replica.State.From(k), replica.Random, owner, Degrees(at, replica, k), cluster, alpha);
            DrawNormals(at, share, firstRow, replica.State.From(k), replica.Random, owner, cluster);
        }
    }

    /// <summary>The rows of A and of A mu, and what each adds to the log densities.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void SolveRows(in GaussianLayout at, in ClusterShare share, in Replica<TMemory> replica)
    {
        for (var k = share.FirstCluster; k < at.Clusters; k += share.ClusterStep)
        {
            var state = replica.State.From(k);
            var copies = GaussianPosterior<T, TMemory>.CopiesCovariance(at, k);
            var spread = 1.0 / T.Sqrt(GaussianPosterior<T, TMemory>.MeanPrecision(at, replica.Data.From(k), state, replica.Beta));
            for (var a = share.FirstRow; a < at.Dimension; a += share.RowStep)
            {
                if (copies)
                {
                    CopyRow(at, replica.State, state, a);
                }
                else
                {
                    SolveRow(at, state.From(at.PosteriorScale), state.From(at.Factor + at.At(a, 0)), a);
                }

                PlaceOffset(at, state, spread, a);
                T.Store(Squares(at, state, a), ref state[Term(at, SquareTerms, a)]);
            }

            if (!copies)
            {
                WeighRows(at, share, state, Degrees(at, replica, k));
            }
        }
    }

    /// <summary>Adds up each cluster's rows. A shared covariance's part of log p(y, V) counts for its first cluster.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void SumRows(in GaussianLayout at, in Replica<TMemory> replica)
    {
        for (var k = replica.Team.First<T>(); k < at.Clusters; k += replica.Team.Stride<T>())
        {
            var state = replica.State.From(k);
            T logDeterminant = 0.0, covariance = 0.0, squares = 0.0;
            for (var a = 0; a < at.Dimension; a++)
            {
                logDeterminant += T.Load(ref state[Term(at, LogDeterminantTerms, a)]);
                covariance += T.Load(ref state[Term(at, MarginalTerms, a)]);
                squares += T.Load(ref state[Term(at, SquareTerms, a)]);
                PlaceMean(at, state, a);
            }

            var cluster = T.Sequence(k);
            var precision = GaussianPosterior<T, TMemory>.MeanPrecision(at, replica.Data.From(k), state, replica.Beta);
            var own = LaneMath.LogGamma(Alpha(at, replica, k)) - (0.5 * at.Dimension * LaneMath.Log(precision));
            var counted = T.IfLess(cluster, at.Sharing, T.IfEqual(cluster, 0.0, covariance, 0.0), covariance);
            T.Store(logDeterminant, ref state[at.LogDeterminants]);
            T.Store(own + counted, ref state[Term(at, MarginalTerms, at.Dimension)]);
            T.Store(squares, ref state[Term(at, SquareTerms, at.Dimension)]);
        }
    }

    /// <summary>The energy is the log likelihood; the log posterior is log p(y, V), with the parameters integrated out.</summary>
    [MethodImpl(Inline)]
    public static void Finish(in GaussianLayout at, TMemory data, TMemory state)
    {
        double energy = 0, logMarginal = data[at.PriorConstant];
        for (var k = 0; k < at.Clusters; k++)
        {
            energy += (state[at.Counts + k] * state[at.LogDeterminants + k]) - (0.5 * state[Term(at, SquareTerms, at.Dimension) + k]);
            logMarginal += state[Term(at, MarginalTerms, at.Dimension) + k];
        }

        state[Replica.Energy] = energy;
        state[Replica.LogPosterior] = logMarginal;
        state[at.HasParameters] = 1;
        state[at.HasMoments] = 1;
    }

    [MethodImpl(Inline)]
    private static int Term(in GaussianLayout at, int array, int row) => at.RowTerms + (array * at.VectorLength) + (row * at.Pitch);

    /// <summary>Of the Dirichlet posterior (8).</summary>
    [MethodImpl(Inline)]
    private static T Alpha(in GaussianLayout at, in Replica<TMemory> replica, int k) =>
        T.Load(ref replica.Data[at.Concentration + k]) + T.Load(ref replica.State[at.Counts + k]);

    /// <summary>Of the Wishart posterior (6).</summary>
    [MethodImpl(Inline)]
    private static T Degrees(in GaussianLayout at, in Replica<TMemory> replica, int k)
    {
        double pooledCount = at.Samples;
        for (var other = at.Sharing; at.Sharing > 0 && other < at.Clusters; other++)
        {
            pooledCount -= replica.State[at.Counts + other];
        }

        var count = T.IfLess(T.Sequence(k), at.Sharing, pooledCount, T.Load(ref replica.State[at.Counts + k]));
        return T.Fma(replica.Beta, count, T.Load(ref replica.Data[at.Degrees + k]));
    }

    /// <summary>Bartlett's diagonal, and last the weight.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawGammas(
        in GaussianLayout at, int firstRow, int rowStep, TMemory state, in RandomKey random, T owner, T degrees, T cluster, T alpha)
    {
        for (var a = firstRow; a <= at.Dimension; a += rowStep)
        {
            T items = cluster, shape = alpha;
            if (a < at.Dimension)
            {
                items = owner;
                shape = 0.5 * (degrees - (at.Dimension - 1 - a));
            }

            var gamma = random.Gamma(GammaPurpose, items, a, shape, out var logFactor);
            if (a < at.Dimension)
            {
                T.Store(T.Sqrt(2.0 * gamma) * LaneMath.Exp(T.Max(0.5 * logFactor, -50.0)), ref state[at.Factor + at.At(a, a)]);
            }
            else
            {
                T.Store(LaneMath.Log(gamma) + logFactor, ref state[at.LogWeights]);
            }
        }
    }

    /// <summary>Bartlett's entries below the diagonal, then the mean's noise, two at a time.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawNormals(
        in GaussianLayout at, in ClusterShare share, int firstRow, TMemory state, in RandomKey random, T owner, T cluster)
    {
        // Where there are more workers than rows, several share a row.
        var sharers = Math.Max(share.RowStep / at.Dimension, 1);
        for (var a = firstRow / sharers; a < at.Dimension; a += share.RowStep)
        {
            for (var b = 2 * (firstRow % sharers); b < a; b += 2 * sharers)
            {
                var normal = random.Normals(BartlettPurpose, owner, GaussianLayout.Entry(a, b), out var other);
                T.Store(normal, ref state[at.Factor + at.At(a, b)]);
                if (b + 1 < a)
                {
                    T.Store(other, ref state[at.Factor + at.At(a, b + 1)]);
                }
            }
        }

        for (var a = 2 * share.FirstRow; a < at.Dimension; a += 2 * share.RowStep)
        {
            T.Store(random.Normals(MeanPurpose, cluster, a, out var other), ref state[at.Means + (a * at.Pitch)]);
            T.Store(other, ref state[at.Means + ((a + 1) * at.Pitch)]);
        }
    }

    /// <summary>A row of the first cluster's A, and its term of log |A|.</summary>
    [MethodImpl(Inline)]
    private static void CopyRow(in GaussianLayout at, TMemory first, TMemory state, int a)
    {
        for (int b = 0, entry = at.Factor + at.At(a, 0); b <= a; b++, entry += 2 * at.Pitch)
        {
            T.Store(first[entry], ref state[entry]);
        }

        T.Store(first[Term(at, LogDeterminantTerms, a)], ref state[Term(at, LogDeterminantTerms, a)]);
    }

    /// <summary>Turns a row of B into that of A, by solving A L = B.</summary>
    [MethodImpl(Inline)]
    private static void SolveRow(in GaussianLayout at, TMemory lower, TMemory row, int a)
    {
        var step = 2 * at.Pitch;
        for (var b = a; b >= 0; b--)
        {
            var pivotRow = lower.From(at.At(b, 0));
            var solved = T.Load(ref row[b * step]) * T.Load(ref pivotRow[b * step]);
            T.Store(solved, ref row[b * step]);
            for (int c = 0, end = b * step; c < end; c += step)
            {
                T.Store(T.Fma(-solved, T.Load(ref pivotRow[c]), T.Load(ref row[c])), ref row[c]);
            }
        }
    }

    /// <summary>(7) as A mu = A m + noise / sqrt(tau + n).</summary>
    [MethodImpl(Inline)]
    private static void PlaceOffset(in GaussianLayout at, TMemory state, T spread, int a)
    {
        var offset = T.Fma(spread, T.Load(ref state[at.Means + (a * at.Pitch)]), RowTimes(at, state, a, at.PosteriorMean, a + 1));
        T.Store(offset, ref state[at.Offsets + (a * at.Pitch)]);
    }

    /// <summary>One step of the forward substitution that gives mu from A mu.</summary>
    [MethodImpl(Inline)]
    private static void PlaceMean(in GaussianLayout at, TMemory state, int a)
    {
        var rest = T.Load(ref state[at.Offsets + (a * at.Pitch)]) - RowTimes(at, state, a, at.Means, a);
        T.Store(rest / T.Load(ref state[at.Factor + at.At(a, a)]), ref state[at.Means + (a * at.Pitch)]);
    }

    /// <summary>The first entries of a row of A times those of a vector.</summary>
    [MethodImpl(Inline)]
    private static T RowTimes(in GaussianLayout at, TMemory state, int a, int vector, int count)
    {
        TMemory row = state.From(at.Factor + at.At(a, 0)), values = state.From(vector);
        T sum = 0.0;
        for (int c = 0, step = at.Pitch, end = count * step; c < end; c += step)
        {
            sum = T.Fma(T.Load(ref row[2 * c]), T.Load(ref values[c]), sum);
        }

        return sum;
    }

    /// <summary>The sum over a cluster's samples of the square of one row of A x - A mu, from their moments.</summary>
    [MethodImpl(Inline)]
    private static T Squares(in GaussianLayout at, TMemory state, int a)
    {
        var row = state.From(at.Factor + at.At(a, 0));
        var offset = T.Load(ref state[at.Offsets + (a * at.Pitch)]);
        var squares = T.Load(ref state[at.Counts]) * offset * offset;
        for (var b = 0; b <= a; b++)
        {
            var products = state.From(at.Products + at.At(b, 0));
            var entry = T.Load(ref row[2 * b * at.Pitch]);
            var earlier = GaussianPosterior<T, TMemory>.Dot(at, row, products, b);
            var cross = T.Fma(-offset, T.Load(ref state[at.Sums + (b * at.Pitch)]), earlier);
            squares = T.Fma(entry, T.Fma(entry, T.Load(ref products[2 * b * at.Pitch]), cross + cross), squares);
        }

        return squares;
    }

    /// <summary>What each row adds to log |A|, and to the part of log p(y, V) that comes from the covariance.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void WeighRows(in GaussianLayout at, in ClusterShare share, TMemory state, T degrees)
    {
        for (var a = share.FirstRow; a < at.Dimension; a += share.RowStep)
        {
            T.Store(LaneMath.Log(T.Load(ref state[at.Factor + at.At(a, a)])), ref state[Term(at, LogDeterminantTerms, a)]);
            var logPivot = LaneMath.Log(T.Load(ref state[at.PosteriorScale + at.At(a, a)]));
            T.Store(T.Fma(degrees, logPivot, LaneMath.LogGamma(0.5 * (degrees - a))), ref state[Term(at, MarginalTerms, a)]);
        }
    }
}
