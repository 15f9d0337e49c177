namespace Skerry.Results;

/// <summary>One column of an output table: its name, and the cell in each row: a number, or where that is NaN or absent, text.</summary>
internal sealed record Column(string Name, Func<int, double>? Number, Func<int, string?>? Word)
{
    /// <summary>Whether every number is whole, and so is written without a decimal point.</summary>
    public bool IsWhole { get; init; }

    /// <summary>NaN is an empty cell.</summary>
    public static Column Numbers(string name, Func<int, double> cell) => new(name, cell, null);

    public static Column Integers(string name, Func<int, int> cell) => new(name, row => cell(row), null) { IsWhole = true };

    public static Column Words(string name, Func<int, string?> cell) => new(name, null, cell);

    public static Column Flags(string name, Func<int, bool> cell) => Words(name, row => cell(row) ? "true" : "false");

    /// <summary>Columns named prefix_1 to prefix_K, whose cells come from (row, cluster).</summary>
    public static IEnumerable<Column> PerCluster(string prefix, int clusters, Func<int, int, double> cell) =>
        Enumerable.Range(0, clusters).Select(k => Numbers(Text.Invariant($"{prefix}_{k + 1}"), row => cell(row, k)));
}
