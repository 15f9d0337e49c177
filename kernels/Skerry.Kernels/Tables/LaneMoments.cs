namespace Skerry.Kernels.Tables;

/// <summary>The count, sum and range of the known cells that each element of a lane has seen.</summary>
internal struct LaneMoments<T>
    where T : struct, ISingleLane<T>
{
    public T Count;
    public T Sum;
    public T Least;
    public T Greatest;

    [MethodImpl(Inline)]
    public LaneMoments(T least, T greatest)
    {
        Count = 0f;
        Sum = 0f;
        Least = least;
        Greatest = greatest;
    }

    [MethodImpl(Inline)]
    public static T AddSquare(T squares, T cell, T mean)
    {
        var deviation = T.IfMissing(cell, 0f, cell - mean);
        return T.Fma(deviation, deviation, squares);
    }

    [MethodImpl(Inline)]
    public void Add(T cell)
    {
        Count += T.IfMissing(cell, 0f, 1f);
        Sum += T.IfMissing(cell, 0f, cell);
        Least = T.Min(Least, T.IfMissing(cell, float.MaxValue, cell));
        Greatest = T.Max(Greatest, T.IfMissing(cell, float.MinValue, cell));
    }
}
