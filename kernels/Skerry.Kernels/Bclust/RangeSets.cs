namespace Skerry.Kernels.Bclust;

/// <summary>
/// The slots that hold ranges of d. There is a set for pairs of two individuals and one for all others, whose d spans more. A set has a
/// slot for all that it has seen, then one for each run of a <see cref="PairList"/>.
/// </summary>
/// <param name="First">The first slot of set 0.</param>
/// <param name="Runs">The most runs that a list has.</param>
/// <param name="PreciseRuns">How many runs' ranges in doubles to take in; at least 1.</param>
/// <param name="Recent">A slot for what set 0 has seen since the last update.</param>
internal readonly record struct RangeSets(int First, int Runs, int PreciseRuns, int Recent)
{
    public const int Count = 2;

    [MethodImpl(Inline)]
    public int SlotOf(int set) => First + (set * (Runs + 1));

    /// <summary>Moves what a set's runs have seen, in either precision, to the recent slot, and widens the set's range by it.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public void Join<TDouble, TSingle, TMemory>(Team team, Tiling tiling, int set, bool hasFloats, TMemory doubles, TMemory floats)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TMemory : struct, IMemory<TMemory>
    {
        var width = tiling.Width;
        var whole = doubles.From(tiling.Offset(0, SlotOf(set)));
        var recent = doubles.From(tiling.Offset(0, Recent));
        Gather<TDouble, Precise<TDouble>, TMemory>(team, tiling, whole.From(tiling.SlotLength), PreciseRuns, recent);
        if (hasFloats)
        {
            var screened = floats.FromWords(tiling.Offset(0, SlotOf(set)));
            Gather<TSingle, Rough<TSingle>, TMemory>(team, tiling, screened.FromWords(tiling.SlotLength), Runs, screened);

            // The first run's doubles have just been cleared. They take the floats, and are cleared again by gathering nothing into them.
            var widened = whole.From(tiling.SlotLength);
            for (var v = team.Rank; v < width; v += team.Size)
            {
                widened[v] = screened.Single(v);
                widened[v + width] = screened.Single(v + width);
            }

            Widen<TDouble, TMemory>(team, width, recent, widened);
            Gather<TDouble, Precise<TDouble>, TMemory>(team, tiling, widened, 0, widened);
        }

        Widen<TDouble, TMemory>(team, width, whole, recent);
    }

    /// <summary>Writes the range that holds 0 and those of consecutive slots, and clears these.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Gather<T, TPrecision, TMemory>(Team team, Tiling tiling, TMemory ranges, int count, TMemory destination)
        where T : struct, IArithmetic<T>
        where TPrecision : struct, IPrecision<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var width = tiling.Width;
        var zero = TPrecision.Of(0);
        for (var v = TPrecision.Elements(team.Rank); v < width; v += TPrecision.Elements(team.Size))
        {
            // Lowest is a slot's first row, and Highest its second.
            T lowest = zero, highest = zero;
            for (var at = v; at < count * tiling.SlotLength; at += tiling.SlotLength)
            {
                lowest = T.Min(lowest, TPrecision.Load(ranges, at));
                highest = T.Max(highest, TPrecision.Load(ranges, at + width));
                TPrecision.Store(zero, ranges, at);
                TPrecision.Store(zero, ranges, at + width);
            }

            TPrecision.Store(lowest, destination, v);
            TPrecision.Store(highest, destination, v + width);
        }
    }

    [MethodImpl(Inline)]
    private static void Widen<T, TMemory>(Team team, int width, TMemory range, TMemory other)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var v = team.First<T>(); v < width; v += team.Stride<T>())
        {
            T.Store(T.Min(T.Load(ref range[v]), T.Load(ref other[v])), ref range[v]);
            T.Store(T.Max(T.Load(ref range[v + width]), T.Load(ref other[v + width])), ref range[v + width]);
        }
    }
}
