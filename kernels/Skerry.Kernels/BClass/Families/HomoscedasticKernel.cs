namespace Skerry.Kernels.BClass;

/// <summary>The homoscedastic normal of section 3.2: as <see cref="NormalKernel"/>, with one precision as the hyperparameter.</summary>
internal readonly struct HomoscedasticKernel : IFamilyKernel
{
    [MethodImpl(Inline)]
    public static T HyperTerms<T, TMemory>(in ColumnView<TMemory> column, int j, out T rate)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        rate = 0.5 * NormalKernel.Squares<T, TMemory>(column, j, aboutOwnMean: false);
        return 0.5 * column.Sum<T>(FamilyRow.Observed, j);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Draw<T, TMemory>(in ColumnView<TMemory> column, int j, bool fresh)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory> =>
        NormalKernel.DrawMean<T, TMemory>(column, j, column.Hyper, LaneMath.Log<T>(column.Hyper));

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static T Evidence<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T precision = column.Hyper;
        var count = column.Sum<T>(FamilyRow.Observed, j);
        var squares = NormalKernel.Squares<T, TMemory>(column, j, aboutOwnMean: true);
        return (0.5 * ((count * (LaneMath.Log(precision) - LaneMath.Log2Pi)) - (precision * squares)))
            + NormalKernel.MeanEvidence(column, j, precision);
    }
}
