namespace Skerry.Core;

/// <summary>
/// The numbers of a <see cref="Table"/>, in whichever form suits their size. The arrays are open so that kernels can run on them
/// with no copy; nothing writes to them once the table is made.
/// </summary>
internal abstract class CellStore(int samples, int variables)
{
    /// <summary>A table of at most this many cells is kept in double precision. It then takes 64 MB.</summary>
    public const long SmallCells = 8_000_000;

    public int Samples { get; } = samples;

    public int Variables { get; } = variables;

    /// <summary>Samples times variables, whether or not each cell is stored.</summary>
    public long Count => (long)Samples * Variables;

    /// <summary>One cell. The caller has checked both positions.</summary>
    public abstract double At(int sample, int variable);

    /// <summary>Writes a sample's cells to a span of <see cref="Variables"/> places.</summary>
    public abstract void CopyRow(int sample, Span<double> destination);

    public virtual ReadOnlySpan<double> Row(int sample)
    {
        var row = GC.AllocateUninitializedArray<double>(Variables);
        CopyRow(sample, row);
        return row;
    }

    /// <summary>Writes a variable's cells to a span of <see cref="Samples"/> places.</summary>
    public virtual void CopyColumn(int variable, Span<double> destination)
    {
        for (var sample = 0; sample < Samples; sample++)
        {
            destination[sample] = At(sample, variable);
        }
    }

    /// <summary>Every cell as a double, sample after sample. It is made once, and only if the memory at hand allows.</summary>
    public abstract double[] Dense();

    /// <summary>Room for <see cref="Dense"/>.</summary>
    protected double[] AllocateDense()
    {
        const string Advice = "Use --top-variables to keep fewer variables.";
        var job = Text.Invariant($"Holding all {Samples:N0} x {Variables:N0} cells in double precision");
        MemoryBudget.Require((double)sizeof(double) * Count, job, Advice);
        return Count <= Array.MaxLength
            ? LargeArray.Uninitialized<double>((int)Count)
            : throw SkerryException.Resource($"{job} is over the limit of {Text.Count(Array.MaxLength, "cell")}. {Advice}");
    }

    protected double[] DenseFromRows()
    {
        var cells = AllocateDense();
        for (var sample = 0; sample < Samples; sample++)
        {
            CopyRow(sample, cells.AsSpan(sample * Variables, Variables));
        }

        return cells;
    }
}
