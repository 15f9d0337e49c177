using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Skerry.Kernels.Sparse;

namespace Skerry.Models.Sparse;

/// <summary>
/// One draw's baselines and shifts in the kernel's units, packed into floats: K; each variable's mean, measured from its column's, and its
/// variance; where the list of each kind of shift in each cluster starts; and the lists.
/// </summary>
internal readonly struct SparseParameters(float[] packed, int variables)
{
    public float[] Packed => packed;

    public int Clusters => BitConverter.SingleToInt32Bits(packed[0]);

    public ReadOnlySpan<float> Levels => packed.AsSpan(1, variables);

    public ReadOnlySpan<float> Variances => packed.AsSpan(1 + variables, variables);

    private ReadOnlySpan<Entry> Entries => MemoryMarshal.Cast<float, Entry>(packed.AsSpan(2 + (2 * variables) + (2 * Clusters)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseParameters Of(in SparseLayout at, ReadOnlySpan<double> state, ReadOnlySpan<double> centers)
    {
        var clusters = (int)state[at.Clusters];
        var variables = at.Variables;
        var entries = new List<Entry>();
        var starts = new int[(2 * clusters) + 1];
        for (var list = 0; list < 2 * clusters; list++)
        {
            var kind = Kind.Shift + (list / clusters);
            var values = kind < at.Kinds ? state.Slice(at.Values(at.Row(kind, list % clusters)), variables) : [];
            for (var j = 0; j < values.Length; j++)
            {
                if (values[j] != Kind.Neutral(kind))
                {
                    entries.Add(new Entry(j, kind == Kind.Shift ? (float)values[j] : ToVariance(values[j])));
                }
            }

            starts[list + 1] = entries.Count;
        }

        var packed = new float[1 + (2 * variables) + starts.Length + (2 * entries.Count)];
        packed[0] = BitConverter.Int32BitsToSingle(clusters);
        for (var j = 0; j < variables; j++)
        {
            packed[1 + j] = (float)(state[at.Values(Kind.Mean) + j] - centers[j]);
            packed[1 + variables + j] = ToVariance(state[at.Values(Kind.Precision) + j]);
        }

        MemoryMarshal.Cast<int, float>(starts.AsSpan()).CopyTo(packed.AsSpan(1 + (2 * variables)));
        MemoryMarshal.Cast<Entry, float>(CollectionsMarshal.AsSpan(entries)).CopyTo(packed.AsSpan(1 + (2 * variables) + starts.Length));
        return new SparseParameters(packed, variables);
    }

    /// <summary>A cluster's shifts of the mean or factors of the variance, in the order of the variables.</summary>
    /// <param name="kind"><see cref="Kind.Shift"/> or <see cref="Kind.Factor"/>.</param>
    /// <param name="cluster">As it was labelled when sampled.</param>
    public ReadOnlySpan<Entry> Shifts(int kind, int cluster)
    {
        var starts = MemoryMarshal.Cast<float, int>(packed.AsSpan(1 + (2 * variables), (2 * Clusters) + 1));
        var list = ((kind - Kind.Shift) * Clusters) + cluster;
        return Entries[starts[list]..starts[list + 1]];
    }

    /// <summary>How many variables have a shift of either kind in any cluster.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int ShiftedVariables()
    {
        var shifted = new byte[variables];
        foreach (var entry in Entries)
        {
            shifted[entry.Variable] = 1;
        }

        return shifted.AsSpan().Count((byte)1);
    }

    private static float ToVariance(double precision) => (float)Math.Clamp(1 / precision, 1e-36, 1e36);

    public readonly record struct Entry(int Variable, float Value);
}
