namespace Skerry.Kernels.Bclust;

/// <summary>
/// Scores merges: the sum over variables of log(exp(-L) + exp d), where d = a(i + j) - a(i) - a(j). But for a constant that all
/// pairs share, that is the gain in the log likelihood (6). A job is one tile of variables for one group of the pairs.
/// </summary>
/// <remarks>
/// The input lists the pairs, <see cref="PairBatch.Fields"/> numbers each; the output has a score for each tile and pair. Each group also
/// keeps the range of d in a slot of its own, from which <see cref="RiseKernel"/> bounds how far old scores can rise.
/// </remarks>
internal readonly struct PairKernel<TSlab, TPrecision>(TSlab slab, Selection selection, Tiling tiling, PairBatch batch) : IKernel
    where TSlab : unmanaged, ISlabRatio
    where TPrecision : struct, IPrecision
{
    public int Workers => batch.Sums.Workers;

    public int Steps => batch.Sums.Steps;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var tile = job / batch.Groups;
        var group = job - (tile * batch.Groups);
        var start = group * batch.Sums.Items / batch.Groups;
        var end = (group + 1) * batch.Sums.Items / batch.Groups;
        if (step == 1)
        {
            batch.Sums.AddUp(team, output, tile, start, end);
            return;
        }

        for (var i = start; i < end; i++)
        {
            var pair = input.From(i * PairBatch.Fields);
            output[batch.Sums.Part(tile, i, team.Rank)] = Score<T, TMemory>(
                team,
                state.From(tiling.Offset(tile, (int)pair[0])),
                state.From(tiling.Offset(tile, (int)pair[1])),
                state.From(tiling.Offset(tile, (int)pair[2], Tiling.Against)),
                state.From(tiling.Offset(tile, (int)pair[4] + group)),
                state.From(tiling.Offset(tile, (int)pair[i + 1 < end ? PairBatch.Fields : 0])),
                pair[3]);
        }
    }

    /// <summary>
    /// A term is the log of three exponentials: -L, and the spike's and the slab's parts of d. The largest is taken out and summed; what
    /// is left lies between 1 and 3, and is multiplied up, so a tile takes one log and nothing overflows however large B is.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private double Score<T, TMemory>(
        Team team, TMemory left, TMemory right, TMemory against, TMemory range, TMemory nextLeft, double sharedWeight)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var family = slab;
        var width = tiling.Width;
        var weightRow = tiling.Rows > Tiling.Weight ? Tiling.Weight * tiling.Width : 0;
        var leftEvidence = left.From(Tiling.Evidence * width);
        var rightEvidence = right.From(Tiling.Evidence * width);
        var lowest = range.From(Tiling.Lowest * width);
        var highest = range.From(Tiling.Highest * width);
        T logP = selection.LogP;
        T logNotP = selection.LogNotP;
        T total = 0.0;
        T product = 1.0;
        T first = 0.0, second = 0.0, lesser = 0.0, other = 0.0;
        for (int start = team.First<T>(), v = start; ; v += team.Stride<T>())
        {
            // The exponentials run one lane behind, so that the processor never waits for their arguments.
            if (v > start)
            {
                product *= TPrecision.OnePlusExps(lesser, other);
            }

            if (v >= width)
            {
                return T.Sum(total + LaneMath.Log(product));
            }

            if (v == start || weightRow != 0)
            {
                var weight = weightRow != 0 ? Both<T, TMemory>(left, right, v + weightRow) : sharedWeight;
                family.Weigh<T, TPrecision>(weight, out first, out second);
            }

            // A new cluster meets every other once, and on large data they come from main memory.
            nextLeft.Prefetch(2 * v);
            nextLeft.Prefetch((2 * v) + Lane.Width<T>());
            var logRatio = family.LogRatio<T, TPrecision>(Both<T, TMemory>(left, right, v), first, second);
            if (family.IsPooled)
            {
                logRatio -= Both<T, TMemory>(left, right, v + (Tiling.Pooling * width));
            }

            var apart = Both<T, TMemory>(leftEvidence, rightEvidence, v);
            var spike = logNotP - apart;
            var slabPart = logRatio + (logP - apart);
            var inactive = T.Load(ref against[v]);
            var change = T.Max(spike, slabPart);
            T.Store(T.Min(T.Load(ref lowest[v]), change), ref lowest[v]);
            T.Store(T.Max(T.Load(ref highest[v]), change), ref highest[v]);

            var largest = T.Max(change, inactive);
            lesser = T.Min(spike, slabPart) - largest;
            other = T.Min(change, inactive) - largest;
            total += largest;
        }
    }

    [MethodImpl(Inline)]
    private static T Both<T, TMemory>(TMemory left, TMemory right, int at)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> => T.Load(ref left[at]) + T.Load(ref right[at]);
}

/// <summary>The pairs of one launch, each an item of the sums, and the number of groups that they are split into.</summary>
internal readonly record struct PairBatch(TileSums Sums, int Groups)
{
    /// <summary>
    /// A pair is its two clusters' slots, the partition's slot, the merged W where all variables share it, and the slot in which group 0
    /// keeps the range for its kind of pair.
    /// </summary>
    public const int Fields = 5;
}
