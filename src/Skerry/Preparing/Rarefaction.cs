using System.IO.Hashing;
using System.Text;
using Skerry.Kernels;

namespace Skerry.Preparing;

/// <summary>
/// Thins each sample's counts to about a given total, keeping every read with the same probability. The result is what shallower
/// sequencing would have given. A sample's random numbers come from its id, so it is thinned alike in any table and by any seed.
/// </summary>
internal static class Rarefaction
{
    /// <summary>Whether the table holds whole counts and nothing else.</summary>
    public static bool CanThin(Table table) => table.Variables.All(variable => variable.IsNumeric)
        && Array.TrueForAll(ValueSample.Sorted(table, [.. Enumerable.Range(0, table.VariableCount)]), double.IsInteger);

    /// <summary>A large table comes back sparse. Cells that are not whole counts above zero stay as they are.</summary>
    public static Table Apply(Table table, double? total)
    {
        if (total is null)
        {
            return table;
        }

        var row = new double[table.VariableCount];
        var starts = new int[table.SampleCount + 1];
        List<int> columns = [];
        List<float> values = [];
        var dense = table.Store is DoubleCells ? new double[table.Store.Count] : null;
        int[] numeric = [.. Enumerable.Range(0, row.Length).Where(j => table.Variables[j].IsNumeric)];
        for (var i = 0; i < table.SampleCount; i++)
        {
            table.CopyRow(i, row);
            Thin(row, numeric, total.Value, table.SampleIds[i]);
            if (dense is not null)
            {
                row.CopyTo(dense, i * row.Length);
                continue;
            }

            for (var j = 0; j < row.Length; j++)
            {
                if (row[j] != 0)
                {
                    columns.Add(j);
                    values.Add((float)row[j]);
                }
            }

            starts[i + 1] = values.Count;
        }

        CellStore store = dense is not null
            ? new DoubleCells(dense, table.SampleCount, row.Length)
            : new SparseCells(starts, [.. columns], [.. values], table.SampleCount, row.Length);
        return new Table(store, table.SampleIds, table.Variables)
        {
            Annotations = table.Annotations,
            Notes = table.Notes,
            Warnings = table.Warnings,
        };
    }

    private static void Thin(double[] row, int[] numeric, double total, string id)
    {
        var counted = Array.FindAll(numeric, j => row[j] > 0 && double.IsInteger(row[j]));
        var kept = total / counted.Sum(j => row[j]);
        var random = new RandomKey(seed: Crc32.HashToUInt32(Encoding.UTF8.GetBytes(id))).Stream(0);
        foreach (var j in kept < 1 ? counted : [])
        {
            row[j] = Binomial(row[j], kept, ref random);
        }
    }

    /// <summary>
    /// Counts the rarer outcome by its geometric waiting times, or takes the normal approximation where that is common too.
    /// </summary>
    private static double Binomial(double trials, double probability, ref RandomStream random)
    {
        const double NormalFromVariance = 25;
        var variance = trials * probability * (1 - probability);
        if (variance > NormalFromVariance)
        {
            return Math.Clamp(Math.Round((trials * probability) + (Math.Sqrt(variance) * random.Normal())), 0, trials);
        }

        var logOfOther = Math.Log(Math.Max(probability, 1 - probability));
        var rarer = -1;
        for (var reached = 0.0; reached <= trials; reached += 1 + Math.Floor(Math.Log(random.Uniform()) / logOfOther))
        {
            rarer++;
        }

        return probability <= 0.5 ? rarer : trials - rarer;
    }
}
