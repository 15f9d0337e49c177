using System.Runtime.CompilerServices;

namespace Skerry.Factors;

/// <summary>
/// The matrix that a reduction decomposes, made a piece at a time so that the table is never copied:
/// z_ij = (x_ij / total_i - centre_j) weight_i scale_j, and 0 where x_ij is missing.
/// </summary>
internal sealed record Residuals(Table Data, double[] Centres, double[] Scales, double[] Totals, double[] Weights)
{
    public int Rows => Data.SampleCount;

    public int Columns => Data.VariableCount;

    /// <summary>
    /// Writes <paramref name="count"/> cells of a row, from column <paramref name="first"/>, <paramref name="stride"/> apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(int row, int first, int count, Span<double> destination, int stride = 1)
    {
        var cells = Data.Row(row).Slice(first, count);
        ReadOnlySpan<double> centres = Centres.AsSpan(first);
        ReadOnlySpan<double> scales = Scales.AsSpan(first);
        var share = 1 / Totals[row];
        var weight = Weights[row];
        for (var j = 0; j < cells.Length; j++)
        {
            destination[j * stride] = double.IsNaN(cells[j]) ? 0 : ((cells[j] * share) - centres[j]) * weight * scales[j];
        }
    }
}
