namespace Skerry.Kernels.Search;

/// <summary>
/// The integrated classification likelihood of a partition (Biernacki, Celeux and Govaert 2000), for normal clusters with one covariance,
/// up to a term that is the same for every partition of the points:
/// log K! + log p(sizes) + (d / 2) sum of log(tau / (tau + n_k)) - ((nu + n) / 2) log |S|, where S is the posterior scale matrix.
/// </summary>
internal static class PartitionScore<T, TGroup, TMemory>
    where T : struct, ISingleLane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>So large that no partition with an empty cluster can win.</summary>
    private const double EmptyPenalty = 1e9;

    /// <summary>Scores the labels, and leaves all that a round of moves needs.</summary>
    /// <param name="search">The search.</param>
    /// <param name="clusters">How many the labels have.</param>
    /// <param name="isSphere">Whether to take a sphere for S, which makes the moves those of k-means.</param>
    [MethodImpl(Hot)]
    public static double Of(in SearchState<T, TGroup, TMemory> search, int clusters, bool isSphere)
    {
        var at = search.At;
        var work = search.Work;
        Tally(search, clusters);
        search.Combine(work.FromWords(at.Scale), at.Dimension, work.FromWords(at.Means), 1, at.Pitch, work.FromWords(at.Sums), clusters);
        FormScale(search, isSphere);
        var logDeterminant = Factorize(search);
        var whitening = work.FromWords(at.Whitening);
        search.Combine(work.FromWords(at.Scale), at.Dimension, whitening, 1, at.Pitch, whitening, at.Dimension);
        search.Combine(
            work.FromWords(at.Discriminants), clusters, work.FromWords(at.Means), at.Pitch, 1, work.FromWords(at.Scale), at.Dimension);

        double degrees = search.Problem.Single(SearchLayout.Degrees) + at.Samples;
        double concentration = search.Problem.Single(SearchLayout.Concentration);
        var sizes = WeighSizes(search, clusters, degrees);
        var total = clusters * concentration;
        return sizes + LaneMath.LogGamma(clusters + 1.0) + LaneMath.LogGamma(total) - LaneMath.LogGamma(total + at.Samples)
            - (clusters * LaneMath.LogGamma(concentration)) - (0.5 * degrees * logDeterminant);
    }

    /// <summary>
    /// Each cluster's count, sum and posterior mean. A worker owns some dimensions, so the sums run in the samples' order.
    /// </summary>
    [MethodImpl(Hot)]
    private static void Tally(in SearchState<T, TGroup, TMemory> search, int clusters)
    {
        var at = search.At;
        var group = search.Group;
        var pitch = at.Pitch;
        var sums = search.Work.FromWords(at.Sums);
        var counts = search.Work.FromWords(at.Counts);
        var labels = search.Work.FromWords(at.Labels);

        // The lengths are not needed yet, so their room holds the counts as ints.
        var tallies = search.Work.FromWords(at.Lengths);
        group.Barrier();
        for (var e = search.First; e < at.Room * pitch; e += search.Stride)
        {
            T.Store(0f, ref sums.Single(e));
        }

        for (var k = group.Rank; k < at.Room; k += group.Size)
        {
            tallies.Integer(k) = 0;
        }

        group.Barrier();
        var point = search.Problem.FromWords(at.Points);
        var first = search.First;
        var stride = search.Stride;
        for (var i = 0; i < at.Samples; i++)
        {
            var label = labels.Integer(i);
            var sum = sums.FromWords(label * pitch);
            for (var e = first; e < pitch; e += stride)
            {
                T.Store(T.Load(ref sum.Single(e)) + T.Load(ref point.Single(e)), ref sum.Single(e));
            }

            if (group.Rank == 0)
            {
                tallies.Integer(label)++;
            }

            point = point.FromWords(pitch);
        }

        group.Barrier();
        var precision = search.Problem.Single(SearchLayout.MeanPrecision);
        var means = search.Work.FromWords(at.Means);
        for (var k = 0; k < ((clusters + SearchLayout.Block - 1) & -SearchLayout.Block); k++)
        {
            T share = 1f / (tallies.Integer(k) + precision);
            for (var e = (k * pitch) + first; e < (k + 1) * pitch; e += stride)
            {
                T.Store(T.Load(ref sums.Single(e)) * share, ref means.Single(e));
            }
        }

        for (var k = group.Rank; k < at.Room; k += group.Size)
        {
            counts.Single(k) = tallies.Integer(k);
        }

        group.Barrier();
    }

    /// <summary>From the scatter between clusters to S: the prior's scale and the scatter within them. The whitening starts as I.</summary>
    [MethodImpl(Hot)]
    private static void FormScale(in SearchState<T, TGroup, TMemory> search, bool isSphere)
    {
        var at = search.At;
        var group = search.Group;
        var scale = search.Work.FromWords(at.Scale);
        var scatter = search.Work.FromWords(at.Scatter);
        var whitening = search.Work.FromWords(at.Whitening);
        var prior = search.Problem.FromWords(SearchLayout.PriorScale);
        var diagonal = 0f;
        for (var a = group.Rank; a < at.Dimension; a += group.Size)
        {
            diagonal += prior.Single(a) + scatter.Single((a * at.Pitch) + a) - scale.Single((a * at.Pitch) + a);
        }

        var sphere = group.Sum(diagonal) / at.Dimension;
        group.Barrier();
        for (var a = 0; a < at.Dimension; a++)
        {
            for (var b = search.First; b < at.Pitch; b += search.Stride)
            {
                var e = (a * at.Pitch) + b;
                var identity = T.IfEqual(T.Sequence(b), (float)a, 1f, 0f);
                var within = T.Fma(identity, prior.Single(a), T.Load(ref scatter.Single(e)) - T.Load(ref scale.Single(e)));
                T.Store(isSphere ? identity * sphere : within, ref scale.Single(e));
                T.Store(identity, ref whitening.Single(e));
            }
        }

        group.Barrier();
    }

    /// <summary>Gaussian elimination on S and I together, which leaves the inverse of S's Cholesky factor. Returns log |S|.</summary>
    [MethodImpl(Hot)]
    private static double Factorize(in SearchState<T, TGroup, TMemory> search)
    {
        var at = search.At;
        var group = search.Group;
        var pitch = at.Pitch;
        var scale = search.Work.FromWords(at.Scale);
        var whitening = search.Work.FromWords(at.Whitening);
        var prior = search.Problem.FromWords(SearchLayout.PriorScale);
        var width = SingleLane.Width<T>();
        var across = Math.Min(group.Size, SingleLane.Widest);
        var firstRow = group.Rank / across;
        var rowStep = group.Size / across;
        var firstColumn = (group.Rank & (across - 1)) * width;
        for (var j = 0; j < at.Dimension - 1; j++)
        {
            var reciprocal = -1f / Pivot(scale, prior, j, pitch);
            for (var a = j + 1 + firstRow; a < at.Dimension; a += rowStep)
            {
                // The pivot's row stands in for its column, which is being overwritten.
                T multiple = scale.Single((j * pitch) + a) * reciprocal;
                for (var b = firstColumn; b < pitch; b += across * width)
                {
                    AddRow(scale, (a * pitch) + b, (j * pitch) + b, multiple);
                    AddRow(whitening, (a * pitch) + b, (j * pitch) + b, multiple);
                }
            }

            group.Barrier();
        }

        var logDeterminant = 0.0;
        for (var a = group.Rank; a < at.Dimension; a += group.Size)
        {
            var pivot = Pivot(scale, prior, a, pitch);
            logDeterminant += LaneMath.Log((double)pivot);
            T unit = 1f / MathF.Sqrt(pivot);
            for (var e = a * pitch; e < (a + 1) * pitch; e += width)
            {
                T.Store(T.Load(ref whitening.Single(e)) * unit, ref whitening.Single(e));
            }
        }

        group.Barrier();
        return group.Sum(logDeterminant);
    }

    /// <summary>The prior alone puts a floor under every pivot, which rounding might otherwise break through.</summary>
    [MethodImpl(Inline)]
    private static float Pivot(TMemory scale, TMemory prior, int a, int pitch) =>
        SingleScalar.Max(scale.Single((a * pitch) + a), 1e-3f * prior.Single(a)).Value;

    [MethodImpl(Inline)]
    private static void AddRow(TMemory matrix, int to, int from, T multiple) =>
        T.Store(T.Fma(multiple, T.Load(ref matrix.Single(from)), T.Load(ref matrix.Single(to))), ref matrix.Single(to));

    /// <summary>
    /// The terms that depend on the sizes. Joining cluster k multiplies |S| by 1 + f (x - m)' S^-1 (x - m), with f = (tau + n_k) /
    /// (tau + n_k + 1). With the sizes' terms raised to the power -2 / (nu + n), that cost is linear in x' S^-1 x - 2 m' S^-1 x.
    /// </summary>
    [MethodImpl(Hot)]
    private static double WeighSizes(in SearchState<T, TGroup, TMemory> search, int clusters, double degrees)
    {
        var at = search.At;
        var work = search.Work;
        double precision = search.Problem.Single(SearchLayout.MeanPrecision);
        double concentration = search.Problem.Single(SearchLayout.Concentration);
        var halfDimension = 0.5 * at.Dimension;
        var sum = 0.0;
        for (var k = search.Group.Rank; k < clusters; k += search.Group.Size)
        {
            double count = work.Single(at.Counts + k);
            sum += LaneMath.LogGamma(concentration + count) + (halfDimension * LaneMath.Log(precision / (precision + count)));
            sum -= count < 0.5 ? EmptyPenalty : 0.0;

            T products = 0f;
            for (var e = k * at.Pitch; e < (k + 1) * at.Pitch; e += SingleLane.Width<T>())
            {
                products = T.Fma(T.Load(ref work.Single(at.Means + e)), T.Load(ref work.Single(at.Discriminants + e)), products);
            }

            var length = T.Sum(products);
            var pull = (precision + count) / (precision + count + 1);
            var sizeFactor = LaneMath.Exp(-2 / degrees * (LaneMath.Log(concentration + count) + (halfDimension * LaneMath.Log(pull))));
            work.Single(at.Lengths + k) = length;
            work.Single(at.SizeFactors + k) = (float)sizeFactor;
            work.Single(at.Slopes + k) = (float)(sizeFactor * pull);
            work.Single(at.Intercepts + k) = (float)(sizeFactor * (1 + (pull * length)));
        }

        for (var k = clusters + search.Group.Rank; k < at.Room; k += search.Group.Size)
        {
            work.Single(at.Slopes + k) = 0f;
            work.Single(at.Intercepts + k) = float.MaxValue;
        }

        search.Group.Barrier();
        return search.Group.Sum(sum);
    }
}
