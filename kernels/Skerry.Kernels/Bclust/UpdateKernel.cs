namespace Skerry.Kernels.Bclust;

/// <summary>
/// Changes clusters and keeps their partition in step. Each change sets target = left + sign x right, and moves the partition's A by
/// a(target) - a(left) - sign x a(right): a merge for the sign +1, and for -1 a split of right from left. A job is a tile.
/// </summary>
/// <remarks>
/// The output has the last partition's log likelihood over the spike's and, for each set of ranges, a bound on how far the last change
/// raised the scores that it covers.
/// </remarks>
internal readonly struct UpdateKernel<TSlab>(TSlab slab, Selection selection, Tiling tiling, UpdateBatch batch) : IKernel
    where TSlab : unmanaged, ISlabRatio
{
    /// <summary>The log odds given to the padding of a tile, which then adds the same to every score.</summary>
    private const double Inactive = 64;

    public int Workers => batch.Sums.Workers;

    public int Steps => batch.Sums.Steps;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (step == 1)
        {
            batch.Sums.AddUp(team, output, job, 0, UpdateBatch.Results);
            return;
        }

        var tile = state.From(tiling.Offset(job, 0));
        var known = tiling.Variables - (job * tiling.Width);
        for (var i = 0; i < batch.Count; i++)
        {
            Change<T, TMemory>(team, tile, input.From(i * UpdateBatch.Fields), known);
        }

        var last = input.From((batch.Count - 1) * UpdateBatch.Fields);
        var before = Slot(tile, last[3]);
        var after = Slot(tile, last[4]);
        output[batch.Sums.Part(job, 0, team.Rank)] = LogLikelihood<T, TMemory>(team, after);

        // Set 0 comes last, so that its recent range is the one that stays.
        for (var set = UpdateBatch.RangeSets - 1; set >= 0; set--)
        {
            var ranges = Slot(tile, batch.FirstRange + (set * (batch.Groups + 1)));
            JoinRanges<T, TMemory>(team, ranges, Slot(tile, batch.Recent));
            var bound = new RiseKernel(selection, tiling, batch.Sums);
            output[batch.Sums.Part(job, 1 + set, team.Rank)] = bound.Rise<T, TMemory>(team, before, after, ranges);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Change<T, TMemory>(Team team, TMemory tile, TMemory change, int known)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var target = Slot(tile, change[0]);
        var left = Slot(tile, change[1]);
        var right = Slot(tile, change[2]);
        var before = Slot(tile, change[3]);
        var after = Slot(tile, change[4]);
        var ratios = Slot(tile, change[5]);
        var family = slab;
        var width = tiling.Width;
        var rows = tiling.Rows;
        T sign = change[6];
        T sharedWeight = change[7];
        T first = 0.0;
        T second = 0.0;
        for (var v = team.First<T>(); v < width; v += team.Stride<T>())
        {
            // The row of a gets a(left) + sign x a(right) for now.
            for (var at = v; at < rows * width; at += width)
            {
                T.Store(T.Fma(sign, T.Load(ref right[at]), T.Load(ref left[at])), ref target[at]);
            }

            if (rows > Tiling.Weight || v == team.First<T>())
            {
                var weight = rows > Tiling.Weight ? T.Load(ref target[v + (Tiling.Weight * width)]) : sharedWeight;
                family.Weigh<T, Precise>(weight, out first, out second);
            }

            var logRatio = family.LogRatio<T, Precise>(T.Load(ref target[v]), first, second);
            if (family.IsPooled)
            {
                logRatio -= T.Load(ref target[v + (Tiling.Pooling * width)]);
            }

            var index = T.Sequence(v);
            var slabPart = logRatio + selection.LogP;
            T spike = selection.LogNotP;
            var evidence = T.IfLess(index, known, T.Max(slabPart, spike) + LaneMath.Log(Selection.Excess(slabPart, spike)), 0.0);
            var total = T.Load(ref before[v]) + (evidence - T.Load(ref target[v + width]));
            T.Store(logRatio, ref ratios[v]);
            T.Store(evidence, ref target[v + width]);
            T.Store(total, ref after[v]);
            T.Store(T.IfLess(index, known, (selection.LogNotQ - selection.LogQ) - total, Inactive), ref after[v + width]);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private double LogLikelihood<T, TMemory>(Team team, TMemory partition)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T total = 0.0;
        T product = 1.0;
        T inactive = selection.LogNotQ;
        for (var v = team.First<T>(); v < tiling.Width; v += team.Stride<T>())
        {
            var active = T.Load(ref partition[v]) + selection.LogQ;
            total += T.Max(active, inactive);
            product *= Selection.Excess(active, inactive);
        }

        return T.Sum(total + LaneMath.Log(product));
    }

    /// <summary>Moves what a set's groups saw since the last launch to a slot of its own, and widens the set's range to hold it.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void JoinRanges<T, TMemory>(Team team, TMemory ranges, TMemory recent)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var width = tiling.Width;
        var stride = tiling.Offset(0, 1);
        for (var v = team.First<T>(); v < width; v += team.Stride<T>())
        {
            // Lowest is a slot's first row, and Highest its second.
            T lowest = 0.0, highest = 0.0;
            for (var at = stride + v; at < (batch.Groups + 1) * stride; at += stride)
            {
                lowest = T.Min(lowest, T.Load(ref ranges[at]));
                highest = T.Max(highest, T.Load(ref ranges[at + width]));
                T.Store(0.0, ref ranges[at]);
                T.Store(0.0, ref ranges[at + width]);
            }

            T.Store(lowest, ref recent[v]);
            T.Store(highest, ref recent[v + width]);
            T.Store(T.Min(lowest, T.Load(ref ranges[v])), ref ranges[v]);
            T.Store(T.Max(highest, T.Load(ref ranges[v + width])), ref ranges[v + width]);
        }
    }

    [MethodImpl(Inline)]
    private TMemory Slot<TMemory>(TMemory tile, double slot)
        where TMemory : struct, IMemory<TMemory> => tile.From(tiling.Offset(0, (int)slot));
}

/// <summary>The changes of one launch, and the slots that hold ranges of d.</summary>
/// <param name="Count">How many changes there are.</param>
/// <param name="Sums">The output.</param>
/// <param name="Groups">Each set of ranges has a slot for all that it has seen, then one for each of so many groups.</param>
/// <param name="FirstRange">The first slot of set 0.</param>
/// <param name="Recent">A slot for what set 0 has seen since the last launch.</param>
internal readonly record struct UpdateBatch(int Count, TileSums Sums, int Groups, int FirstRange, int Recent)
{
    /// <summary>
    /// A change is six slots (target, left, right, the partition before and after, and one for log B), the sign, and the target's W.
    /// </summary>
    public const int Fields = 8;

    public const int RangeSets = 2, Results = 1 + RangeSets;
}
