namespace Skerry.Kernels;

/// <summary>
/// A thread group on a device. Its collective operations are butterflies: each thread combines with the one 1, 2, 4, ... ranks away.
/// When they outgrow a warp, one pass through shared memory hands the warps' results to neighbouring threads, and the shuffles go on.
/// So a sum has the same order, and the same bits, at any warp size.
/// </summary>
/// <param name="rank">This thread's place.</param>
/// <param name="size">The threads in the group.</param>
/// <param name="near">The quickest shuffles that the device has.</param>
/// <param name="far">The shuffles that reach the whole group.</param>
internal readonly struct DeviceGroup<TNear>(int rank, int size, TNear near, SharedShuffles far) : IGroup
    where TNear : struct, IShuffles
{
    public int Rank => rank;

    public int Size => size;

    public void Barrier() => Intrinsics.Barrier();

    public double Sum(double value) => Reduce(new DoubleSum(value), size).Value;

    public float Sum(float value) => Reduce(new SingleSum(value), size).Value;

    public int Sum(int value) => Reduce(new WholeSum(value), size).Value;

    public double SumWithin(double value, int width) => Reduce(new DoubleSum(value), width).Value;

    public float SumWithin(float value, int width) => Reduce(new SingleSum(value), width).Value;

    public double Max(double value) => Reduce(new LargestValue(value), size).Value;

    public int ArgMax(double value, int index, out double largest)
    {
        var best = Reduce(new LargestEntry(value, index), size);
        largest = best.Value;
        return best.Index;
    }

    public double SumBefore(double value, out double total)
    {
        var before = Scan(new DoubleSum(value), new DoubleSum(0), out var all);
        total = all.Value;
        return before.Value;
    }

    public int SumBefore(int value, out int total)
    {
        var before = Scan(new WholeSum(value), new WholeSum(0), out var all);
        total = all.Value;
        return before.Value;
    }

    public double Broadcast(double value, int rank) => size <= near.Reach ? near.Swap(value, Rank ^ rank) : far.Swap(value, Rank ^ rank);

    private T Reduce<T>(T value, int width)
        where T : struct, ICollective<T>
    {
        // Runs of 2^level threads have been combined, and each round combines as many runs as a warp has threads.
        for (var level = 0; width >> level > 1; level += LevelsOfRound())
        {
            var runs = Math.Min(width >> level, near.Reach);
            if (level > 0)
            {
                value = value.OfPartner(far, ToOwnRun(level, runs) << level);
            }

            for (var distance = 1; distance < runs; distance <<= 1)
            {
                value = value.With(value.OfPartner(near, distance));
            }
        }

        return value;
    }

    private T Scan<T>(T value, T zero, out T total)
        where T : struct, ICollective<T>
    {
        var before = zero;
        for (var level = 0; size >> level > 1; level += LevelsOfRound())
        {
            var runs = Math.Min(size >> level, near.Reach);
            if (level > 0)
            {
                value = value.OfPartner(far, ToOwnRun(level, runs) << level);
            }

            var earlierRuns = zero;
            for (var distance = 1; distance < runs; distance <<= 1)
            {
                var other = value.OfPartner(near, distance);
                earlierRuns = (rank & distance) == 0 ? earlierRuns : earlierRuns.With(other);
                value = value.With(other);
            }

            before = before.With(earlierRuns.OfPartner(near, ToOwnRun(level, runs)));
        }

        total = value;
        return before;
    }

    /// <summary>In a round, thread j of a warp stands for run j. This mask leads from that run to the thread's own, and back.</summary>
    private int ToOwnRun(int level, int runs) => (rank ^ (rank >> level)) & (runs - 1);

    private int LevelsOfRound() => Math.Max(ILGPU.IntrinsicMath.PopCount(near.Reach - 1), 1);
}
