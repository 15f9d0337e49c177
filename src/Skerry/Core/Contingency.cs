using System.Numerics;

namespace Skerry.Core;

/// <summary>The cross-table of two partitions, and the measures of their distance that come from it.</summary>
internal sealed class Contingency
{
    private readonly int[] counts;
    private readonly int[] rows;
    private readonly int[] columns;

    private Contingency(int rowCount, int columnCount)
    {
        counts = new int[rowCount * columnCount];
        rows = new int[rowCount];
        columns = new int[columnCount];
    }

    public int Total => rows.Sum();

    /// <summary>Hubert and Arabie (1985).</summary>
    public double AdjustedRandIndex
    {
        get
        {
            var expected = Pairs(rows) * Pairs(columns) / Math.Max(Pairs([Total]), 1);
            var spread = ((Pairs(rows) + Pairs(columns)) / 2) - expected;
            return spread == 0 ? 1 : (Pairs(counts) - expected) / spread;
        }
    }

    /// <summary>Meila (2007), in bits.</summary>
    public double VariationOfInformation =>
        Math.Max(0, Information(rows) + Information(columns) - (2 * Information(counts))) / Math.Max(Total, 1);

    /// <summary>Labels count from 0.</summary>
    public static Contingency Of<TRow, TColumn>(TRow[] first, TColumn[] second)
        where TRow : IBinaryInteger<TRow>
        where TColumn : IBinaryInteger<TColumn>
    {
        var table = first.Length == 0
            ? new Contingency(0, 0)
            : new Contingency(int.CreateTruncating(first.Max()!) + 1, int.CreateTruncating(second.Max()!) + 1);
        for (var i = 0; i < first.Length; i++)
        {
            table.counts[(int.CreateTruncating(first[i]) * table.columns.Length) + int.CreateTruncating(second[i])]++;
        }

        for (var at = 0; at < table.counts.Length; at++)
        {
            table.rows[at / table.columns.Length] += table.counts[at];
            table.columns[at % table.columns.Length] += table.counts[at];
        }

        return table;
    }

    public int Count(int row, int column) => row < rows.Length && column < columns.Length ? counts[(row * columns.Length) + column] : 0;

    private static double Pairs(int[] sizes) => sizes.Sum(size => size * (size - 1.0) / 2);

    /// <summary>Summed in sorted order, so that renumbering the clusters cannot change the last bit.</summary>
    private static double Information(int[] sizes) => sizes.Where(size => size > 1).Order().Sum(size => size * Math.Log2(size));
}
