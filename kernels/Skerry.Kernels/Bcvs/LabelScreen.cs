namespace Skerry.Kernels.Bcvs;

/// <summary>
/// Finds, in single precision, the samples that are sure to stay in their clusters. It bounds the odds of leaving from above, so its
/// rounding can cost time but never changes a draw. Lanes and workers run across samples, whose factors are a tile in shared memory.
/// </summary>
/// <remarks>
/// A leverage is h = |y|^2 with y = sqrt(D) U z. Rounding moves y by at most d = (size + 3) 2^-24 |z| sqrt(trace A^-1), and A^-1 is no
/// larger than the prior's inverse. Since 2 |y| d is at most e |y|^2 + d^2 / e, h is known to within e h + (1 + 1 / e) d^2.
/// Both 1 + h and a member's 1 - h are lowered by that much, which favours every cluster but the sample's own.
/// </remarks>
internal static class LabelScreen<T, TSingle, TGroup, TMemory>
    where T : struct, ILane<T>
    where TSingle : struct, ISingleLane<TSingle>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Twice e, of which the second half covers the rounding of the sum of squares and of the logs.</summary>
    private const float RelativeSlack = 1f / 512;

    /// <summary>Covers the rounding of 1 + h.</summary>
    private const float AbsoluteSlack = 1f / (1 << 20);

    private const float LogZero = -1e30f;

    /// <summary>The slack of a leverage, over |z|^2.</summary>
    [MethodImpl(Inline)]
    public static float SlackOf(in BcvsLayout at, int size)
    {
        var rounding = (size + 3.0) / (1 << 24);
        return (float)((1 + (2 / RelativeSlack)) * rounding * rounding * ((1 / at.MeanPrecision) + ((size - 1) / at.Scale)));
    }

    /// <summary>Copies the factors of the lane that holds a cluster.</summary>
    [MethodImpl(Inline)]
    public static void CopyFactor(in BcvsLayout at, TMemory state, TGroup group, int cluster, int size)
    {
        var start = (cluster & -Lane.Width<T>()) * at.Block.Length;
        var doubles = state.From(at.Blocks + start);
        var singles = state.From(at.SingleBlocks).FromWords(start);
        var width = SingleLane.Width<TSingle>();
        for (int cell = group.Rank * width, end = BlockLayout.Cell(size, 0) * Lane.Width<T>(); cell < end; cell += group.Size * width)
        {
            TSingle.Store(TSingle.LoadDoubles(ref doubles[cell]), ref singles.Single(cell));
        }
    }

    /// <summary>Copies a cluster's fields, for logs to base 2.</summary>
    [MethodImpl(Inline)]
    public static void CopyFields(
        in BcvsLayout at, TMemory state, int cluster, double join, double joinSlope, double stay, double staySlope)
    {
        var fields = state.From(at.SingleFields + (2 * cluster));
        fields.Single(Field.Join) = join < LogZero ? LogZero : (float)join * SingleMath.Log2E;
        fields.Single(Field.JoinSlope) = (float)joinSlope;
        fields.Single(Field.Stay) = (float)stay * SingleMath.Log2E;
        fields.Single(Field.StaySlope) = (float)staySlope;
    }

    /// <summary>The first sample of the tile from <paramref name="start"/> that may move, or else one at or past the tile's end.</summary>
    [MethodImpl(Inline)]
    public static int FirstSuspect(in BcvsLayout at, in Replica<TMemory> replica, TGroup group, in Extent extent, int start, float slack)
    {
        var width = SingleLane.Width<TSingle>();
        var first = start + (group.Rank * width);
        var suspect = int.MaxValue;
        if (first < at.Samples)
        {
            var doubts = ~Stays(at, replica, replica.Shared.FromWords(group.Rank * width), extent, first, slack) & ((1 << width) - 1);
            suspect = doubts == 0 ? suspect : first + LowestBit(doubts);
        }

        return group.ArgMax(suspect == int.MaxValue ? 0.0 : 1.0, suspect, out _);
    }

    /// <summary>A bit for each sample of a lane whose uniform lies beyond the chance of leaving.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static int Stays(in BcvsLayout at, in Replica<TMemory> replica, TMemory tile, in Extent extent, int first, float slack)
    {
        var state = replica.State;
        var size = extent.Informative;
        var pitch = at.TileStride;
        var columns = at.ColumnsOf(replica).From(first);
        var list = state.From(at.Informative);
        TSingle length = 0f;
        for (int r = 0, stride = at.ColumnStride; r < size; r++)
        {
            var z = TSingle.LoadDoubles(ref columns[list.Integer(r) * stride]);
            TSingle.Store(z, ref tile.Single(r * pitch));
            length = TSingle.Fma(z, z, length);
        }

        var lowered = TSingle.Fma(length, -slack, 1 - AbsoluteSlack);
        var labels = TSingle.LoadDoubles(ref state[at.Labels + first]);
        var fields = state.From(at.SingleFields);
        var singles = state.From(at.SingleBlocks);
        var reach = extent.Reach;
        TSingle own = 0f;
        TSingle best = LogZero;
        TSingle runnerUp = LogZero;
        for (var j = 0; j < reach; j += 2)
        {
            var second = j + 1 < reach ? j + 1 : j;
            Leverages(singles.FromWords(at.Block.Start<T>(j)), singles.FromWords(at.Block.Start<T>(second)), tile, pitch, size,
                out var firstLeverage, out var secondLeverage);
            Rank(fields, j, labels, firstLeverage, lowered, ref own, ref best, ref runnerUp);
            if (second > j)
            {
                Rank(fields, second, labels, secondLeverage, lowered, ref own, ref best, ref runnerUp);
            }
        }

        // Of the other clusters, none but the best outweighs the runner-up.
        var odds = Exp2Above(best - own);
        if (reach > 2)
        {
            odds = TSingle.Fma(Exp2Above(runnerUp - own), reach - 2f, odds);
        }

        var uniform = TSingle.LoadDoubles(ref state[at.Uniforms + first]);
        return TSingle.LessMask(odds, TSingle.Fma(uniform, odds, uniform));
    }

    /// <summary>Two clusters and two rows at a time share each load of the tile. An odd row out is that of the ones.</summary>
    [MethodImpl(Inline)]
    private static void Leverages(TMemory one, TMemory other, TMemory tile, int pitch, int size, out TSingle ofOne, out TSingle ofOther)
    {
        var width = Lane.Width<T>();
        var odd = size & 1;
        TSingle oneSum = odd == 1 ? one.Single(0) : 0f;
        TSingle otherSum = odd == 1 ? other.Single(0) : 0f;
        var upper = odd * width;
        for (var r = odd; r < size; r += 2)
        {
            var lower = upper + ((r + 1) * width);
            var next = TSingle.Load(ref tile.Single((r + 1) * pitch));
            var last = TSingle.Load(ref tile.Single(r * pitch));
            var oneUpper = last;
            var otherUpper = last;
            var oneLower = TSingle.Fma(last, one.Single(lower + (r * width)), next);
            var otherLower = TSingle.Fma(last, other.Single(lower + (r * width)), next);
            for (int cell = 0, end = r * pitch; cell < end; cell += pitch, upper += width, lower += width)
            {
                var z = TSingle.Load(ref tile.Single(cell));
                oneUpper = TSingle.Fma(z, one.Single(upper), oneUpper);
                otherUpper = TSingle.Fma(z, other.Single(upper), otherUpper);
                oneLower = TSingle.Fma(z, one.Single(lower), oneLower);
                otherLower = TSingle.Fma(z, other.Single(lower), otherLower);
            }

            lower += width;
            oneSum += TSingle.Fma(oneUpper * one.Single(upper), oneUpper, oneLower * one.Single(lower) * oneLower);
            otherSum += TSingle.Fma(otherUpper * other.Single(upper), otherUpper, otherLower * other.Single(lower) * otherLower);
            upper = lower + width;
        }

        ofOne = oneSum;
        ofOther = otherSum;
    }

    /// <summary>Keeps a cluster's log weight for its members, and for the other samples ranks it among the two largest.</summary>
    [MethodImpl(Inline)]
    private static void Rank(
        TMemory fields, int cluster, TSingle labels, TSingle leverage, TSingle lowered,
        ref TSingle own, ref TSingle best, ref TSingle runnerUp)
    {
        var field = fields.FromWords(4 * cluster);
        TSingle label = (float)cluster;
        var ratio = TSingle.Fma(leverage, TSingle.IfEqual(labels, label, -1 - RelativeSlack, 1 - RelativeSlack), lowered);
        var log = RoughLog2(TSingle.Max(ratio, 1e-30f));
        own = TSingle.IfEqual(labels, label, TSingle.Fma(log, field.Single(Field.StaySlope), field.Single(Field.Stay)), own);
        var weight = TSingle.IfEqual(labels, label, LogZero, TSingle.Fma(log, field.Single(Field.JoinSlope), field.Single(Field.Join)));
        runnerUp = TSingle.Max(runnerUp, TSingle.Min(best, weight));
        best = TSingle.Max(best, weight);
    }

    /// <summary>Two terms of the series of atanh, which leave a relative error below 2e-4 in the mantissa's log.</summary>
    [MethodImpl(Inline)]
    private static TSingle RoughLog2(TSingle x)
    {
        var mantissa = SingleMath.Mantissa(x, out var exponent);
        var s = (mantissa - 1f) / (mantissa + 1f);
        return TSingle.Fma(TSingle.Fma(s * s, 2 * SingleMath.Log2E / 3, 2 * SingleMath.Log2E), s, exponent);
    }

    /// <summary>From 0.1% to 0.7% above 2^x, which also covers the rounding of the uniform. Odds of 2^60 are as good as certain.</summary>
    [MethodImpl(Inline)]
    private static TSingle Exp2Above(TSingle x)
    {
        const float Round = (1.5f * (1 << 23)) + 127;
        x = TSingle.Min(TSingle.Max(x, -100f), 60f);
        var shifted = TSingle.Fma(x, 1f, Round);
        var r = x - (shifted - Round);
        return TSingle.Fma(TSingle.Fma(0.2392f, r, 0.7057f), r, 1.0036f) * TSingle.ShiftLeft(shifted, 23);
    }

    /// <summary>The place of the lowest of sixteen bits, without a branch.</summary>
    [MethodImpl(Inline)]
    private static int LowestBit(int bits) => (BitConverter.SingleToInt32Bits(bits & -bits) >> 23) - 127;
}
