using MathNet.Numerics.Distributions;
using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Pipeline;

public sealed class AutoClusterTests : IDisposable
{
    private static readonly ClusterOptions Short = new() { Sweeps = 400, BurnIn = 100, Temperatures = 1 };

    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("normal", 20, 2000)]
    [InlineData("normal", 100, 500)]
    [InlineData("normal", 120, 20)]
    [InlineData("normal", 150, 3)]
    [InlineData("log-normal", 40, 1000)]
    [InlineData("log-normal", 150, 3)]
    [InlineData("counts", 60, 800)]
    [InlineData("one factor", 100, 400)]
    public void Noise_is_one_cluster(string kind, int samples, int variables)
    {
        var random = new Random(samples);
        var factor = Draw(samples);
        var level = Draw(variables);
        var cells = new double[samples, variables];
        foreach (var (i, j) in Enumerable.Range(0, cells.Length).Select(at => Math.DivRem(at, variables)))
        {
            var noise = Normal.Sample(random, 0, 1);
            cells[i, j] = kind switch
            {
                "normal" => noise * Math.Exp(0.5 * level[j]),
                "log-normal" => Math.Exp(5 + level[j] + noise),
                "counts" => Poisson.Sample(random, Math.Exp(0.5 + (1.5 * level[j]) + (0.4 * factor[i]))),
                _ => noise + (0.5 * factor[i] * level[j]),
            };
        }

        Assert.Equal(1, AutoCluster.Fit(new Table(cells), Short).Clusters);

        double[] Draw(int count) => [.. Normal.Samples(random, 0, 1).Take(count)];
    }

    [Theory]
    [InlineData(2, 3, 2000, 100, 3)]
    [InlineData(3, 3, 2000, 100, 3)]
    [InlineData(4, 3, 2000, 100, 3)]
    [InlineData(2, 15, 2000, 10, 4)]
    [InlineData(2, 50, 100, 3, 6)]
    [InlineData(2, 50, 30, 1, 10)]
    public void Small_experiments_and_few_markers_are_not_taken_for_noise(int groups, int size, int variables, int markers, double effect)
    {
        var random = new Random(1);
        var cells = new double[groups * size, variables];
        foreach (var (i, j) in Enumerable.Range(0, cells.Length).Select(at => Math.DivRem(at, variables)))
        {
            cells[i, j] = Normal.Sample(random, (j / markers) + 1 == i / size ? effect : 0, 1);
        }

        Assert.Equal(Enumerable.Range(0, groups * size).Select(i => (i / size) + 1), AutoCluster.Fit(new Table(cells), Short).Assignments);
    }

    [Fact]
    public void Golubs_groups_are_found_whatever_the_order_and_the_seed()
    {
        var table = TableReader.Read(Needs.Example("golub.csv.gz"));
        var result = AutoCluster.Fit(table, Short);
        var classes = Skerry.Reading.LabelFile.Read(Needs.Example("golub.labels.csv"), table).Values;
        Assert.InRange(result.Clusters, 2, 4);
        var misplaced = classes.Zip(result.Assignments).GroupBy(pair => pair.Second)
            .Sum(cluster => cluster.Count() - cluster.CountBy(pair => pair.First!).Max(c => c.Value));
        Assert.InRange(misplaced, 0, 2);

        var random = new Random(1);
        int[] rows = [.. Enumerable.Range(0, table.SampleCount)];
        int[] columns = [.. Enumerable.Range(0, table.VariableCount)];
        random.Shuffle(rows);
        random.Shuffle(columns);
        var shuffled = new Table(
            [.. rows.SelectMany(i => columns.Select(j => table[i, j]))],
            [.. rows.Select(i => table.SampleIds[i])],
            [.. columns.Select(j => table.Variables[j])]);
        var again = AutoCluster.Fit(shuffled, Short with { Seed = 2 });
        Assert.Equal(1, Fits.AdjustedRand(rows.Select(i => result.Assignments[i]), again.Assignments));
    }

    [Theory]
    [InlineData("counts", "gaussian", "equal depth")]
    [InlineData("narrow", "gaussian", "only 4 variables")]
    [InlineData("middling", "gaussian", "standardised")]
    [InlineData("mixed", "bclass", "mixed types")]
    public void It_says_what_it_chose_and_prints_a_command_with_the_same_result(string kind, string model, string reason)
    {
        var random = new Random(1);
        var data = kind switch
        {
            "counts" => bench.Write("data.csv", [.. Enumerable.Range(0, 40).Select(i => Enumerable.Range(0, 300)
                .Select(j => (double)Poisson.Sample(random, (1 + (i % 3)) * Math.Exp((j % 7) - 2 + (j < 40 ? 1.5 * (i % 2) : 0))))
                .ToArray())]),
            "mixed" => bench["data.csv"],
            "narrow" => bench.Write("data.csv", TwoGroups(60, 4)),
            _ => bench.Write("data.csv", [.. TwoGroups(60, 9)
                .Select(row => (double[])[.. row, .. row[..3].Select(cell => 100 * (cell + random.NextDouble()))])]),
        };
        var simulated = bench[kind == "mixed" ? "data.csv" : "unused.csv"];
        Shell.Skerry("simulate", "mixed", "--clusters", "2", "--samples", "150", "--out", simulated).Succeeded();
        var output = bench.Fit("cluster", data, "auto", "--samples-in", "rows", "--seed", "5").Succeeded().Out;
        Assert.Contains(reason, output);
        Assert.Equal((model, 2), ((string?)bench.Summary("auto")["model"], (int)bench.Summary("auto")["clusters"]!));

        var command = output.Split('\n').Single(line => line.StartsWith($"  skerry {model} ", StringComparison.Ordinal)).Trim().Split(' ');
        Shell.Skerry([.. command[1..], "--out", bench["explicit"], "--no-report"]).Succeeded();
        Assert.All(["assignments.csv", "variables.csv", "model.json", "draws/all.csv"],
            file => Assert.Equal(bench.Fingerprint("auto")[file], bench.Fingerprint("explicit")[file]));
    }
}
