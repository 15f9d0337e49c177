using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Skerry.Fitting;
using Skerry.Models.Sparse;

namespace Skerry.Bench;

/// <summary>Lian's Table 1 and his leukemia example, under the default priors and under his own.</summary>
internal sealed class SparsePaperSuite : ISuite
{
    private const int DataSets = 50;

    /// <summary>The priors of the paper's section 2.</summary>
    private static readonly SparsePrior Papers =
        new() { D = 199.8, Prominence = 1e9, ClusterPenalty = 0, VarianceScale = 0.5, ShiftScale = 0.5 };

    public string Name => "sparse-paper";

    public string Description => "the sparse mixture on Lian's four examples and on Golub's leukemia data";

    public bool IsDefault => false;

    /// <summary>The 2,000 most variable genes of the logged data, or null without the reference data.</summary>
    public static Table? Golub() => External.Shared("data/golub.csv.gz") is { } path
        ? Job.Prepare(TableReader.Read(path), new SparseOptions { Preparation = new PreparationOptions { TopVariables = 2000 } }).Data
        : null;

    public void Run()
    {
        Measure.Header("example", "priors", "data sets", "squared error", "its root", "selected", "truly relevant", "clusters",
            "right number", "adjusted Rand");
        foreach (var scenario in new LianScenario[] { new Lian1(), new Lian2(), new Lian3(), new Lian4() })
        {
            Study(scenario, "default", new SparsePrior(), DataSets);
            Study(scenario, "paper's", Papers, DataSets / 5);
        }

        if (External.Shared("data/golub.labels.csv") is not { } labels)
        {
            Console.WriteLine("\nGolub's data need the reference data.");
            return;
        }

        var classes = File.ReadLines(labels).Select(line => line.Split(',')).ToDictionary(row => row[0], row => row[2]);
        var logged = Golub()!;
        var raw = TableReader.Read(External.Shared("data/golub-raw.csv.gz")!);
        var brief = new SparseOptions { Chains = 2, BurnIn = 400, Sweeps = 200 };
        var unitFree = Papers with { VarianceScale = null, ShiftScale = null };
        var intensities = new PreparationOptions { Floor = 1, Ceiling = 16_000, TopVariables = 2000 };
        Measure.Header("Golub, 2,000 genes", "priors", "cluster sizes", "ALL/AML errors", "selected", "chains' agreement",
            "converged", "seconds");
        Leukemia("logged", "default", logged, new SparseOptions(), classes);
        Leukemia("logged", "paper's", logged, brief with { Prior = unitFree }, classes);
        Leukemia("intensities", "default", raw, brief with { Preparation = intensities }, classes);
        Leukemia("intensities", "paper's", raw, brief with { Preparation = intensities, Prior = unitFree }, classes);
    }

    /// <summary>Medians over seeded data sets, each fitted by one short chain; the starts alternate.</summary>
    private static void Study(LianScenario scenario, string name, SparsePrior priors, int dataSets)
    {
        var scores = Enumerable.Range(1, dataSets).AsParallel().Select(seed =>
        {
            var truth = Simulation.Draw(scenario.Name, new SimulationOptions { Seed = seed });
            var fit = Sparse.Fit(truth.Table,
                new SparseOptions { Prior = priors, Chains = 1, ChainId = seed, BurnIn = 300, Sweeps = 2000, Thin = 4, Threads = 1 });
            int[] relevant = [.. Enumerable.Range(0, truth.Informative.Count).Where(j => truth.Informative[j])];
            var errors = relevant.SelectMany(j => truth.Labels.Select((label, i) =>
                fit.Means[j][fit.Assignments[i] - 1] - scenario.Mean(label - 1, j, truth.Informative.Count)));
            return new
            {
                Error = errors.Average(error => error * error),
                Selected = (double)fit.Variables.Count(variable => variable.Selected),
                Found = (double)relevant.Count(j => fit.Variables[j].Selected),
                Clusters = (double)fit.Clusters,
                IsRight = fit.Clusters == truth.Labels.Max(),
                Rand = Agreement.Between(Words(fit.Assignments), Words(truth.Labels)).AdjustedRandIndex,
            };
        }).ToList();
        var error = scores.Select(score => score.Error).Median();
        Measure.Row(scenario.Name, name, $"{dataSets}", $"{error:0.0000}", $"{Math.Sqrt(error):0.000}",
            $"{scores.Select(score => score.Selected).Median()}",
            $"{scores.Select(score => score.Found).Median()}", $"{scores.Select(score => score.Clusters).Median()}",
            $"{scores.Count(score => score.IsRight)}", $"{scores.Select(score => score.Rand).Median():0.00}");
    }

    private static void Leukemia(string data, string priors, Table table, SparseOptions options, Dictionary<string, string> classes)
    {
        var clock = Stopwatch.StartNew();
        var fit = Sparse.Fit(table, options);
        var errors = fit.SampleIds.Select(id => classes[id]).Zip(fit.Assignments).GroupBy(sample => sample.Second)
            .Sum(cluster => cluster.Count() - cluster.CountBy(sample => sample.First).Max(count => count.Value));
        var sizes = fit.Sizes.CountBy(size => size)
            .Select(size => size.Value > 2 ? $"{size.Value} of {size.Key}" : string.Join(", ", Enumerable.Repeat(size.Key, size.Value)));
        Measure.Row(data, priors, string.Join(", ", sizes), $"{errors}", $"{fit.Variables.Count(variable => variable.Selected)}",
            $"{fit.Diagnostics.ChainAgreement:0.00}", fit.Diagnostics.Converged ? "yes" : "no", $"{clock.Elapsed.TotalSeconds:0}");
    }

    private static string[] Words(IEnumerable<int> labels) => [.. labels.Select(label => $"{label}")];
}
