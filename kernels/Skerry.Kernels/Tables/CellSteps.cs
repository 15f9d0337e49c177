namespace Skerry.Kernels.Tables;

/// <summary>What is done to each cell as it is read: (log2(clamp(x) depth + shift) - centre) factor, the last three by sample.</summary>
/// <param name="Floor">Smaller values are raised to this.</param>
/// <param name="Ceiling">Larger values are lowered to this.</param>
/// <param name="Shift">Is added before the log.</param>
/// <param name="TakesLog">1 or 0.</param>
internal readonly record struct CellSteps(float Floor, float Ceiling, float Shift, int TakesLog)
{
    public static CellSteps None => new(float.MinValue, float.MaxValue, 0, 0);

    /// <summary>A missing cell stays NaN, and a factor of NaN makes a whole sample missing.</summary>
    [MethodImpl(Inline)]
    public T Apply<T>(T cell, T depth, T centre, T factor)
        where T : struct, ISingleLane<T>
    {
        var value = T.Fma(T.Min(T.Max(cell, Floor), Ceiling), depth, Shift);
        if (TakesLog != 0)
        {
            value = SingleMath.Log2(value);
        }

        return T.IfMissing(cell, cell, (value - centre) * factor);
    }
}
