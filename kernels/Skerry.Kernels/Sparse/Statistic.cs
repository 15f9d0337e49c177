namespace Skerry.Kernels.Sparse;

/// <summary>
/// All that the data say about one value of a lane of variables, already tempered. The log likelihood of a location x is
/// Total x - Weight x^2 / 2, and that of a precision x is Weight log x - Total x.
/// </summary>
[method: MethodImpl(Inline)]
internal readonly struct Statistic<T>(T weight, T total)
    where T : struct, ILane<T>
{
    public readonly T Weight = weight;
    public readonly T Total = total;

    [MethodImpl(Inline)]
    public static Statistic<T> Load<TMemory>(in SparseLayout at, TMemory state, int place, int j)
        where TMemory : struct, IMemory<TMemory> =>
        new(T.Load(ref state[at.Statistics(place) + j]), T.Load(ref state[at.Statistics(place) + at.Width + j]));

    [MethodImpl(Inline)]
    public void Store<TMemory>(in SparseLayout at, TMemory state, int place, int j)
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(Weight, ref state[at.Statistics(place) + j]);
        T.Store(Total, ref state[at.Statistics(place) + at.Width + j]);
    }

    /// <summary>The largest log likelihood of any location.</summary>
    [MethodImpl(Inline)]
    public T Peak() => Total * Total / T.Max(Weight + Weight, 1e-300);

    /// <summary>The log likelihood of a location.</summary>
    [MethodImpl(Inline)]
    public T At(T location) => location * T.Fma(Weight * -0.5, location, Total);
}
