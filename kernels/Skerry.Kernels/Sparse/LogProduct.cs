namespace Skerry.Kernels.Sparse;

/// <summary>A sum of terms x + log y for a lane of variables, which takes only one log.</summary>
internal struct LogProduct<T>
    where T : struct, ILane<T>
{
    private const double Ln2 = 0.6931471805599453;

    private T logs, mantissa;

    [MethodImpl(Inline)]
    public LogProduct()
    {
        logs = 0.0;
        mantissa = 1.0;
    }

    [MethodImpl(Inline)]
    public void Add(T log, T factor)
    {
        mantissa = LaneMath.Mantissa(mantissa * factor, out var exponent);
        logs += T.Fma(exponent, Ln2, log);
    }

    [MethodImpl(Inline)]
    public readonly T Sum() => logs + LaneMath.Log(mantissa);
}
