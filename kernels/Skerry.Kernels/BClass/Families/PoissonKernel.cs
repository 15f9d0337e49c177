namespace Skerry.Kernels.BClass;

/// <summary>
/// The Poisson of section 3.4: lambda_j ~ Gamma(alpha, b), with b the hyperparameter. The statistic is x, whose coefficient is log lambda.
/// The term -log x! is the same in every group, and is left out.
/// </summary>
internal readonly struct PoissonKernel : IFamilyKernel
{
    [MethodImpl(Inline)]
    public static T HyperTerms<T, TMemory>(in ColumnView<TMemory> column, int j, out T rate)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        rate = -column.Coefficient<T>(FamilyRow.Observed, j);
        return column.Prior[FamilyPrior.Shape];
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Draw<T, TMemory>(in ColumnView<TMemory> column, int j, bool fresh)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var logRate = column.Variate<T>(0, j) - LaneMath.Log(column.Sum<T>(FamilyRow.Observed, j) + column.Hyper);
        column.Set(0, j, logRate);
        column.Set(FamilyRow.Observed, j, -LaneMath.Exp(logRate));
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static T Evidence<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var priorShape = column.Prior[FamilyPrior.Shape];
        var shape = column.Sum<T>(0, j) + priorShape;
        var rate = column.Sum<T>(FamilyRow.Observed, j) + column.Hyper;
        var constant = column.Prior[FamilyPrior.LogConstant] + (priorShape * LaneMath.Log(column.Hyper));
        return LaneMath.LogGamma(shape) - (shape * LaneMath.Log(rate)) + constant;
    }
}
