namespace Skerry.Kernels.Bclust;

/// <summary>
/// Bounds how far any score can have risen between two partitions. When L moves to L', a term moves by
/// log(exp(-L') + exp d) - log(exp(-L) + exp d). That is monotone in d, so the move is greatest at the highest d seen if L rose, and at
/// the lowest if it fell. A job is one tile for one bound; the input has three slots for each: before, after, and the range of d.
/// </summary>
internal readonly struct RiseKernel(Selection selection, Tiling tiling, TileSums sums) : IKernel
{
    public const int Fields = 3;

    public int Workers => sums.Workers;

    public int Steps => sums.Steps;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var tile = job / sums.Items;
        var item = job - (tile * sums.Items);
        if (step == 1)
        {
            sums.AddUp(team, output, tile, item, item + 1);
            return;
        }

        var slots = input.From(item * Fields);
        output[sums.Part(tile, item, team.Rank)] = Rise<T, TMemory>(
            team,
            state.From(tiling.Offset(tile, (int)slots[0])),
            state.From(tiling.Offset(tile, (int)slots[1])),
            state.From(tiling.Offset(tile, (int)slots[2])));
    }

    /// <summary>One worker's part of one tile's bound.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public double Rise<T, TMemory>(Team team, TMemory before, TMemory after, TMemory range)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var width = tiling.Width;
        T total = 0.0;
        T productNow = 1.0;
        T productBefore = 1.0;
        for (var v = team.First<T>(); v < width; v += team.Stride<T>())
        {
            // A range holds the larger of d's two parts, roughly computed. The other adds at most log 2, and at most its ratio to the
            // larger; and the spike's part is never above -log(1 - p).
            var lowest = T.Load(ref range[(Tiling.Lowest * width) + v]);
            var highest = T.Load(ref range[(Tiling.Highest * width) + v]);
            highest += T.Min(Rough.Exp(T.Min(-(highest + selection.LogNotP), 0.0)), 0.6932) + (2 * Rough.ErrorPerVariable);
            var was = T.Load(ref before[(Tiling.Against * width) + v]);
            var now = T.Load(ref after[(Tiling.Against * width) + v]);
            var worst = T.IfLess(now, was, highest, lowest - Rough.ErrorPerVariable);
            total += T.Max(now, worst) - T.Max(was, worst);
            productNow *= Selection.Excess(now, worst);
            productBefore *= Selection.Excess(was, worst);
        }

        return T.Sum(total + LaneMath.Log(productNow / productBefore));
    }
}
