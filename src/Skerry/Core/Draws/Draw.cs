using System.Runtime.CompilerServices;

namespace Skerry.Core;

/// <summary>One kept state of a chain.</summary>
/// <param name="values">As the <see cref="DrawSchema"/> lists them, all finite.</param>
/// <param name="labels">Each sample's component.</param>
/// <param name="extra">Whatever else the model needs for its summaries. It is not written to the draws files, nor relabelled.</param>
internal sealed class Draw(double[] values, byte[] labels, float[]? extra = null)
{
    private int[]? sizes;

    public double[] Values { get; } = values;

    public byte[] Labels { get; } = labels;

    public float[] Extra { get; } = extra ?? [];

    /// <summary>After relabelling, the label that each component had as sampled, by which <see cref="Extra"/> is read.</summary>
    public int[] SampledLabel { get; private set; } = [];

    public double LogPosterior => Values[0];

    /// <summary>Labels as a state holds them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static byte[] ToLabels(ReadOnlySpan<double> labels)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(labels.Length);
        for (var i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)double.ConvertToIntegerNative<int>(labels[i]);
        }

        return bytes;
    }

    /// <summary>The sizes of the occupied components, in no useful order.</summary>
    public int[] Sizes() => sizes ??= CountSizes(Labels);

    public int Occupied() => Sizes().Length;

    /// <summary>Gives component j the label <paramref name="permutation"/>[j].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Relabel(int[] permutation, DrawSchema schema)
    {
        double[] before = [.. Values];
        SampledLabel = new int[permutation.Length];
        for (var j = 0; j < permutation.Length; j++)
        {
            SampledLabel[permutation[j]] = j;
            Array.Copy(before, schema.Offset(j), Values, schema.Offset(permutation[j]), schema.PerComponent.Count);
        }

        foreach (ref var label in Labels.AsSpan())
        {
            label = (byte)permutation[label];
        }
    }

    /// <inheritdoc cref="Sizes"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] CountSizes(byte[] labels)
    {
        var counts = new int[byte.MaxValue + 1];
        foreach (var label in labels)
        {
            counts[label]++;
        }

        return Array.FindAll(counts, count => count > 0);
    }
}
