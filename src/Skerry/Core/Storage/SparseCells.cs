namespace Skerry.Core;

/// <summary>
/// The cells that are not zero, sample after sample: compressed sparse rows (CSR). An absent cell is zero. A stored one may be
/// zero too, or NaN for missing. <see cref="CompressedLines"/> makes one from arrays that are not yet trusted.
/// </summary>
internal sealed class SparseCells(int[] rowStarts, int[] columns, float[] values, int samples, int variables)
    : CellStore(samples, variables)
{
    private double[]? dense;

    /// <summary>Sample i has the entries from RowStarts[i] up to RowStarts[i + 1]. The first is 0.</summary>
    public int[] RowStarts { get; } = rowStarts;

    /// <summary>Each entry's variable, strictly ascending within a sample. The array may be longer than <see cref="Entries"/>.</summary>
    public int[] Columns { get; } = columns;

    /// <summary>Each entry's value. The array may be longer than <see cref="Entries"/>.</summary>
    public float[] Values { get; } = values;

    public int Entries => RowStarts[Samples];

    public ReadOnlySpan<int> ColumnsOf(int sample) => Columns.AsSpan(RowStarts[sample]..RowStarts[sample + 1]);

    public ReadOnlySpan<float> ValuesOf(int sample) => Values.AsSpan(RowStarts[sample]..RowStarts[sample + 1]);

    public override double At(int sample, int variable)
    {
        var found = ColumnsOf(sample).BinarySearch(variable);
        return found < 0 ? 0 : Values[RowStarts[sample] + found];
    }

    public override void CopyRow(int sample, Span<double> destination)
    {
        destination[..Variables].Clear();
        var columns = ColumnsOf(sample);
        var values = ValuesOf(sample);
        for (var k = 0; k < columns.Length; k++)
        {
            destination[columns[k]] = values[k];
        }
    }

    public override double[] Dense() => dense ??= DenseFromRows();
}
