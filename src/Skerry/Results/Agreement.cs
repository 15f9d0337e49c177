namespace Skerry;

/// <summary>How far two labellings of the same samples agree.</summary>
public sealed class Agreement
{
    private readonly Contingency table;

    private Agreement(string[] rows, string[] columns, Contingency table)
    {
        RowLabels = rows;
        ColumnLabels = columns;
        this.table = table;
    }

    /// <summary>The adjusted Rand index: 1 for the same groups, about 0 for unrelated ones.</summary>
    public double AdjustedRandIndex => table.AdjustedRandIndex;

    /// <summary>The variation of information in bits: 0 for the same groups.</summary>
    public double VariationOfInformation => table.VariationOfInformation;

    /// <summary>How many samples have both labels.</summary>
    public int Samples => table.Total;

    /// <summary>The first labelling's labels, sorted.</summary>
    public IReadOnlyList<string> RowLabels { get; }

    /// <summary>The second labelling's labels, sorted.</summary>
    public IReadOnlyList<string> ColumnLabels { get; }

    /// <summary>Compares two labellings, leaving out samples for which either is null.</summary>
    /// <exception cref="SkerryException">They differ in length.</exception>
    public static Agreement Between(IReadOnlyList<string?> first, IReadOnlyList<string?> second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        if (first.Count != second.Count)
        {
            throw SkerryException.Input($"One labelling has {Text.Count(first.Count, "sample")} and the other {second.Count}.");
        }

        var known = Enumerable.Range(0, first.Count).Where(i => first[i] is not null && second[i] is not null).ToArray();
        var (rows, rowCodes) = Encode(Array.ConvertAll(known, i => first[i]!));
        var (columns, columnCodes) = Encode(Array.ConvertAll(known, i => second[i]!));
        return new Agreement(rows, columns, Contingency.Of(rowCodes, columnCodes));
    }

    /// <summary>One cell of the cross-table.</summary>
    public int Count(int row, int column) => table.Count(row, column);

    private static (string[] Labels, int[] Codes) Encode(string[] values)
    {
        // Cluster 10 comes after cluster 9.
        string[] labels = [.. values.Distinct()
            .OrderBy(label => label.All(char.IsAsciiDigit) ? label.Length : int.MaxValue)
            .ThenBy(label => label, StringComparer.Ordinal)];
        var codes = labels.Index().ToDictionary(entry => entry.Item, entry => entry.Index, StringComparer.Ordinal);
        return (labels, Array.ConvertAll(values, value => codes[value]));
    }
}
