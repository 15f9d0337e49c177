using Skerry.Compute;
using Skerry.Fitting;

namespace Skerry.Tests.Support;

/// <summary>Short ways to the inside of a fit, and to its score.</summary>
internal static class Fits
{
    /// <summary>The context that a model would be given, on one thread.</summary>
    public static FitContext Context(Table table, FitOptions options) =>
        new(Job.Prepare(table, options), new Machine(Device.Cpu, threads: 1));

    public static double AdjustedRand<TFirst, TSecond>(IEnumerable<TFirst> first, IEnumerable<TSecond> second) =>
        Agreement.Between([.. first.Select(label => $"{label}")], [.. second.Select(label => $"{label}")]).AdjustedRandIndex;

    /// <summary>A labelled set of the reference data, and one column of its labels in the table's order.</summary>
    public static (Table Table, string[] Labels) Labelled(string name, string column = "label")
    {
        var table = TableReader.Read(Needs.Shared($"data/{name}.csv.gz"));
        using var reader = new StreamReader(Needs.Shared($"data/{name}.labels.csv"));
        var rows = Skerry.Runs.Csv.Read(reader).ToList();
        var labels = rows.Skip(1).ToDictionary(row => row[0], row => row[Array.IndexOf(rows[0], column)]);
        return (table, [.. table.SampleIds.Select(id => labels[id])]);
    }
}
