namespace Skerry.Kernels.Bclust;

/// <summary>One tile of the slots that a score reads and writes.</summary>
[method: MethodImpl(Inline)]
internal readonly struct PairRows<TMemory>(TMemory left, TMemory right, TMemory against, TMemory range, TMemory nextLeft)
    where TMemory : struct, IMemory<TMemory>
{
    public readonly TMemory Left = left, Right = right, Against = against, Range = range, NextLeft = nextLeft;
}

/// <summary>
/// The score of a merge, in either precision: the sum over variables of log(exp(-L) + exp d), where d = a(i + j) - a(i) - a(j). But for a
/// constant that all pairs share, that is the gain in the log likelihood (6). It also widens a range to hold d, from which
/// <see cref="RiseKernel"/> bounds how far old scores can rise.
/// </summary>
internal readonly struct PairScore<TSlab>(TSlab slab, Selection selection, Tiling tiling)
    where TSlab : unmanaged, ISlabRatio
{
    /// <summary>A float holds the product of this many factors of at most 3.</summary>
    private const int MostFactors = 64;

    public readonly Tiling Tiling = tiling;

    private readonly Constant logP = new(selection.LogP);
    private readonly Constant logNotP = new(selection.LogNotP);

    /// <summary>One worker's part of one tile's score. Two short loops overlap their turns better than one long one.</summary>
    /// <param name="team">Shares the variables.</param>
    /// <param name="rows">The tile.</param>
    /// <param name="sharedWeight">The merged cluster's W, where all variables share it.</param>
    /// <param name="ratios">A row of scratch.</param>
    [MethodImpl(Inline)]
    public double Of<T, TPrecision, TMemory>(Team team, in PairRows<TMemory> rows, T sharedWeight, TMemory ratios)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (Tiling.Rows > Tiling.Weight)
        {
            RatiosWithOwnWeights<T, TPrecision, TMemory>(team, rows.Left, rows.Right, ratios);
        }
        else
        {
            Ratios<T, TPrecision, TMemory>(team, rows.Left, rows.Right, sharedWeight, ratios);
        }

        return AddTerms<T, TPrecision, TMemory>(team, rows, ratios);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void Ratios<T, TPrecision, TMemory>(Team team, TMemory left, TMemory right, T weight, TMemory ratios)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var family = slab;
        family.Weigh<T, TPrecision>(weight, out var first, out var second);
        var width = Tiling.Width;
        var stride = TPrecision.Elements(team.Size);
        T logRatio = weight, factor = weight;
        for (int start = TPrecision.Elements(team.Rank), v = start; ; v += stride)
        {
            if (v > start)
            {
                TPrecision.Store(SlabRatio.WithFactor<TSlab, T, TPrecision>(family, logRatio, factor), ratios, v - stride);
            }

            if (v >= width)
            {
                return;
            }

            logRatio = family.LogRatio<T, TPrecision>(TPrecision.Load(left, v) + TPrecision.Load(right, v), first, second, out factor);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private void RatiosWithOwnWeights<T, TPrecision, TMemory>(Team team, TMemory left, TMemory right, TMemory ratios)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var family = slab;
        var width = Tiling.Width;
        var leftWeights = TPrecision.From(left, Tiling.Weight * width);
        var rightWeights = TPrecision.From(right, Tiling.Weight * width);
        for (var v = TPrecision.Elements(team.Rank); v < width; v += TPrecision.Elements(team.Size))
        {
            family.Weigh<T, TPrecision>(TPrecision.Load(leftWeights, v) + TPrecision.Load(rightWeights, v), out var first, out var second);
            var sum = TPrecision.Load(left, v) + TPrecision.Load(right, v);
            var logRatio = family.LogRatio<T, TPrecision>(sum, first, second, out var factor);
            logRatio = SlabRatio.WithFactor<TSlab, T, TPrecision>(family, logRatio, factor);
            if (family.IsPooled)
            {
                logRatio -= TPrecision.Load(leftWeights, v + width) + TPrecision.Load(rightWeights, v + width);
            }

            TPrecision.Store(logRatio, ratios, v);
        }
    }

    /// <summary>
    /// A term is the log of three exponentials: -L, and the spike's and the slab's parts of d. The largest is taken out and summed; what
    /// is left lies between 1 and 3, and is multiplied up, so many terms take one log and nothing overflows however large B is.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private double AddTerms<T, TPrecision, TMemory>(Team team, in PairRows<TMemory> rows, TMemory ratios)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var width = Tiling.Width;
        var stride = TPrecision.Elements(team.Size);
        var leftEvidence = TPrecision.From(rows.Left, Tiling.Evidence * width);
        var rightEvidence = TPrecision.From(rows.Right, Tiling.Evidence * width);
        var lowest = rows.Range;
        var highest = TPrecision.From(rows.Range, Tiling.Highest * width);
        var against = rows.Against;
        var nextLeft = rows.NextLeft;
        var slabChance = TPrecision.Of(logP);
        var spikeChance = TPrecision.Of(logNotP);
        T total = TPrecision.Of(0), lost = total;
        for (var start = TPrecision.Elements(team.Rank); start < width; start += MostFactors * stride)
        {
            var end = Math.Min(width, start + (MostFactors * stride));
            T product = TPrecision.Of(1), lesser = product, other = product;
            for (var v = start; ; v += stride)
            {
                // The exponentials run one lane behind, so that the processor never waits for their arguments.
                if (v > start)
                {
                    product *= TPrecision.OnePlusExps(lesser, other);
                }

                if (v >= end)
                {
                    break;
                }

                // A new cluster meets every other once, and on large data they come from main memory.
                TPrecision.PrefetchTwo(nextLeft, v);
                var apart = TPrecision.Load(leftEvidence, v) + TPrecision.Load(rightEvidence, v);
                var spike = spikeChance - apart;
                var slabPart = TPrecision.Load(ratios, v) + (slabChance - apart);
                var change = T.Max(spike, slabPart);
                TPrecision.Store(T.Min(TPrecision.Load(lowest, v), change), lowest, v);
                TPrecision.Store(T.Max(TPrecision.Load(highest, v), change), highest, v);

                var inactive = TPrecision.Load(against, v);
                var largest = T.Max(change, inactive);
                lesser = T.Min(spike, slabPart) - largest;
                other = T.Min(change, inactive) - largest;
                TPrecision.Accumulate(largest, ref total, ref lost);
            }

            TPrecision.Accumulate(TPrecision.Log(product), ref total, ref lost);
        }

        return TPrecision.Sum(total + lost);
    }
}
