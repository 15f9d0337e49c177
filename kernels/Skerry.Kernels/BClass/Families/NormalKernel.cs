namespace Skerry.Kernels.BClass;

/// <summary>
/// The heteroscedastic normal of section 3.1: mu_j ~ N(mu_0, 1 / lambda_0) and lambda_j ~ Gamma(alpha, b) independently, with b the
/// hyperparameter. The statistics are x and x^2, so the coefficients are lambda mu and -lambda / 2.
/// </summary>
/// <remarks>
/// Tied values would let a group's likelihood grow without bound. So each cell's log density is lowered by max(0, lambda s - 1) / 2, where
/// s is the least variance: that leaves wider groups as they are, and puts a collapsed group's best variance at s. The precision is
/// proposed as if the group's variance were at least s, and a Metropolis step makes up the difference. For a wide group it always accepts.
/// </remarks>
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
        var count = column.Sum<T>(FamilyRow.Observed, j);
        var squares = Squares<T, TMemory>(column, j, fresh);
        var precision = T.Max(LaneMath.Exp(column.Variate<T>(FamilyRow.Observed, j)) / ProposalRate(column, count, squares), 1e-130);
        if (!fresh)
        {
            // The third variate is the log of a standard exponential.
            var present = Precision<T, TMemory>(column, j);
            var loss = LogWeight(column, count, squares, present) - LogWeight(column, count, squares, precision);
            precision = T.IfLess(loss, LaneMath.Exp(column.Variate<T>(1, j)), precision, present);
        }

        DrawMean(column, j, precision, LaneMath.Log(precision) - Excess(column, precision));
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static T Evidence<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var count = column.Sum<T>(FamilyRow.Observed, j);
        var priorShape = column.Prior[FamilyPrior.Shape];
        var squares = Squares<T, TMemory>(column, j, aboutOwnMean: true);
        var precision = Precision<T, TMemory>(column, j);
        var shape = T.Fma(0.5, count, priorShape);
        var constant = column.Prior[FamilyPrior.LogConstant] + (priorShape * LaneMath.Log(column.Hyper));
        return LaneMath.LogGamma(shape) - (shape * LaneMath.Log(ProposalRate(column, count, squares))) - (0.5 * LaneMath.Log2Pi * count)
            + constant + LogWeight(column, count, squares, precision) + MeanEvidence(column, j, precision);
    }

    /// <summary>The sum of squares about each group's sample mean, or about its present mu_j.</summary>
    [MethodImpl(Inline)]
    public static T Squares<T, TMemory>(in ColumnView<TMemory> column, int j, bool aboutOwnMean)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var count = column.Sum<T>(FamilyRow.Observed, j);
        var sum = column.Sum<T>(0, j);
        var mean = sum / T.Max(count, 1e-300);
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
        var count = column.Sum<T>(FamilyRow.Observed, j);
        var prior = column.Prior[FamilyPrior.MeanPrecision];
        var gap = (column.Sum<T>(0, j) / T.Max(count, 1e-300)) - column.Prior[FamilyPrior.Mean];
        var shrinkage = prior / T.Fma(count, precision, prior);
        return 0.5 * (LaneMath.Log(shrinkage) - (count * precision * shrinkage * gap * gap));
    }

    [MethodImpl(Inline)]
    private static T Excess<T, TMemory>(in ColumnView<TMemory> column, T precision)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> =>
        T.Max(T.Fma(precision, column.Prior[FamilyPrior.LeastVariance], -1.0), 0.0);

    [MethodImpl(Inline)]
    private static T ProposalRate<T, TMemory>(in ColumnView<TMemory> column, T count, T squares)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> =>
        T.Fma(0.5, T.Max(squares, count * column.Prior[FamilyPrior.LeastVariance]), column.Hyper);

    /// <summary>The log of the precision's conditional over its proposal, up to a constant.</summary>
    [MethodImpl(Inline)]
    private static T LogWeight<T, TMemory>(in ColumnView<TMemory> column, T count, T squares, T precision)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> =>
        0.5 * ((precision * T.Max((count * column.Prior[FamilyPrior.LeastVariance]) - squares, 0.0)) - (count * Excess(column, precision)));

    /// <summary>A group that has never been alive has coefficients of zero.</summary>
    [MethodImpl(Inline)]
    private static T Precision<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> => T.Max(-2.0 * column.Coefficient<T>(1, j), 1e-200);
}
