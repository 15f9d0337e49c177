namespace Skerry.Kernels.BClass;

/// <summary>
/// One column's rows in a mixture. Its statistics are numbered from 0, and <see cref="FamilyRow.Observed"/> counts the cells present.
/// </summary>
internal struct ColumnView<TMemory>
    where TMemory : struct, IMemory<TMemory>
{
    public readonly TMemory Prior;
    public readonly int Width;

    /// <summary>Zero for a family that has none.</summary>
    public double Hyper;

    public double Beta;

    private readonly TMemory sums, coefficients, variates;
    private readonly int count, first, stride;

    [MethodImpl(Inline)]
    public ColumnView(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int variable)
    {
        var fields = replica.Data.From(at.Columns + (variable * BClassLayout.ColumnFields));
        Prior = fields.From(BClassLayout.Prior);
        Width = (int)fields[BClassLayout.Width];
        Hyper = replica.State[at.Hypers + variable];
        Beta = at.Beta(replica);
        sums = mixture.From(at.Sums);
        coefficients = mixture.From(at.Coefficients);
        variates = replica.State.From(at.Variates);
        stride = at.Stride;
        count = (int)fields[BClassLayout.CountRow] * stride;
        first = (int)fields[BClassLayout.FirstRow] * stride;
    }

    [MethodImpl(Inline)]
    public readonly int Place(int statistic) => statistic < 0 ? count : first + (statistic * stride);

    /// <summary>A statistic's sum over each group, times beta: tempering an exponential family only discounts its data.</summary>
    [MethodImpl(Inline)]
    public readonly T Sum<T>(int statistic, int j)
        where T : struct, ILane<T> => T.Load(ref sums[Place(statistic) + j]) * Beta;

    [MethodImpl(Inline)]
    public readonly T Variate<T>(int statistic, int j)
        where T : struct, ILane<T> => T.Load(ref variates[Place(statistic) + j]);

    [MethodImpl(Inline)]
    public readonly T Coefficient<T>(int statistic, int j)
        where T : struct, ILane<T> => T.Load(ref coefficients[Place(statistic) + j]);

    [MethodImpl(Inline)]
    public readonly void Set<T>(int statistic, int j, T coefficient)
        where T : struct, ILane<T> => T.Store(coefficient, ref coefficients[Place(statistic) + j]);
}
