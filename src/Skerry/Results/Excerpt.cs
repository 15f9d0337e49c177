using Skerry.Kernels;
using Skerry.Preparing;

namespace Skerry.Results;

/// <summary>
/// The prepared rows that a report draws, where the whole prepared table is not kept. Every other sample's cells read as missing.
/// </summary>
/// <param name="kept">The samples whose rows it has, rising.</param>
/// <param name="values">Those rows, one after another.</param>
/// <param name="samples">How many samples the table has.</param>
/// <param name="variables">The length of a row.</param>
internal sealed class Excerpt(int[] kept, float[] values, int samples, int variables) : CellStore(samples, variables)
{
    /// <summary>No figure shows more samples than this.</summary>
    private const int MostSamples = 3000;

    private const int FewestOfCluster = 20;

    public int[] Kept => kept;

    public float[] Values => values;

    /// <summary>Samples drawn at random from each cluster in proportion to its size, and some from even the smallest.</summary>
    public static Excerpt Of(PreparedView view, Membership membership)
    {
        var share = (double)MostSamples / membership.Labels.Length;
        int[] kept = [.. Indexes.ByLabel(membership.Labels, membership.Clusters).SelectMany((members, k) =>
            Indexes.Choose(members, Math.Max(FewestOfCluster, (int)Math.Ceiling(share * members.Length)), new RandomKey(0).Stream(0, k)))];
        Array.Sort(kept);
        return new Excerpt(kept, view.Rows(kept), membership.Labels.Length, view.Variables);
    }

    /// <summary>The rows that it has, as a table of their own.</summary>
    public SingleCells Rows() => new(values, kept.Length, Variables, byVariable: false);

    public override double At(int sample, int variable) =>
        Array.BinarySearch(kept, sample) is >= 0 and var row ? values[(row * Variables) + variable] : double.NaN;

    public override void CopyRow(int sample, Span<double> destination)
    {
        if (Array.BinarySearch(kept, sample) is >= 0 and var row)
        {
            Precision.Widen(values.AsSpan(row * Variables, Variables), destination);
        }
        else
        {
            destination[..Variables].Fill(double.NaN);
        }
    }

    public override double[] Dense() => DenseFromRows();
}
