using Skerry.Pipeline;
using Skerry.Results;

namespace Skerry.Cli;

/// <summary>The short summary that a fit prints.</summary>
internal static class Printer
{
    private const int MostClustersListed = 10;
    private const int LineWidth = 110;

    public static void Result(Terminal terminal, ClusteringResult result)
    {
        var data = result.Data;
        foreach (var note in result.Notes)
        {
            terminal.Say(note);
        }

        var samples = Text.Count(data.SampleCount, "sample");
        terminal.Say($"Fitted {result.Model.Name} to {samples} x {Text.Count(data.VariableCount, "variable")} on {result.Device}.");
        terminal.Say();
        terminal.Say(Text.Count(result.Clusters, "cluster"));
        foreach (var line in result.Sections.SelectMany(section => section.Highlights))
        {
            terminal.Say(line);
        }

        Clusters(terminal, result);
        terminal.Say();
        var files = result.Sections.SelectMany(section => section.Files).OfType<ResultTable>();
        if (files.FirstOrDefault(file => file.Path == MarkersStage.FileName) is { Rows: > 0 } markers)
        {
            Markers(terminal, markers, result.Clusters);
        }
        else if (result.Clusters > 1)
        {
            var top = result.Variables.OrderByDescending(variable => variable.Importance).Take(8).ToList();
            var selected = result.Variables.Count(variable => variable.Selected);
            terminal.Say(Text.Invariant($"Top variables ({selected:N0} selected), by {result.Findings.ImportanceScale}:"));
            var entries = top.ConvertAll(variable => Text.Invariant($"{variable.Name} ({variable.Importance:G3})"));
            terminal.Say("  " + Fit(entries, LineWidth, counted: false));
        }

        foreach (var line in result.Highlights)
        {
            terminal.Say(line);
        }

        if (result.TruthAgreement is { } truth)
        {
            terminal.Say(Text.Invariant(
                $"Against the known classes ({result.Options.Truth}): adjusted Rand index {truth.AdjustedRandIndex:0.000}"));
            CrossTable(terminal, truth, "cluster", most: 16);
        }

        terminal.Say(result.Verdict);
    }

    public static void CrossTable(Terminal terminal, Agreement agreement, string corner, int most)
    {
        if (agreement.RowLabels.Count <= most && agreement.ColumnLabels.Count <= most)
        {
            Table(terminal, [corner, .. agreement.ColumnLabels], agreement.RowLabels.Select((label, row) =>
                agreement.ColumnLabels.Select((_, column) => agreement.Count(row, column) is > 0 and var count ? $"{count}" : ".")
                    .Prepend(label).ToArray()));
        }
    }

    /// <summary>An indented table with its columns lined up. Spectre.Console would add some 60 ms to every run for this.</summary>
    public static void Table(Terminal terminal, string[] header, IEnumerable<string[]> rows)
    {
        List<string[]> lines = [header, .. rows];
        var widths = header.Select((_, column) => lines.Max(line => line[column].Length)).ToArray();
        foreach (var line in lines)
        {
            terminal.Say(("  " + string.Join("  ", line.Select((cell, column) => cell.PadRight(widths[column])))).TrimEnd());
        }
    }

    private static void Clusters(Terminal terminal, ClusteringResult result)
    {
        var isResampled = !double.IsNaN(result.Stability[0]);
        string[] measures = isResampled ? ["stability", "certainty"] : ["certainty"];
        var listed = Enumerable.Range(0, Math.Min(result.Clusters, MostClustersListed));
        Table(terminal, ["cluster", "size", .. measures, "samples"], listed.Select(Row));
        if (result.Clusters > MostClustersListed)
        {
            var largest = Text.Count(result.Sizes[MostClustersListed], "sample");
            terminal.Say($"  and {result.Clusters - MostClustersListed} more, of at most {largest} each");
        }

        string[] Row(int cluster)
        {
            var members = Enumerable.Range(0, result.SampleIds.Count).Where(i => result.Assignments[i] == cluster + 1).ToList();
            var certainty = Text.Invariant($"{members.Average(i => result.Probabilities(i)[cluster]):0%}");
            string[] shares = isResampled ? [Text.Invariant($"{members.Average(i => result.Stability[i]):0%}"), certainty] : [certainty];
            return [$"{cluster + 1}", $"{members.Count}", .. shares, Fit(members.ConvertAll(i => result.SampleIds[i]), 70)];
        }
    }

    /// <summary>The table has as many rows for each cluster, with the best first.</summary>
    private static void Markers(Terminal terminal, ResultTable markers, int clusters)
    {
        var symbol = markers.Columns.First(column => column.Name == "symbol").Word!;
        var auc = markers.Columns.First(column => column.Name == "auc").Number!;
        var each = markers.Rows / clusters;
        terminal.Say($"Top markers, with their AUC (all are in {markers.Path}):");
        for (var cluster = 0; cluster < Math.Min(clusters, MostClustersListed); cluster++)
        {
            var best = Enumerable.Range(cluster * each, each).TakeWhile(row => auc(row) > 0.5).DistinctBy(symbol).Take(5);
            var entries = best.Select(row => Text.Invariant($"{symbol(row)} ({auc(row):0.00})")).ToList();
            terminal.Say($"  {cluster + 1}: {(entries.Count == 0 ? "none is higher here" : Fit(entries, LineWidth, counted: false))}");
        }
    }

    /// <summary>As many of the names as fit in a width, and at least one.</summary>
    private static string Fit(List<string> names, int width, bool counted = true)
    {
        var used = 0;
        var count = Math.Max(1, names.TakeWhile(name => (used += name.Length + 2) <= width).Count());
        return Text.List(counted ? names : names[..count], count);
    }
}
