namespace Skerry.Kernels.Tables;

/// <summary>
/// The known cells that each element of a lane has seen. Sums are taken about the first, so that they are exactly zero for a constant and
/// stay accurate however far the cells lie from zero.
/// </summary>
internal struct LaneMoments<T>
    where T : struct, ISingleLane<T>
{
    public T Count;
    public T Least;
    public T Greatest;
    private T origin;
    private T sum;
    private T squares;

    public readonly T Mean
    {
        [MethodImpl(Inline)]
        get => origin + (sum / T.Max(Count, 1f));
    }

    /// <summary>The sum of squares about the mean.</summary>
    public readonly T Squares
    {
        [MethodImpl(Inline)]
        get => T.Max(squares - (sum * (sum / T.Max(Count, 1f))), 0f);
    }

    /// <summary>The moments of so many lanes of cells, which lie so far apart. There must be at least one.</summary>
    [MethodImpl(Inline)]
    public static LaneMoments<T> Of<TMemory>(TMemory cells, int lanes, int step)
        where TMemory : struct, IMemory<TMemory>
    {
        // Most tables have no gaps, so the loop that looks for them runs only when the sum shows that there was one.
        var moments = default(LaneMoments<T>);
        moments.origin = moments.Least = moments.Greatest = T.Load(ref cells.Single(0));
        moments.sum = moments.squares = moments.origin - moments.origin;
        moments.Count = (float)lanes;
        var end = lanes * step;
        for (var at = step; at < end; at += step)
        {
            var cell = T.Load(ref cells.Single(at));
            moments.Add(cell - moments.origin, cell, cell);
        }

        if (T.LessMask(0f, T.IfMissing(moments.sum, 1f, 0f)) != 0)
        {
            moments = None();
            for (var at = 0; at < end; at += step)
            {
                var cell = T.Load(ref cells.Single(at));
                moments.origin = T.IfEqual(moments.Count, 0f, T.IfMissing(cell, 0f, cell), moments.origin);
                moments.Count += T.IfMissing(cell, 0f, 1f);
                moments.Add(
                    T.IfMissing(cell, 0f, cell - moments.origin), T.IfMissing(cell, float.MaxValue, cell),
                        T.IfMissing(cell, float.MinValue, cell));
            }
        }

        return moments;
    }

    [MethodImpl(Inline)]
    public static LaneMoments<T> None() =>
        new() { Count = 0f, origin = 0f, sum = 0f, squares = 0f, Least = float.MaxValue, Greatest = float.MinValue };

    [MethodImpl(Inline)]
    private void Add(T deviation, T low, T high)
    {
        sum += deviation;
        squares = T.Fma(deviation, deviation, squares);
        Least = T.Min(Least, low);
        Greatest = T.Max(Greatest, high);
    }
}
