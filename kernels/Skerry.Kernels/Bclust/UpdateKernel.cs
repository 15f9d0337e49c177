namespace Skerry.Kernels.Bclust;

/// <summary>
/// Changes clusters and keeps their partition in step. Each change sets target = left + sign x right, and moves the partition's A by
/// a(target) - a(left) - sign x a(right): a merge for the sign +1, and for -1 a split of right from left. A job is a tile.
/// </summary>
/// <remarks>For each tile the output gets the last partition's log likelihood over the spike's, and a bound on how far any score rose.</remarks>
internal readonly struct UpdateKernel<TSlab>(TSlab slab, Selection selection, Tiling tiling, UpdateBatch batch) : IKernel
    where TSlab : unmanaged, ISlabRatio
{
    /// <summary>The log odds given to the padding of a tile, which then adds the same to every score.</summary>
    private const double Inactive = 64;

    /// <summary>The ranges hold the larger of d's two parts, roughly computed, so d itself may be up to log 2 above.</summary>
    private const double Below = Rough.ErrorPerVariable, Above = 0.6932 + Rough.ErrorPerVariable;

    public int Workers => tiling.Workers;

    public int Steps => tiling.Workers == 1 ? 1 : 2;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var partials = output.From(tiling.PartialsOffset(UpdateBatch.Results) + (job * UpdateBatch.Results * team.Size));
        if (step == 1)
        {
            tiling.Reduce(team, partials, output.From(job * UpdateBatch.Results), UpdateBatch.Results);
            return;
        }

        var tile = state.From(tiling.Offset(job, 0));
        var known = tiling.Variables - (job * tiling.Width);
        for (var i = 0; i < batch.Count; i++)
        {
            Change<T, TMemory>(team, tile, input.From(i * UpdateBatch.Fields), known);
        }

        Summarize<T, TMemory>(team, tile, input.From((batch.Count - 1) * UpdateBatch.Fields), partials.From(team.Rank));
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Change<T, TMemory>(Team team, TMemory tile, TMemory change, int known)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        TMemory target = Slot(tile, change[0]), left = Slot(tile, change[1]), right = Slot(tile, change[2]);
        TMemory before = Slot(tile, change[3]), after = Slot(tile, change[4]), ratios = Slot(tile, change[5]);
        var (family, width, rows) = (slab, tiling.Width, tiling.Rows);
        T sign = change[6], sharedWeight = change[7], first = 0.0, second = 0.0;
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

            T index = T.Sequence(v), slabPart = logRatio + selection.LogP, spike = selection.LogNotP;
            var evidence = T.IfLess(index, known, T.Max(slabPart, spike) + LaneMath.Log(Selection.Excess(slabPart, spike)), 0.0);
            var total = T.Load(ref before[v]) + (evidence - T.Load(ref target[v + width]));
            T.Store(logRatio, ref ratios[v]);
            T.Store(evidence, ref target[v + width]);
            T.Store(total, ref after[v]);
            T.Store(T.IfLess(index, known, (selection.LogNotQ - selection.LogQ) - total, Inactive), ref after[v + width]);
        }
    }

    /// <summary>
    /// When L moves to L', a term moves by log(exp(-L') + exp d) - log(exp(-L) + exp d). That is monotone in d, so the move is
    /// greatest at the highest d if L rose and at the lowest if it fell.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Summarize<T, TMemory>(Team team, TMemory tile, TMemory change, TMemory results)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        TMemory before = Slot(tile, change[3]), after = Slot(tile, change[4]);
        var width = tiling.Width;
        T likelihood = 0.0, likelihoodRest = 1.0, rise = 0.0, restAfter = 1.0, restBefore = 1.0;
        for (var v = team.First<T>(); v < width; v += team.Stride<T>())
        {
            T active = T.Load(ref after[v]) + selection.LogQ, inactive = selection.LogNotQ;
            likelihood += T.Max(active, inactive);
            likelihoodRest *= Selection.Excess(active, inactive);

            T lowest = 0.0, highest = 0.0;
            for (var group = 0; group < batch.Ranges; group++)
            {
                var at = tiling.Offset(0, batch.FirstRange + group) + v;
                lowest = T.Min(lowest, T.Load(ref tile[at]));
                highest = T.Max(highest, T.Load(ref tile[at + width]));
            }

            T was = T.Load(ref before[v + width]), now = T.Load(ref after[v + width]);
            var worst = T.IfLess(now, was, highest + Above, lowest - Below);
            rise += T.Max(now, worst) - T.Max(was, worst);
            restAfter *= Selection.Excess(now, worst);
            restBefore *= Selection.Excess(was, worst);
        }

        results[0] = T.Sum(likelihood + LaneMath.Log(likelihoodRest));
        results[team.Size] = T.Sum(rise + LaneMath.Log(restAfter / restBefore));
    }

    [MethodImpl(Inline)]
    private TMemory Slot<TMemory>(TMemory tile, double slot)
        where TMemory : struct, IMemory<TMemory> => tile.From(tiling.Offset(0, (int)slot));
}

/// <summary>The changes of one launch, and the slots that hold the ranges of d.</summary>
internal readonly record struct UpdateBatch(int Count, int Ranges, int FirstRange)
{
    /// <summary>A change is six slots (target, left, right, the partition before and after, and one for log B), the sign, and the target's W.</summary>
    public const int Fields = 8;

    public const int Results = 2;
}
