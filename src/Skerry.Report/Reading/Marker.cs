using Skerry.Runs;

namespace Skerry.Report;

/// <summary>A row of markers.csv: how one variable differs between a cluster, numbered from 0, and the other samples.</summary>
internal sealed record Marker(int Cluster, string Variable, string Symbol, double Log2FoldChange, double Auc)
{
    public const string File = "markers.csv";

    /// <summary>How many of each cluster's markers the page holds.</summary>
    public const int MostOfCluster = 100;

    /// <summary>For each cluster, the variables that are higher in it, by falling AUC. It is empty for a run without markers.</summary>
    public static Marker[][] Best(StoredRun stored, RunTraits traits, int clusters)
    {
        if (!traits.Lists(File))
        {
            return [];
        }

        var sheet = Sheet.Leading(stored, File, MostOfCluster);
        var owners = sheet.Numbers("cluster");
        var variables = sheet.Words("variable");
        var symbols = sheet.Words("symbol");
        var changes = sheet.Numbers("log2_fold_change");
        var areas = sheet.Numbers("auc");
        var markers = Order.UpTo(sheet.Count).Where(row => areas[row] > 0.5)
            .Select(row => new Marker((int)owners[row] - 1, variables[row], symbols[row], changes[row], areas[row]))
            .ToLookup(marker => marker.Cluster);
        return markers.Count == 0 ? [] : Array.ConvertAll(Order.UpTo(clusters), cluster => markers[cluster].ToArray());
    }

    /// <summary>The first few symbols. Several probes may measure one gene, which is named once.</summary>
    public static string[] Symbols(Marker[] markers, int most) =>
        [.. markers.Select(marker => Wording.Clip(marker.Symbol, 24)).Distinct().Take(most)];
}
