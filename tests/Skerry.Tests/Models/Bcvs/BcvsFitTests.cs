using System.Text.Json.Nodes;
using Skerry.Simulating;

namespace Skerry.Tests.Models;

public sealed class BcvsFitTests
{
    private static readonly BcvsOptions Quick = new() { Chains = 2, BurnIn = 100, Sweeps = 300, Temperatures = 2, Starts = 6, Threads = 1 };

    [Theory]
    [InlineData(BcvsPartitions.Finite)]
    [InlineData(BcvsPartitions.DirichletProcess)]
    public void Finds_three_clusters_and_their_variables(BcvsPartitions partitions)
    {
        var result = Fit(Groups(60, 200), Quick with { Partitions = partitions, Clusters = new ClusterRange(1, 5) });
        Assert.Equal(1, Fits.AdjustedRand(result.Assignments, Enumerable.Range(0, 60).Select(i => i % 3)));
        Assert.Equal([true, true, false], result.Factors.Take(3).Select(factor => factor.Inclusion > 0.5));
        Assert.Equal(Enumerable.Range(0, 200).Select(j => j < 30), result.Variables.Select(variable => variable.Selected));
    }

    [Fact]
    public void Evidence_is_steady_across_seeds_on_many_overlapping_samples()
    {
        var options = Quick with { Clusters = new ClusterRange(2, 3), Temperatures = 1 };
        var evidence = Enumerable.Range(1, 3).Select(seed => Fit(Groups(3000, 3, distance: 2.5), options with { Seed = seed }).Evidence[1]);
        double[] logs = [.. evidence.Select(candidate => candidate.LogMarginal)];
        Assert.Equal(logs.Min(), logs.Max(), 3.0);
    }

    [Fact]
    public void Noise_is_one_cluster() => Assert.Equal(1, Fit(Groups(20, 2000, distance: 0), Quick).Clusters);

