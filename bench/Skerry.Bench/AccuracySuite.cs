using System.Globalization;
using Skerry.Reading;
using Skerry.Results;
using Skerry.Runs;

namespace Skerry.Bench;

/// <summary><c>skerry cluster</c> on the labelled studies of the reference data, beside the peers' stored scores.</summary>
internal sealed class AccuracySuite : ISuite
{
    private static readonly string[] PeersWithK = ["kmeans", "ward", "pca_mclust", "tuned_pipeline"];
    private static readonly string[] PeersWithoutK = ["pca_mclust_free", "leiden_free", "silhouette_free"];

    public string Name => "accuracy";

    public string Description => "skerry cluster against known classes and the peers, with the number of classes and without";

    public bool IsDefault => false;

    public void Run()
    {
        if (External.Shared("expected/panel.csv") is not { } file)
        {
            Console.WriteLine("Skipped: needs the reference data.");
            return;
        }

        using var reader = new StreamReader(file);
        var lines = Csv.Read(reader).ToList();
        var studies = lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary()).ToList();
        Score(studies, given: true, PeersWithK);
        Score(studies, given: false, PeersWithoutK);
    }

    private static void Score(List<Dictionary<string, string>> studies, bool given, string[] peers)
    {
        Measure.Header([given ? "K given" : "K not given", "classes", "clusters", "converged", "Skerry", "best level", .. peers]);
        var scores = studies.ConvertAll(study =>
        {
            var table = TableReader.Read(External.Shared($"data/{study["set"]}.csv.gz")!);
            var classes = LabelFile.Read(External.Shared($"data/{study["set"]}.labels.csv")!, table).Values;
            var clusters = given ? int.Parse(study["classes"], CultureInfo.InvariantCulture) : (ClusterRange?)null;

            // Resampling measures the clusters, and does not change them.
            var result = AutoCluster.Fit(table, new ClusterOptions { Clusters = clusters, Resamples = 0 });
            double Index(Func<int, double> clusterOf) =>
                Agreement.Between([.. classes.Select((_, i) => $"{clusterOf(i)}")], classes).AdjustedRandIndex;
            double[] indexes =
            [
                Index(i => result.Assignments[i]),
                Levels(result).Max(level => Index(level.Number!)),
                .. peers.Select(peer => double.Parse(study[peer], CultureInfo.InvariantCulture)),
            ];
            Measure.Row([study["set"], study["classes"], $"{result.Clusters}", result.Diagnostics.Converged ? "yes" : "no",
                .. indexes.Select(index => $"{index:0.00}")]);
            return indexes;
        });
        Measure.Row(["mean", "", "", "", .. scores[0].Select((_, column) => $"{scores.Average(row => row[column]):0.000}")]);
    }

    private static IEnumerable<Column> Levels(ClusteringResult result) =>
        result.Sections.SelectMany(section => section.Files).OfType<ResultTable>()
            .Single(file => file.Path == "levels.csv").Columns.Skip(1);
}
