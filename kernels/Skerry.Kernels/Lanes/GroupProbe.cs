namespace Skerry.Kernels;

/// <summary>
/// Every collective operation of a group and every single-precision function, so that a fault in one is told apart from a fault in a
/// model. A job reads <paramref name="Length"/> floats, a whole number of the widest lanes, and writes <see cref="Results"/> doubles.
/// </summary>
internal readonly record struct GroupProbe(int Workers, int Length) : IGroupKernel
{
    public const int Results = 8;

    public int SharedLength => Length;

    [MethodImpl(Hot)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var input = buffers.First.FromWords(job * Length);
        var tile = buffers.Shared;
        var counts = tile.FromWords(Length);
        var width = SingleLane.Width<TSingle>();
        TSingle sum = 0f;
        for (var i = group.Rank * width; i < Length; i += group.Size * width)
        {
            var read = TSingle.Load(ref input.Single(i));
            var x = TSingle.IfMissing(read, TSingle.Sequence(i) / Length, read);
            var y = SingleMath.Log2(TSingle.Abs(x) + 1f) + TSingle.Sqrt(SingleMath.Exp2(TSingle.Min(x, 2f)));
            TSingle.Store(y, ref tile.Single(i));
            sum += y;
        }

        if (group.Rank == 0)
        {
            counts.Integer(0) = 0;
        }

        group.Barrier();

        // The rest reads the tile backwards, so that each worker sees what others wrote. Each takes one stretch of it.
        var share = (Length + group.Size - 1) / group.Size;
        var first = Math.Min(group.Rank * share, Length);
        var end = Math.Min(first + share, Length);
        var own = 0.0;
        var best = -1.0;
        var bestIndex = 0;
        var large = 0;
        for (var i = first; i < end; i++)
        {
            double y = tile.Single(Length - 1 - i);
            own += y;
            bestIndex = best < y ? i : bestIndex;
            best = best < y ? y : best;
            large += y < 2.0 ? 0 : 1;
        }

        counts.AddAtomically(0, large);
        var running = group.SumBefore(own, out var total);
        var runningCount = group.SumBefore(large, out var totalCount);
        var runningSums = 0.0;
        for (var i = first; i < end; i++)
        {
            double y = tile.Single(Length - 1 - i);
            running += y;
            runningCount += y < 2.0 ? 0 : 1;
            runningSums += running + runningCount;
        }

        var singleTotal = group.Sum(TSingle.Sum(sum));
        var pairTotal = group.Sum(group.SumWithin(runningSums, Math.Min(2, group.Size))) / Math.Min(2, group.Size);
        var place = group.ArgMax(best, bestIndex, out var largest);
        var alsoLargest = group.Max(best);
        var last = group.Broadcast(running, group.Size - 1);
        var alsoCount = group.Sum(large);
        group.Barrier();
        if (group.Rank == 0)
        {
            var output = buffers.Second.From(job * Results);
            output[0] = singleTotal;
            output[1] = total;
            output[2] = pairTotal;
            output[3] = place;
            output[4] = largest + alsoLargest;
            output[5] = last;
            output[6] = totalCount + alsoCount;
            output[7] = counts.Integer(0);
        }
    }
}
