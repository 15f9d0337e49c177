namespace Skerry.Kernels.BClass;

/// <summary>
/// The multinomial of section 3.3, with a symmetric Dirichlet prior and no hyperparameter. The statistics are the indicators of the levels,
/// and the coefficients their log probabilities, which are never exponentiated and so survive the smallest prior weights.
/// </summary>
internal readonly struct MultinomialKernel : IFamilyKernel
{
    [MethodImpl(Inline)]
    public static T HyperTerms<T, TMemory>(in ColumnView<TMemory> column, int j, out T rate)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> => rate = 0.0;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Draw<T, TMemory>(in ColumnView<TMemory> column, int j, bool fresh)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T largest = LaneMath.LogZero;
        T total = 0.0;
        for (var level = 0; level < column.Width; level++)
        {
            largest = T.Max(largest, column.Variate<T>(level, j));
        }

        for (var level = 0; level < column.Width; level++)
        {
            total += LaneMath.Exp(column.Variate<T>(level, j) - largest);
        }

        var logTotal = LaneMath.Log(total);
        for (var level = 0; level < column.Width; level++)
        {
            column.Set(level, j, column.Variate<T>(level, j) - largest - logTotal);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static T Evidence<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T evidence = column.Prior[FamilyPrior.LogConstant];
        T total = 0.0;
        for (var level = 0; level < column.Width; level++)
        {
            var shape = column.Sum<T>(level, j) + column.Prior[FamilyPrior.Shape];
            evidence += LaneMath.LogGamma(shape);
            total += shape;
        }

        return evidence - LaneMath.LogGamma(total);
    }
}
