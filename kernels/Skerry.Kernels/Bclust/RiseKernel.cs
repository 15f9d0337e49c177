namespace Skerry.Kernels.Bclust;

/// <summary>
/// Bounds how far any score can have risen between two partitions. When L moves to L', a term moves by
/// log(exp(-L') + exp d) - log(exp(-L) + exp d). That is monotone in d, so the move is greatest at the highest d seen if L rose, and at
/// the lowest if it fell. A job is one tile for one bound.
/// </summary>
/// <remarks>
/// The buffers are three ints for each bound (the slots before, after, and of the range), the slots, and each tile's part of each bound.
/// </remarks>
internal readonly struct RiseKernel(Selection selection, Tiling tiling, int count, int workers) : IGroupKernel
{
    public const int Fields = 3;

    /// <summary>Covers the rounding of the spike's part of d, in floats.</summary>
    private const double Margin = 4e-5;

    public int Workers => workers;

    public int SharedLength => 0;

    /// <summary>One worker's part of one tile's bound. A tile's factors are at most 2 and fewer than 1,000, so nothing overflows.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static double Rise<T, TMemory>(Team team, int width, double logNotP, TMemory before, TMemory after, TMemory range)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T total = 0.0, productNow = 1.0, productBefore = 1.0;
        for (var v = team.First<T>(); v < width; v += team.Stride<T>())
        {
            // A range holds the larger of d's two parts. The other adds at most log 2, and at most its ratio to the larger; and the
            // spike's part is never above -log(1 - p).
            T lowest = T.Load(ref range[(Tiling.Lowest * width) + v]), highest = T.Load(ref range[(Tiling.Highest * width) + v]);
            highest += T.Min(CoarseMath.AddExp<T>(Margin, T.Min(-(highest + logNotP), 0.0)), 0.6932);
            T was = T.Load(ref before[(Tiling.Against * width) + v]), now = T.Load(ref after[(Tiling.Against * width) + v]);
            var worst = T.IfLess(now, was, highest, lowest);
            total += T.Max(now, worst) - T.Max(was, worst);
            productNow *= Selection.Excess(now, worst);
            productBefore *= Selection.Excess(was, worst);
        }

        return T.Sum(total + LaneMath.Log(productNow / productBefore));
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var tile = job / count;
        var slots = buffers.First.FromWords((job - (tile * count)) * Fields);
        var before = buffers.Second.From(tiling.Offset(tile, slots.Integer(0)));
        var after = buffers.Second.From(tiling.Offset(tile, slots.Integer(1)));
        var range = buffers.Second.From(tiling.Offset(tile, slots.Integer(2)));
        var team = new Team(group.Rank, group.Size);
        var rise = group.Sum(Rise<TDouble, TMemory>(team, tiling.Width, selection.LogNotP, before, after, range));
        if (team.IsLeader)
        {
            buffers.Third[job] = rise;
        }
    }
}
