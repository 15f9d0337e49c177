namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Steps 1 to 3, for a lane of clusters at once. With the posterior scale of (6) as L L' and Bartlett's lower triangular B, the factor
/// A = B L^-1 makes A'A a Wishart precision, so nothing is inverted. Clusters that share a covariance draw it with the same random numbers.
/// </summary>
internal static class GaussianParameters<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    private const int GammaPurpose = 2;
    private const int BartlettPurpose = 3;
    private const int MeanPurpose = 4;

    /// <summary>A pivot is at least this share of the prior's variance; rounding alone could take it lower.</summary>
    private const double SmallestPivot = 1e-14;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Draw(in GaussianLayout at, in Replica<TMemory> replica)
    {
        var pooledCount = 0.0;
        for (var k = 0; k < at.Sharing; k++)
        {
            pooledCount += replica.State[at.Counts + k];
        }

        for (var k = replica.Team.First<T>(); k < at.Clusters; k += replica.Team.Stride<T>())
        {
            var data = replica.Data.From(k);
            var state = replica.State.From(k);
            var cluster = T.Sequence(k);
            var group = T.IfLess(cluster, at.Sharing, 0.0, cluster);
            var count = T.Load(ref state[at.Counts]);
            var alpha = T.Load(ref data[at.Concentration]) + count;
            var degrees = T.Fma(replica.Beta, T.IfLess(cluster, at.Sharing, pooledCount, count), T.Load(ref data[at.Degrees]));
            var precision = T.Fma(replica.Beta, count, T.Load(ref data[at.MeanPrecision]));

            DrawGammas(at, state, replica.Random, group, degrees, cluster, alpha);
            DrawNormals(at, state, replica.Random, group, cluster);
            Cholesky(at, data, state.From(at.PosteriorScale));
            SolveFactor(at, state.From(at.PosteriorScale), state.From(at.Factor));
            PlaceMean(at, state, 1.0 / T.Sqrt(precision));
            Weigh(at, state, alpha, degrees, precision, T.IfEqual(group, cluster, 1.0, 0.0));
            T.Store(Energy(at, state, count), ref state[at.Energies]);
        }
    }

    /// <summary>Bartlett's diagonal, and last the weight of (8).</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawGammas(in GaussianLayout at, TMemory state, in RandomKey random, T group, T degrees, T cluster, T alpha)
    {
        for (var a = 0; a <= at.Dimension; a++)
        {
            var items = cluster;
            var shape = alpha;
            if (a < at.Dimension)
            {
                items = group;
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

    /// <summary>Bartlett's entries below the diagonal, then the mean's noise, which waits in the place of the mean.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawNormals(in GaussianLayout at, TMemory state, in RandomKey random, T group, T cluster)
    {
        for (var a = 1; a < at.Dimension; a++)
        {
            for (var b = 0; b < a; b += 2)
            {
                var normal = random.Normals(BartlettPurpose, group, GaussianLayout.Entry(a, b), out var other);
                T.Store(normal, ref state[at.Factor + at.At(a, b)]);
                if (b + 1 < a)
                {
                    T.Store(other, ref state[at.Factor + at.At(a, b + 1)]);
                }
            }
        }

        for (var a = 0; a < at.Dimension; a += 2)
        {
            T.Store(random.Normals(MeanPurpose, cluster, a, out var other), ref state[at.Means + (a * at.Pitch)]);
            T.Store(other, ref state[at.Means + ((a + 1) * at.Pitch)]);
        }
    }

    /// <summary>In place, leaving the reciprocals on the diagonal.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Cholesky(in GaussianLayout at, TMemory data, TMemory scale)
    {
        for (var a = 0; a < at.Dimension; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                var rest = T.Load(ref scale[at.At(a, b)]) - Dot(scale.From(at.At(a, 0)), scale.From(at.At(b, 0)), b, 2 * at.Pitch);
                T.Store(b < a ? rest * T.Load(ref scale[at.At(b, b)])
                    : 1.0 / T.Sqrt(T.Max(rest, SmallestPivot * T.Load(ref data[at.PriorScale + at.At(a, a)]))), ref scale[at.At(a, b)]);
            }
        }
    }

    /// <summary>Turns B into A, by solving A L = B a row at a time.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void SolveFactor(in GaussianLayout at, TMemory lower, TMemory factor)
    {
        for (var a = 0; a < at.Dimension; a++)
        {
            for (var b = a; b >= 0; b--)
            {
                var row = factor.From(at.At(a, 0));
                var pivotRow = lower.From(at.At(b, 0));
                var step = 2 * at.Pitch;
                var solved = T.Load(ref factor[at.At(a, b)]) * T.Load(ref lower[at.At(b, b)]);
                T.Store(solved, ref row[b * step]);
                for (int c = 0, end = b * step; c < end; c += step)
                {
                    T.Store(T.Fma(-solved, T.Load(ref pivotRow[c]), T.Load(ref row[c])), ref row[c]);
                }
            }
        }
    }

    /// <summary>(7) as A mu = A m + noise / sqrt(tau + n), and mu by forward substitution.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void PlaceMean(in GaussianLayout at, TMemory state, T spread)
    {
        for (var a = 0; a < at.Dimension; a++)
        {
            var offset = spread * T.Load(ref state[at.Means + (a * at.Pitch)]);
            T known = 0.0;
            T entry = 0.0;
            for (var b = 0; b <= a; b++)
            {
                entry = T.Load(ref state[at.Factor + at.At(a, b)]);
                offset = T.Fma(entry, T.Load(ref state[at.PosteriorMean + (b * at.Pitch)]), offset);
                known = b < a ? T.Fma(entry, T.Load(ref state[at.Means + (b * at.Pitch)]), known) : known;
            }

            T.Store(offset, ref state[at.Offsets + (a * at.Pitch)]);
            T.Store((offset - known) / entry, ref state[at.Means + (a * at.Pitch)]);
        }
    }

    /// <summary>
    /// log |A|, and the part of log p(y, V) that depends on the allocation. A shared covariance counts for its first cluster.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Weigh(in GaussianLayout at, TMemory state, T alpha, T degrees, T precision, T ownsCovariance)
    {
        T logDeterminant = 0.0, covariance = 0.0;
        for (var a = 0; a < at.Dimension; a++)
        {
            logDeterminant += LaneMath.Log(T.Load(ref state[at.Factor + at.At(a, a)]));
            var logPivot = LaneMath.Log(T.Load(ref state[at.PosteriorScale + at.At(a, a)]));
            covariance += T.Fma(degrees, logPivot, LaneMath.LogGamma(0.5 * (degrees - a)));
        }

        T.Store(logDeterminant, ref state[at.LogDeterminants]);
        var own = LaneMath.LogGamma(alpha) - (0.5 * at.Dimension * LaneMath.Log(precision));
        T.Store(T.Fma(ownsCovariance, covariance, own), ref state[at.LogMarginals]);
    }

    /// <summary>The log likelihood of a cluster's samples, n log |A| - sum |A x - A mu|^2 / 2, from their sums.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static T Energy(in GaussianLayout at, TMemory state, T count)
    {
        T squares = 0.0;
        for (var row = 0; row < at.Dimension; row++)
        {
            var offset = T.Load(ref state[at.Offsets + (row * at.Pitch)]);
            squares = T.Fma(count * offset, offset, squares);
            for (var a = 0; a <= row; a++)
            {
                var entry = T.Load(ref state[at.Factor + at.At(row, a)]);
                var cross = T.Fma(-offset, T.Load(ref state[at.Sums + (a * at.Pitch)]),
                    Dot(state.From(at.Factor + at.At(row, 0)), state.From(at.Products + at.At(a, 0)), a, 2 * at.Pitch));
                squares = T.Fma(entry, T.Fma(entry, T.Load(ref state[at.Products + at.At(a, a)]), cross + cross), squares);
            }
        }

        return T.Fma(count, T.Load(ref state[at.LogDeterminants]), -0.5 * squares);
    }

    /// <summary>Of the first entries of two rows.</summary>
    [MethodImpl(Inline)]
    private static T Dot(TMemory x, TMemory y, int count, int step)
    {
        T sum = 0.0;
        for (int c = 0, end = count * step; c < end; c += step)
        {
            sum = T.Fma(T.Load(ref x[c]), T.Load(ref y[c]), sum);
        }

        return sum;
    }
}
