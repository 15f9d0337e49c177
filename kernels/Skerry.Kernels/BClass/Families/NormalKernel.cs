namespace Skerry.Kernels;

/// <summary>
/// The heteroscedastic normal of section 3.1: mu_j ~ N(mu_0, 1 / lambda_0) and lambda_j ~ Gamma(alpha, b) independently, with b the
/// hyperparameter. The statistics are x and x^2, so the coefficients are lambda mu and -lambda / 2.
/// </summary>
internal readonly struct NormalKernel : IFamilyKernel
{
    [MethodImpl(Inline)]
    public static T HyperTerms<T, TMemory>(in ColumnView<TMemory> column, int j, out T rate)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        rate = Precision<T, TMemory>(column, j);
        return column.Prior[FamilyPrior.Shape];
    }

    /// <summary>The precision given the mean, which a fresh draw takes to be the group's own; then the mean given the precision.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Draw<T, TMemory>(in ColumnView<TMemory> column, int j, bool fresh)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var squares = Squares<T, TMemory>(column, j, fresh);
        var logPrecision = column.Variate<T>(FamilyRow.Observed, j) - LaneMath.Log(T.Fma(0.5, squares, column.Hyper));
        logPrecision = T.Max(logPrecision, -300.0);
        DrawMean(column, j, LaneMath.Exp(logPrecision), logPrecision);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static T Evidence<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var (count, priorShape) = (column.Sum<T>(FamilyRow.Observed, j), column.Prior[FamilyPrior.Shape]);
        T shape = T.Fma(0.5, count, priorShape), rate = T.Fma(0.5, Squares<T, TMemory>(column, j, aboutOwnMean: true), column.Hyper);
        var constant = column.Prior[FamilyPrior.LogConstant] + (priorShape * LaneMath.Log(column.Hyper));
        return LaneMath.LogGamma(shape) - (shape * LaneMath.Log(rate)) + constant - (0.5 * LaneMath.Log2Pi * count)
            + MeanEvidence(column, j, Precision<T, TMemory>(column, j));
    }

    /// <summary>The sum of squares about each group's sample mean, or about its present mu_j.</summary>
    [MethodImpl(Inline)]
    public static T Squares<T, TMemory>(in ColumnView<TMemory> column, int j, bool aboutOwnMean)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T count = column.Sum<T>(FamilyRow.Observed, j), sum = column.Sum<T>(0, j), mean = sum / T.Max(count, 1e-300);
        var squares = T.Max(column.Sum<T>(1, j) - (sum * mean), 0.0);
        if (!aboutOwnMean)
        {
            var gap = mean - (column.Coefficient<T>(0, j) / Precision<T, TMemory>(column, j));
            squares = T.Fma(count * gap, gap, squares);
        }

        return squares;
    }

    [MethodImpl(Inline)]
    public static void DrawMean<T, TMemory>(in ColumnView<TMemory> column, int j, T precision, T logPrecision)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var prior = column.Prior[FamilyPrior.MeanPrecision];
        var variance = 1.0 / T.Fma(column.Sum<T>(FamilyRow.Observed, j), precision, prior);
        var mean = T.Fma(precision, column.Sum<T>(0, j), prior * column.Prior[FamilyPrior.Mean]) * variance;
        mean = T.Fma(column.Variate<T>(0, j), T.Sqrt(variance), mean);
        column.Set(FamilyRow.Observed, j, 0.5 * (logPrecision - LaneMath.Log2Pi - (precision * mean * mean)));
        column.Set(0, j, precision * mean);
        column.Set(1, j, -0.5 * precision);
    }

    /// <summary>The log of the likelihood integrated over the mean's prior, over the likelihood at the sample mean.</summary>
    [MethodImpl(Inline)]
    public static T MeanEvidence<T, TMemory>(in ColumnView<TMemory> column, int j, T precision)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var (count, prior) = (column.Sum<T>(FamilyRow.Observed, j), column.Prior[FamilyPrior.MeanPrecision]);
        var gap = (column.Sum<T>(0, j) / T.Max(count, 1e-300)) - column.Prior[FamilyPrior.Mean];
        var shrinkage = prior / T.Fma(count, precision, prior);
        return 0.5 * (LaneMath.Log(shrinkage) - (count * precision * shrinkage * gap * gap));
    }

    /// <summary>A group that has never been alive has coefficients of zero.</summary>
    [MethodImpl(Inline)]
    private static T Precision<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> => T.Max(-2.0 * column.Coefficient<T>(1, j), 1e-200);
}
