namespace Skerry.Core;

/// <summary>Every cell in single precision, in the order that the file had them, so that nothing is transposed. NaN is missing.</summary>
internal sealed class SingleCells(float[] values, int samples, int variables, bool byVariable) : CellStore(samples, variables)
{
    private double[]? dense;

    /// <summary>The first <see cref="CellStore.Count"/> are the cells. The array may be longer.</summary>
    public float[] Values { get; } = values;

    /// <summary>Whether each variable's cells lie together, and not each sample's.</summary>
    public bool ByVariable { get; } = byVariable;

    /// <summary>The cells that lie together: those of one variable if <see cref="ByVariable"/>, else those of one sample.</summary>
    public ReadOnlySpan<float> Line(int index)
    {
        var length = ByVariable ? Samples : Variables;
        return Values.AsSpan(index * length, length);
    }

    public override double At(int sample, int variable) =>
        Values[ByVariable ? (variable * Samples) + sample : (sample * Variables) + variable];

    public override void CopyRow(int sample, Span<double> destination)
    {
        if (ByVariable)
        {
            Gather(sample, Samples, destination[..Variables]);
        }
        else
        {
            Precision.Widen(Line(sample), destination);
        }
    }

    public override void CopyColumn(int variable, Span<double> destination)
    {
        if (ByVariable)
        {
            Precision.Widen(Line(variable), destination);
        }
        else
        {
            Gather(variable, Variables, destination[..Samples]);
        }
    }

    public override double[] Dense() => dense ??= ByVariable ? Transposed() : DenseFromRows();

    private void Gather(int first, int stride, Span<double> destination)
    {
        var values = Values;
        for (var k = 0; k < destination.Length; k++)
        {
            destination[k] = values[first + (k * stride)];
        }
    }

    private double[] Transposed()
    {
        var cells = AllocateDense();
        Transposition.Widen<float>(Values, Variables, Samples, cells);
        return cells;
    }
}
