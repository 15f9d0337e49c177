using System.Globalization;
using Skerry.Reading;
using Skerry.Runs;

namespace Skerry.Bench;

/// <summary><c>skerry cluster</c> on the ten labelled studies of the reference data, beside the peers' stored scores.</summary>
internal sealed class AccuracySuite : ISuite
{
    public string Name => "accuracy";

    public string Description => "skerry cluster against known classes and the peers, and its stability";

    public bool IsDefault => false;

    public void Run()
    {
        if (External.Shared("expected/peer-accuracy.csv") is not { } file)
        {
            Console.WriteLine("Skipped: needs the reference data.");
            return;
        }

        using var reader = new StreamReader(file);
        var peers = Csv.Read(reader).ToList();
        Score(peers, given: true, ["kmeans", "ward", "mclust", "pca_mclust", "sparcl", "tuned_pipeline"]);
        Score(peers, given: false, ["mclust_free", "pca_mclust_free"]);
    }

    private static void Score(List<string[]> peers, bool given, string[] rivals)
    {
        Measure.Header(
            [given ? "K given" : "K not given", "classes", "clusters", "Skerry", .. rivals, "rerun agrees", "converged", "seconds"]);
        var scores = peers.Skip(1).Select(row =>
        {
            var table = TableReader.Read(External.Shared($"data/{row[0]}.csv.gz")!);
            var options = new ClusterOptions { Clusters = given ? int.Parse(row[3], CultureInfo.InvariantCulture) : (ClusterRange?)null };
            SamplerResult result = null!;
            var seconds = Measure.Seconds(() => result = AutoCluster.Fit(table, options), runs: 1);
            double[] indexes =
            [
                Index(result.Assignments, LabelFile.Read(External.Shared($"data/{row[0]}.labels.csv")!, table).Values),
                .. rivals.Select(rival => double.Parse(row[Array.IndexOf(peers[0], rival)], CultureInfo.InvariantCulture)),
                Index(result.Assignments, Rerun(table, options)),
            ];
            Measure.Row([row[0], row[3], $"{result.Clusters}", .. indexes.Select(index => $"{index:0.00}"),
                result.Diagnostics.Converged ? "yes" : "no", $"{seconds:0.0}"]);
            return indexes;
        }).ToList();
        Measure.Row(["mean", "", "", .. scores[0].Select((_, column) => $"{scores.Average(row => row[column]):0.000}"), "", ""]);
    }

    /// <summary>The clusters under another seed, with the rows and the columns shuffled.</summary>
    private static string[] Rerun(Table table, ClusterOptions options)
    {
        int[] rows = [.. Enumerable.Range(0, table.SampleCount)];
        int[] columns = [.. Enumerable.Range(0, table.VariableCount)];
        new Random(1).Shuffle(rows);
        new Random(2).Shuffle(columns);
        var shuffled = new Table([.. rows.SelectMany(i => columns.Select(j => table[i, j]))], [.. rows.Select(i => table.SampleIds[i])],
            [.. columns.Select(j => table.Variables[j])]);
        var clusters = AutoCluster.Fit(shuffled, options with { Seed = 2 }).Assignments;
        return [.. clusters.Zip(rows).OrderBy(pair => pair.Second).Select(pair => $"{pair.First}")];
    }

    private static double Index(IReadOnlyList<int> clusters, IReadOnlyList<string?> labels) =>
        Agreement.Between([.. clusters.Select(cluster => $"{cluster}")], labels).AdjustedRandIndex;
}