    [Fact]
    public void Clusters_that_are_asked_for_are_reported_with_a_warning_where_the_data_hold_fewer()
    {
        var result = Fit(Groups(60, 200), Quick with { Clusters = 4 });
        Assert.Equal(4, result.Clusters);
        Assert.Contains(result.Warnings, warning => warning.Contains("fewer clusters", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(FactorReduction.None, FactorTransform.None, 1e-6, 0)]
    [InlineData(FactorReduction.Pca, FactorTransform.None, 1, 1e8)]
    [InlineData(FactorReduction.Kurtosis, FactorTransform.BoxCox, 1e6, 0)]
    public void Unit_and_origin_do_not_matter(FactorReduction reduce, FactorTransform transform, double unit, double origin)
    {
        var cells = Groups(60, 5);
        var options = Quick with { Clusters = 3, Reduce = reduce, Transform = transform };
        Assert.Equal(Fit(cells, options).Assignments, Fit(Cells(60, 5, (i, j) => (cells[i, j] * unit) + origin), options).Assignments);
    }

    [Fact]
    public void Kurtosis_finds_clusters_that_the_leading_component_hides()
    {
        var random = new ScenarioRandom(2);
        var result = Fit(Cells(150, 4, (i, j) => j == 3 ? (0.15 * random.Normal()) + (i % 2) : 5 * random.Normal()),
            Quick with { Clusters = 2, Reduce = FactorReduction.Kurtosis, Factors = 2 });
        Assert.Equal(1, Fits.AdjustedRand(result.Assignments, Enumerable.Range(0, 150).Select(i => i % 2)));
        Assert.Equal([true, false], result.Factors.Select(factor => factor.Inclusion > 0.5));
    }

    [Fact]
    public void Correspondence_analysis_sees_profiles_and_not_totals()
    {
        var random = new ScenarioRandom(3);
        var counts = Cells(40, 30, (i, j) => Math.Round((1 + (i / 2)) * random.Gamma(j % 2 == i % 2 ? 30 : 15)));
        counts[0, 0] = double.NaN;
        var result = Fit(counts, Quick with { Clusters = 2, Reduce = FactorReduction.Ca });
        Assert.Equal(1, Fits.AdjustedRand(result.Assignments, Enumerable.Range(0, 40).Select(i => i % 2)));
        Assert.InRange(result.Imputed.Single().Value, 24, 36);
        Assert.Contains("--reduce pca", Assert.Throws<SkerryException>(() => Fit(Groups(9, 3), Quick with { Reduce = FactorReduction.Ca }))
            .Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_papers_skewed_sample_wants_a_log_shifted_by_about_sixty()
    {
        var options = Quick with { Clusters = 1, Reduce = FactorReduction.None };
        var table = Simulation.Draw("liu-log").Table;
        var factor = Bcvs.Fit(
            table, options with { Transform = FactorTransform.BoxCox }, cancellation: TestContext.Current.CancellationToken).Factors[0];
        Assert.Equal((1.0, 0.0), (factor.TransformProbability, factor.Power));
        Assert.InRange(factor.Shift!.Value, 50, 63);
        var plain = Bcvs.Fit(
            table, options with { Transform = FactorTransform.Log, FactorShift = 0 }, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(0, plain.Factors[0].TransformProbability);
        Assert.Contains(plain.Warnings, warning => warning.Contains("never transformed", StringComparison.Ordinal));
    }

    [Fact]
    public void Gaps_are_imputed_within_their_stated_error_and_an_empty_row_follows_the_proportions()
    {
        var whole = Groups(60, 60);
        var random = new ScenarioRandom(4);
        var result = Fit(
            Cells(60, 60, (i, j) => i == 0 || random.Uniform() < 0.1 ? double.NaN : whole[i, j]), Quick with { Clusters = 3, Factors = 4 });
        Assert.All(result.Probabilities(0).ToArray(), probability => Assert.Equal(1.0 / 3, probability, 0.08));
        Assert.Equal(1, Fits.AdjustedRand(result.Assignments.Skip(1), Enumerable.Range(1, 59).Select(i => i % 3)));
        var errors = result.Imputed.Where(cell => cell.Sample > 0)
            .Select(cell => (Error: cell.Value - whole[cell.Sample, cell.Variable], cell.StandardDeviation)).ToList();
        Assert.InRange(errors.Average(cell => cell.Error * cell.Error), 0.8, 1.5);
        Assert.InRange(errors.Average(cell => Math.Pow(cell.Error / cell.StandardDeviation, 2)), 0.7, 1.3);
    }

    [Theory]
    [InlineData(FactorReduction.Pca, FactorTransform.None, 200)]
    [InlineData(FactorReduction.Pca, FactorTransform.Log, 40)]
    [InlineData(FactorReduction.None, FactorTransform.None, 6)]
    public void Predicts_new_samples_through_gaps_and_flags_strangers(FactorReduction reduce, FactorTransform transform, int variables)
    {
        var result = Fit(Groups(60, variables), Quick with { Clusters = 3, Reduce = reduce, Transform = transform });
        var predictor = result.Findings.Predictor;
        var fresh = new Table(Groups(90, variables, seed: 9));
        var probabilities = new double[3];
        var flagged = 0;
        for (var i = 0; i < 90; i++)
        {
            flagged += predictor.Predict(
                [.. fresh.Row(i).ToArray().Select((cell, j) => i % 2 == 1 && j % 6 < 3 ? double.NaN : cell)], probabilities) ? 1 : 0;
            Assert.InRange(probabilities[result.Assignments[i % 3] - 1], 0.5, 1);
        }

        Assert.InRange(flagged, 0, 2);
        Assert.True(predictor.Predict([.. fresh.Row(0).ToArray().Select(cell => cell - 15)], probabilities));
        Assert.False(predictor.Predict([.. Enumerable.Repeat(double.NaN, variables)], probabilities));
        Assert.All(probabilities, probability => Assert.Equal(1.0 / 3, probability, 1e-3));
    }

    [Theory]
    [InlineData(2, 1, 2)]
    [InlineData(2, 50, 1)]
    [InlineData(10, 200, 3)]
    [InlineData(12, 3, 4)]
    [InlineData(6, 2, 6)]
    public void Awkward_shapes_with_duplicates_and_a_far_point_give_finite_answers(int samples, int variables, int clusters)
    {
        var groups = Groups(samples, variables);
        var cells = Cells(samples, variables, (i, j) => i == 0 ? 1e4 : groups[Math.Min(i, 3), j]);
        foreach (var reduce in new[] { FactorReduction.Pca, FactorReduction.Kurtosis, FactorReduction.None })
        {
            var options = Quick with
            {
                Clusters = clusters,
                Reduce = reduce,
                Transform = FactorTransform.BoxCox,
                BurnIn = 2,
                Sweeps = 8,
                Starts = 2,
                Chains = 1,
                Temperatures = 1
            };
            var result = Fit(cells, variables > 50 && reduce == FactorReduction.None
                ? options with { Transform = FactorTransform.None, Selection = FactorSelection.Anchor } : options);
            Assert.Equal(clusters, result.Clusters);
            Assert.All(result.Posterior.Draws.SelectMany(draw => draw.Values), value => Assert.True(double.IsFinite(value)));
            Assert.All(result.Variables, variable => Assert.InRange(variable.Importance, 0, 1));
            Assert.All(result.Model.Predict(new Table(cells)).Probabilities(0).ToArray(), probability => Assert.InRange(probability, 0, 1));
        }
    }

    [Fact]
    public void The_command_writes_the_same_bytes_on_any_number_of_threads()
    {
        using var scratch = new Scratch();
        Shell.Skerry("simulate", "liu", "--samples", "60", "--out", scratch["data.csv"]).Succeeded();
        Dictionary<string, string> Files(string threads)
        {
            Shell.Skerry("bcvs", scratch["data.csv"], "--clusters", "1..3", "--factors", "3", "--transform", "log", "--selection", "free",
                "--burn-in", "40",
                "--sweeps", "60", "--temperatures", "2", "--threads", threads, "--out", scratch[threads], "--no-report").Succeeded();
            return Directory.EnumerateFiles(scratch[threads], "*", SearchOption.AllDirectories)
                .Where(path => Path.GetExtension(path) is ".csv" or ".json")
                .Where(path => Path.GetFileName(path) != "run.json")
                    .ToDictionary(path => Path.GetRelativePath(scratch[threads], path), File.ReadAllText);
        }

        var files = Files("1");
        Assert.Equal(files, Files("2"));
        Assert.Equal(files, Files("3"));
        var summary = JsonNode.Parse(files["summary.json"])!;
        Assert.All(["factor_inclusion", "factor_variance", "transform_probability"], key => Assert.Equal(3, summary[key]!.AsArray().Count));
        Assert.StartsWith("id,factor_1,factor_2,factor_3\n", files["factors.csv"], StringComparison.Ordinal);
        Assert.StartsWith("variable,factor_1,", files["loadings.csv"], StringComparison.Ordinal);
        Assert.StartsWith("factor,shift,log_bayes_factor\n", files["transformations.csv"], StringComparison.Ordinal);
        Shell.Skerry("predict", scratch["1"], scratch["data.csv"], "--out", scratch["new.csv"]).Succeeded();
        Shell.Skerry("bcvs", scratch["data.csv"], "--prior", "extra-degrees=-1", "--out", scratch["no"]).Failed(2, "degrees of freedom");
        Shell.Skerry("bcvs", scratch["data.csv"], "--reduce", "none", "--factors", "2", "--out", scratch["no"])
            .Failed(2, "--top-variables");
    }

    [Fact]
    public void Golubs_leukemias_are_split_with_at_most_five_errors()
    {
        var (table, labels) = Fits.Labelled("golub-raw", "all_aml");
        var result = Bcvs.Fit(table, new BcvsOptions { Clusters = 2, Factors = 8 }, cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(result.Assignments.Where((cluster, i) => cluster == 1 != (labels[i] == "ALL")).Count(), 0, 5);
        Assert.True(result.Diagnostics.Converged, result.Verdict);
    }

    private static BcvsResult Fit(double[,] cells, BcvsOptions options) =>
        Bcvs.Fit(new Table(cells), options, cancellation: TestContext.Current.CancellationToken);

    /// <summary>Sample i is in group i mod 3, which raises every third of the first 30 variables.</summary>
    private static double[,] Groups(int samples, int variables, double? distance = null, int seed = 1)
    {
        var random = new ScenarioRandom(seed);
        return Cells(samples, variables, (i, j) => random.Normal() + (j < 30 && i % 3 == j % 3 ? distance ?? (variables < 30 ? 8 : 4) : 0));
    }

    private static double[,] Cells(int samples, int variables, Func<int, int, double> cell)
    {
        var cells = new double[samples, variables];
        for (var i = 0; i < samples; i++)
        {
            for (var j = 0; j < variables; j++)
            {
                cells[i, j] = cell(i, j);
            }
        }

        return cells;
    }
}
