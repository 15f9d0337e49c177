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
    public static Statistic<T> Load<TMemory>(in SparseLayout at, TMemory state, int row, int j)
        where TMemory : struct, IMemory<TMemory> =>
        new(T.Load(ref state[at.Statistics(row) + j]), T.Load(ref state[at.Statistics(row) + at.Width + j]));

    [MethodImpl(Inline)]
    public void Store<TMemory>(in SparseLayout at, TMemory state, int row, int j)
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(Weight, ref state[at.Statistics(row) + j]);
        T.Store(Total, ref state[at.Statistics(row) + at.Width + j]);
    }

    /// <summary>The log likelihood of a location.</summary>
    [MethodImpl(Inline)]
    public T At(T location) => location * T.Fma(Weight * -0.5, location, Total);
}
