namespace Skerry.Kernels.Bclust;

/// <summary>What an update gives for each tile.</summary>
internal static class UpdateResult
{
    /// <summary>The last partition's log likelihood over the spike's.</summary>
    public const int LogLikelihood = 0;

    /// <summary>For each of the <see cref="RangeSets"/>, a bound on how far the last change raised the scores that it covers.</summary>
    public const int Rise = 1;

    public const int Fields = Rise + RangeSets.Count;
}

/// <summary>
/// Changes clusters and keeps their partition in step. Each change sets target = left + sign x right, and moves the partition's A by
/// a(target) - a(left) - sign x a(right): a merge for the sign +1, and for -1 a split of right from left. A job is a tile.
/// The buffers are a <see cref="ChangeList"/>, the slots in doubles and in floats, and each tile's <see cref="UpdateResult"/>.
/// </summary>
internal readonly struct UpdateKernel<TSlab>(
    TSlab slab, Selection selection, ScreenError error, Tiling tiling, RangeSets ranges, int workers) : IGroupKernel
    where TSlab : unmanaged, ISlabRatio
{
    /// <summary>The log odds given to the padding of a tile, which then adds the same to every score.</summary>
    private const double Inactive = 64;

    public int Workers => workers;

    public int SharedLength => 0;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var count = buffers.First.Integer(0);
        if (count == 0)
        {
            return;
        }

        var team = new Team(group.Rank, group.Size);
        var doubles = buffers.Second.From(tiling.Offset(job, 0));
        var floats = buffers.Third.FromWords(tiling.Offset(job, 0));
        for (var i = 0; i < count; i++)
        {
            var change = buffers.First.FromWords(ChangeList.Start(i));
            var note = tiling.Notes + Tiling.SharedWeight;
            var weight = doubles[Slot(change, ChangeList.Left) + note]
                + (change.Integer(ChangeList.Sign) * doubles[Slot(change, ChangeList.Right) + note]);
            Change<TDouble, TMemory>(team, doubles, change, weight, tiling.Variables - (job * tiling.Width));
            if (error.CanScreen)
            {
                CopyToFloats<TDouble, TSingle, TGroup, TMemory>(group, doubles, floats, change, weight);
            }

            group.Barrier();
            if (team.IsLeader)
            {
                doubles[Slot(change, ChangeList.Target) + note] = weight;
            }

            group.Barrier();
        }

        var last = buffers.First.FromWords(ChangeList.Start(count - 1));
        var before = doubles.From(Slot(last, ChangeList.Before));
        var after = doubles.From(Slot(last, ChangeList.After));
        var results = buffers.Fourth.From(job * UpdateResult.Fields);
        var logLikelihood = group.Sum(LogLikelihood<TDouble, TMemory>(team, after));

        // Set 0 comes last, so that its recent range is the one that stays.
        for (var set = RangeSets.Count - 1; set >= 0; set--)
        {
            ranges.Join<TDouble, TSingle, TMemory>(team, tiling, set, error.CanScreen, doubles, floats);
            var range = doubles.From(tiling.Offset(0, ranges.SlotOf(set)));
            var rise = group.Sum(RiseKernel.Rise<TDouble, TMemory>(team, tiling.Width, selection.LogNotP, before, after, range));
            if (team.IsLeader)
            {
                results[UpdateResult.LogLikelihood] = logLikelihood;
                results[UpdateResult.Rise + set] = rise;
            }
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Change<T, TMemory>(Team team, TMemory tile, TMemory change, double sharedWeight, int known)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var target = tile.From(Slot(change, ChangeList.Target));
        var left = tile.From(Slot(change, ChangeList.Left));
        var right = tile.From(Slot(change, ChangeList.Right));
        var before = tile.From(Slot(change, ChangeList.Before));
        var after = tile.From(Slot(change, ChangeList.After));
        var ratios = tile.From(Slot(change, ChangeList.Ratios));
        var family = slab;
        var width = tiling.Width;
        var rows = tiling.Rows;
        T sign = (double)change.Integer(ChangeList.Sign), first = 0.0, second = 0.0;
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
                family.Weigh<T, Precise<T>>(weight, out first, out second);
            }

            var logRatio = family.LogRatio<T, Precise<T>>(T.Load(ref target[v]), first, second, out var factor);
            logRatio = SlabRatio.WithFactor<TSlab, T, Precise<T>>(family, logRatio, factor);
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

    /// <summary>Gives the screen the changed cluster and partition, and their shares of its error.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void CopyToFloats<TDouble, TSingle, TGroup, TMemory>(
        TGroup group, TMemory doubles, TMemory floats, TMemory change, double sharedWeight)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var width = tiling.Width;
        var rows = tiling.Rows;
        var target = Slot(change, ChangeList.Target);
        var against = Slot(change, ChangeList.After) + (Tiling.Against * width);
        var lane = SingleLane.Width<TSingle>();
        TSingle masses = 0f, logs = 0f, logOdds = 0f;
        for (var v = group.Rank * lane; v < width; v += group.Size * lane)
        {
            for (var at = target + v; at < target + (rows * width); at += width)
            {
                var value = TSingle.Min(TSingle.LoadDoubles(ref doubles[at]), ScreenError.LargestValue);
                TSingle.Store(TSingle.Max(value, -ScreenError.LargestValue), ref floats.Single(at));
            }

            // A partition's value needs cutting only where the variable is certainly active, and there it does not count.
            var odds = TSingle.Min(TSingle.LoadDoubles(ref doubles[against + v]), ScreenError.LargestValue);
            TSingle.Store(TSingle.Max(odds, Constant.Lowest), ref floats.Single(against + v));
            logOdds += TSingle.Max(odds, 0f);

            // Where a cluster has no data, S and W are 0.
            var cluster = floats.FromWords(target + v);
            var sum = TSingle.Load(ref cluster.Single(Tiling.Sum * width));
            var weight = rows > Tiling.Weight ? TSingle.Load(ref cluster.Single(Tiling.Weight * width)) : (float)sharedWeight;
            masses += sum * sum / TSingle.Max(weight + weight, 1f);
            logs += TSingle.Abs(TSingle.Load(ref cluster.Single(Tiling.Evidence * width)));
            if (rows > Tiling.Pooling)
            {
                logs += TSingle.Abs(TSingle.Load(ref cluster.Single(Tiling.Pooling * width)));
            }
        }

        var clusterShare = group.Sum((error.PerMass * TSingle.Sum(masses)) + (ScreenError.PerLog * TSingle.Sum(logs)));
        var partitionShare = (error.PerVariable * width) + group.Sum(ScreenError.PerLogOdds * TSingle.Sum(logOdds));
        if (group.Rank == 0)
        {
            var notes = floats.FromWords(tiling.Notes);
            notes.Single(target + Tiling.SharedWeight) = (float)sharedWeight;
            notes.Single(target + Tiling.ErrorShare) = ScreenError.Share(clusterShare);
            notes.Single(Slot(change, ChangeList.After) + Tiling.ErrorShare) = ScreenError.Share(partitionShare);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private double LogLikelihood<T, TMemory>(Team team, TMemory partition)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T total = 0.0, product = 1.0, inactive = selection.LogNotQ;
        for (var v = team.First<T>(); v < tiling.Width; v += team.Stride<T>())
        {
            var active = T.Load(ref partition[v]) + selection.LogQ;
            total += T.Max(active, inactive);
            product *= Selection.Excess(active, inactive);
        }

        return T.Sum(total + LaneMath.Log(product));
    }

    /// <summary>Where, within a tile, lies the slot that a field of a change names.</summary>
    [MethodImpl(Inline)]
    private int Slot<TMemory>(TMemory change, int field)
        where TMemory : struct, IMemory<TMemory> => tiling.Offset(0, change.Integer(field));
}
