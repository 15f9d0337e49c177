using System.Runtime.CompilerServices;

namespace Skerry.Reading;

/// <summary>Gathers the entries of a sparse matrix in any order. If they come sample after sample they are never moved.</summary>
internal sealed class SparseEntries(int samples, int variables, int capacity)
{
    private readonly int[] counts = new int[samples];
    private readonly int[] columns = LargeArray.Uninitialized<int>(capacity);
    private readonly float[] values = LargeArray.Uninitialized<float>(capacity);

    /// <summary>Kept only from the first entry that is out of order.</summary>
    private int[]? sampleOfEntry;
    private int lastSample;
    private int count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int sample, int variable, float value)
    {
        if (sample < lastSample && sampleOfEntry is null)
        {
            RecallSamples();
        }

        sampleOfEntry?[count] = sample;
        columns[count] = variable;
        values[count] = value;
        counts[sample]++;
        lastSample = sample;
        count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CompressedLines Compress()
    {
        var starts = new int[counts.Length + 1];
        for (var sample = 0; sample < counts.Length; sample++)
        {
            starts[sample + 1] = starts[sample] + counts[sample];
        }

        if (sampleOfEntry is null)
        {
            return new CompressedLines(starts, columns, values, variables);
        }

        var sorted = new CompressedLines(starts, LargeArray.Uninitialized<int>(count), LargeArray.Uninitialized<float>(count), variables);
        var nextPlaces = starts[..^1];
        for (var entry = 0; entry < count; entry++)
        {
            var place = nextPlaces[sampleOfEntry[entry]]++;
            sorted.Positions[place] = columns[entry];
            sorted.Values[place] = values[entry];
        }

        return sorted;
    }

    private void RecallSamples()
    {
        MemoryBudget.Require(5.0 * sizeof(int) * values.Length, "Sorting the entries of this matrix by sample", Limits.Advice);
        sampleOfEntry = LargeArray.Uninitialized<int>(values.Length);
        var start = 0;
        for (var sample = 0; sample <= lastSample; sample++)
        {
            sampleOfEntry.AsSpan(start, counts[sample]).Fill(sample);
            start += counts[sample];
        }
    }
}
