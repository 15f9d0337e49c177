using Skerry.Kernels;
using Skerry.Models.Bclust;
using Skerry.Oracles;

namespace Skerry.Bench;

internal sealed class BclustSuite : ISuite
{
    private static readonly string[] Microarrays =
    [
        "golub", "golub-raw", "brain", "colon-raw", "nci60", "srbct-88", "lymphoma-96", "prostate", "leukemia-yeoh",
        "methylation-christensen"
    ];

    public string Name => "bclust";

    public string Description => "the agglomerative search against the plain exhaustive one, its pair scores and its growth";

    public bool IsDefault => true;

    public void Run()
    {
        CountPairScores();
        Grow();
        Compare(new BclustProblem(100, 5000));
        TwoThreads();
    }

    private static void TwoThreads()
    {
        using CpuBackend one = new(threads: 1);
        using CpuBackend two = new(threads: 2);
        Measure.Header("size", "two threads against one");
        foreach (var (samples, pairs) in new[] { (100, 100), (500, 15) })
        {
            var problem = new BclustProblem(samples, 5000);
            var size = $"{samples} x 5,000";
            var gain = Measure.SpeedUp(() => problem.Search(one), () => problem.Search(two), pairs);
            Measure.Row(size, $"{Measure.Headline("bclust", $"{size}: two threads against one", gain, target: 1.8):0.00}");
        }
    }

    private static void Compare(BclustProblem problem)
    {
        Console.WriteLine("\nThe whole tree at 100 x 5,000 with given hyperparameters, from the table in memory.");
        var model = BclustProblem.Gaussian;
        var rows = problem.Table.Cells.Chunk(problem.Table.VariableCount).Select(row => new[] { row }).ToArray();
        var plainModel = new PlainSpikeAndSlab(
            model.ReplicateVariance, model.IndividualVariance, model.EffectVariance, null, model.Mean, model.P, model.Q);
        IEnumerable<(int, int)> expected = [];
        var plain = Measure.Seconds(
            () => expected = ExhaustiveMerging.Run(plainModel, rows).Select(merge => (merge.Left, merge.Right)), runs: 1);
        Measure.Header("search", "threads", "ms", "times the plain one", "same merges");
        Measure.Row("plain scalar, exhaustive", "1", $"{plain * 1e3:N0}", "1", "");
        double Row(Backend backend, string threads, int runs)
        {
            using (backend)
            {
                var same = problem.Search(backend).Merges(0).Select(merge => (merge.Left, merge.Right)).SequenceEqual(expected);
                var seconds = problem.Seconds(backend, runs);
                Measure.Row(backend.Name, threads, $"{seconds * 1e3:0.0}", $"{plain / seconds:N0}", same ? "yes" : "NO");
                return seconds;
            }
        }

        foreach (var bits in Peak.Widths.Take(2))
        {
            var alone = Row(new CpuBackend(1, bits), "1", runs: 15);
            Measure.Headline(
                "bclust", $"100 x 5,000, {bits}-bit: one thread against the plain exhaustive search", plain / alone, target: 200);
            if (Environment.ProcessorCount > 1)
            {
                Row(new CpuBackend(Environment.ProcessorCount, bits), $"{Environment.ProcessorCount}", runs: 25);
            }
        }

        foreach (var device in DeviceCatalog.List().Where(found => found.Problem is null))
        {
            Row(DeviceCatalog.Open(device.Id), "", runs: 1);
        }
    }

    private static void CountPairScores()
    {
        Console.WriteLine("Default fits of the reference data as they are, from the table in memory to the result.");
        Measure.Header("data", "size", "pair scores / (T-1)^2", "whole fit, ms", "its search, ms");
        using var backend = new CpuBackend(Environment.ProcessorCount);
        foreach (var name in Microarrays)
        {
            if (External.Shared($"data/{name}.csv.gz") is not { } path)
            {
                Measure.Row(name, "absent", "", "", "");
                continue;
            }

            var table = TableReader.Read(path);
            var fit = Bclust.Fit(table, new() { Device = Device.Cpu });
            var data = Individuals.Of(fit.Data, null);
            var model = ((BclustPredictor)fit.Model.Predictor).Model;
            var whole = Measure.Seconds(() => Bclust.Fit(table, new() { Device = Device.Cpu }), runs: 2);
            var search = Measure.Seconds(() => MergeSearch.Run(backend, data, model, MergeScore.Exact), runs: 2);
            Measure.Row(name, $"{data.Count} x {data.Variables:N0}", $"{fit.PairScores / Math.Pow(data.Count - 1, 2):0.00}",
                $"{whole * 1e3:0}", $"{search * 1e3:0}");
        }
    }

    private static void Grow()
    {
        Console.WriteLine("\nGrowth of the search's time on all threads, from 100 x 5,000.");
        Measure.Header("size", "ms", "exponent");
        using var backend = new CpuBackend(Environment.ProcessorCount);
        var usual = new BclustProblem(100, 5000).Seconds(backend, runs: 15);
        Measure.Row("100 x 5,000", $"{usual * 1e3:0.0}", "");
        foreach (var (samples, variables, runs) in new[] { (1000, 5000, 2), (100, 50_000, 3) })
        {
            var seconds = new BclustProblem(samples, variables).Seconds(backend, runs);
            Measure.Row($"{samples:N0} x {variables:N0}", $"{seconds * 1e3:N0}",
                $"{Math.Log10(seconds / usual):0.00} in {(samples > 100 ? 'T' : 'V')}");
        }
    }
}
