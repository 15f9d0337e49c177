namespace Skerry.Kernels.Search;

/// <summary>
/// One round of moves: each sample goes to the cluster that would raise the score most if no other sample moved. A sample is judged as if
/// it had first been taken out of its own cluster (Hartigan and Wong 1979), without which a small cluster holds on to whatever it has.
/// </summary>
internal static class Reassignment<T, TGroup, TMemory>
    where T : struct, ISingleLane<T>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    private const int Half = SearchLayout.Tile / 2;

    /// <summary>Moves the samples whose number plus <paramref name="turn"/> is a multiple of <paramref name="spacing"/>.</summary>
    /// <returns>How many samples would gain by moving, whether it was their turn or not.</returns>
    [MethodImpl(Hot)]
    public static int Run(in SearchState<T, TGroup, TMemory> search, int clusters, bool isSphere, int spacing, int turn)
    {
        FindRivals(search, clusters);
        search.Group.Barrier();

        var at = search.At;
        var work = search.Work;
        var precision = search.Problem.Single(SearchLayout.MeanPrecision);
        var labels = work.FromWords(at.Labels);
        var counts = work.FromWords(at.Counts);
        var lengths = work.FromWords(at.Lengths);
        var sizeFactors = work.FromWords(at.SizeFactors);
        var distances = work.FromWords(at.Distances);
        var costs = work.FromWords(at.RivalCosts);
        var restless = 0;
        for (var i = search.Group.Rank; i < at.Samples; i += search.Group.Size)
        {
            // Leaving multiplies |S| by `left`. The rival's cost so far ignores that, and so is a lower bound.
            var label = labels.Integer(i);
            var count = counts.Single(label);
            var own = distances.Single(i) + lengths.Single(label);
            var leverage = (count + precision) / (count + precision - 1f);
            var left = 1f - (leverage * own);
            var cost = costs.Single(i);
            if ((cost * left < sizeFactors.Single(label)) & (1.5f < count))
            {
                var rival = work.Integer(at.Rivals + i);
                var slope = work.Single(at.Slopes + rival);
                var other = (cost - sizeFactors.Single(rival)) / slope;
                var cross = isSphere ? 0f : 0.5f * (own + other - search.Separation(label, rival));
                left = left < 1e-3f ? 1e-3f : left;
                if ((cost * left) + (slope * leverage * cross * cross) < sizeFactors.Single(label))
                {
                    restless++;
                    labels.Integer(i) = ((i + turn) & (spacing - 1)) == 0 ? rival : label;
                }
            }
        }

        return search.Group.Sum(restless);
    }

    [MethodImpl(Hot)]
    private static void FindRivals(in SearchState<T, TGroup, TMemory> search, int clusters)
    {
        var at = search.At;
        var work = search.Work;
        var slopes = work.FromWords(at.Slopes);
        var intercepts = work.FromWords(at.Intercepts);
        for (var pair = search.First; pair < at.PaddedSamples >> 1; pair += search.Stride)
        {
            var sample = (2 * (pair & -Half)) + (pair & (Half - 1));
            var points = search.Problem.FromWords(at.Tiles + at.InTile(sample));
            T firstLength = 0f;
            T secondLength = 0f;
            for (var a = 0; a < at.Dimension; a += SearchLayout.Block)
            {
                var dots = new Dots(work.FromWords(at.Whitening + (a * at.Pitch)), at.Pitch, points, Math.Min(a + 4, at.Dimension));
                firstLength += T.Fma(dots.A0, dots.A0, dots.B0 * dots.B0) + T.Fma(dots.C0, dots.C0, dots.D0 * dots.D0);
                secondLength += T.Fma(dots.A1, dots.A1, dots.B1 * dots.B1) + T.Fma(dots.C1, dots.C1, dots.D1 * dots.D1);
            }

            var first = new Choice(T.Load(ref work.Single(at.Labels + sample)));
            var second = new Choice(T.Load(ref work.Single(at.Labels + sample + Half)));
            for (var k = 0; k < clusters; k += SearchLayout.Block)
            {
                var dots = new Dots(work.FromWords(at.Discriminants + (k * at.Pitch)), at.Pitch, points, at.Dimension);
                first.Offer(k, T.Fma(-2f, dots.A0, firstLength), slopes, intercepts);
                second.Offer(k, T.Fma(-2f, dots.A1, secondLength), slopes, intercepts);
                first.Offer(k + 1, T.Fma(-2f, dots.B0, firstLength), slopes, intercepts);
                second.Offer(k + 1, T.Fma(-2f, dots.B1, secondLength), slopes, intercepts);
                first.Offer(k + 2, T.Fma(-2f, dots.C0, firstLength), slopes, intercepts);
                second.Offer(k + 2, T.Fma(-2f, dots.C1, secondLength), slopes, intercepts);
                first.Offer(k + 3, T.Fma(-2f, dots.D0, firstLength), slopes, intercepts);
                second.Offer(k + 3, T.Fma(-2f, dots.D1, secondLength), slopes, intercepts);
            }

            first.Store(at, work.FromWords(sample));
            second.Store(at, work.FromWords(sample + Half));
        }
    }

    /// <summary>The products of four rows with two lanes of points.</summary>
    private readonly struct Dots
    {
        public readonly T A0, A1, B0, B1, C0, C1, D0, D1;

        [MethodImpl(Inline)]
        public Dots(TMemory rows, int pitch, TMemory points, int length)
        {
            T a0 = 0f, a1 = 0f, b0 = 0f, b1 = 0f, c0 = 0f, c1 = 0f, d0 = 0f, d1 = 0f;
            var second = rows.FromWords(pitch);
            var third = second.FromWords(pitch);
            var fourth = third.FromWords(pitch);
            for (var e = 0; e < length; e++)
            {
                var x0 = T.Load(ref points.Single(0));
                var x1 = T.Load(ref points.Single(Half));
                T y = rows.Single(e);
                a0 = T.Fma(y, x0, a0);
                a1 = T.Fma(y, x1, a1);
                y = second.Single(e);
                b0 = T.Fma(y, x0, b0);
                b1 = T.Fma(y, x1, b1);
                y = third.Single(e);
                c0 = T.Fma(y, x0, c0);
                c1 = T.Fma(y, x1, c1);
                y = fourth.Single(e);
                d0 = T.Fma(y, x0, d0);
                d1 = T.Fma(y, x1, d1);
                points = points.FromWords(SearchLayout.Tile);
            }

            A0 = a0;
            A1 = a1;
            B0 = b0;
            B1 = b1;
            C0 = c0;
            C1 = c1;
            D0 = d0;
            D1 = d1;
        }
    }

    /// <summary>For a lane of samples, the distance from their own cluster and the cheapest other so far.</summary>
    [method: MethodImpl(Inline)]
    private struct Choice(T labels)
    {
        private readonly T label = LabelLane.Tag(labels);
        private T own = 0f;
        private T cost = float.MaxValue;
        private T rival = LabelLane.Tag(labels);

        [MethodImpl(Inline)]
        public void Offer(int cluster, T distance, TMemory slopes, TMemory intercepts)
        {
            var offered = LabelLane.Tagged<T>(cluster);
            own = T.IfEqual(label, offered, distance, own);
            var price = T.IfEqual(label, offered, float.MaxValue, T.Fma(slopes.Single(cluster), distance, intercepts.Single(cluster)));
            rival = T.IfLess(price, cost, offered, rival);
            cost = T.Min(price, cost);
        }

        [MethodImpl(Inline)]
        public readonly void Store(in SearchLayout at, TMemory work)
        {
            T.Store(own, ref work.Single(at.Distances));
            T.Store(LabelLane.Untag(rival), ref work.Single(at.Rivals));
            T.Store(cost, ref work.Single(at.RivalCosts));
        }
    }
}
