namespace Skerry.Kernels.BClass;

/// <summary>
/// What the sweep needs of a family, for the lane of groups that starts at j. A family may have one hyperparameter, which its groups
/// share and whose full conditional is a Gamma distribution.
/// </summary>
internal interface IFamilyKernel
{
    /// <summary>
    /// Returns what each group adds to the shape of the hyperparameter's conditional, and gives what it adds to the rate.
    /// </summary>
    static abstract T HyperTerms<T, TMemory>(in ColumnView<TMemory> column, int j, out T rate)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>;

    /// <summary>
    /// Turns the variates into new coefficients by a Gibbs step. A <paramref name="fresh"/> draw may not read the old ones, and comes from
    /// the conditional or from an approximation q of it.
    /// </summary>
    static abstract void Draw<T, TMemory>(in ColumnView<TMemory> column, int j, bool fresh)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>;

    /// <summary>log(prior x likelihood / q) at the present coefficients: the log marginal likelihood, where q is exact.</summary>
    static abstract T Evidence<T, TMemory>(in ColumnView<TMemory> column, int j)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>;
}

/// <summary>The places of a column's prior. A family uses those that it needs.</summary>
internal static class FamilyPrior
{
    public const int HyperShape = 0;
    public const int HyperRate = 1;

    /// <summary>The shape of each group's Gamma or Dirichlet prior.</summary>
    public const int Shape = 2;

    /// <summary>The part of that prior's log normalising constant that does not depend on the hyperparameter.</summary>
    public const int LogConstant = 3;

    public const int Mean = 4;
    public const int MeanPrecision = 5;

    /// <summary>The variance below which a group gains nothing.</summary>
    public const int LeastVariance = 6;
}

/// <summary>The row that a family may have beside its own statistics.</summary>
internal static class FamilyRow
{
    /// <summary>Is 1 where the cell is not missing. Its coefficient is the log density's term that does not depend on the cell.</summary>
    public const int Observed = -1;
}
