namespace Skerry.Core;

/// <summary>A part of a table that is enough to tell its scale, and quick to take however large the table is.</summary>
internal static class ValueSample
{
    /// <summary>Sorted cells of evenly spaced variables. Every sample takes part, so that their order does not matter.</summary>
    /// <param name="table">The table.</param>
    /// <param name="numeric">The variables to choose from.</param>
    public static double[] Sorted(Table table, IReadOnlyList<int> numeric)
    {
        var taken = new int[Math.Min(numeric.Count, VariablesLookedAt(Math.Max(1, table.SampleCount)))];
        for (var k = 0; k < taken.Length; k++)
        {
            taken[k] = numeric[(int)((long)k * numeric.Count / taken.Length)];
        }

        // Most of a table of counts is zeros, which need no sorting.
        var values = new double[table.SampleCount * taken.Length];
        var others = 0;
        var zeros = 0;
        for (var sample = 0; sample < table.SampleCount; sample++)
        {
            foreach (var variable in taken)
            {
                var value = table.Store.At(sample, variable);
                if (value == 0)
                {
                    zeros++;
                }
                else if (!double.IsNaN(value))
                {
                    values[others++] = value;
                }
            }
        }

        Array.Sort(values, 0, others);
        var negatives = ~Array.BinarySearch(values, 0, others, 0.0);
        Array.Copy(values, negatives, values, negatives + zeros, others - negatives);
        Array.Clear(values, negatives, zeros);
        Array.Resize(ref values, others + zeros);
        return values;
    }

    /// <summary>At least 20,000 cells, and 200 variables unless that means sorting millions.</summary>
    private static int VariablesLookedAt(int samples) => Math.Max(20_000 / samples, Math.Clamp(1_000_000 / samples, 10, 200));
}
