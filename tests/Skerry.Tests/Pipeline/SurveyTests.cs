using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Skerry.Oracles;
using Skerry.Preparing;
using Skerry.Results;

namespace Skerry.Tests.Pipeline;

/// <summary>What <c>skerry cluster</c> says about a table beyond its clusters.</summary>
public sealed class SurveyTests
{
    private static readonly ClusterOptions Short = new() { Chains = 1, BurnIn = 20, Sweeps = 40, Temperatures = 1, Resamples = 0 };

    public static TheoryData<string> KindsWithoutGroups => [.. SimulatedStudies.KindsWithoutGroups];

    [Theory]
    [MemberData(nameof(KindsWithoutGroups))]
    public void A_table_without_groups_is_one_cluster(string kind)
    {
        var result = AutoCluster.Fit(new Table(new SimulatedStudies(80, 300, seed: 1).WithoutGroups(kind)), Short);
        Assert.NotEqual("groups", Key(result, "structure").ToString());
        Assert.Equal(1, result.Clusters);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(40)]
    public void The_steps_of_small_counts_make_no_groups(int depth)
    {
        var result = AutoCluster.Fit(new Table(new SimulatedStudies(600, 200, seed: depth).ShallowCounts(depth)), Short);
        Assert.Equal("none", Key(result, "structure").ToString());
    }

    [Fact]
    public void One_strong_gene_that_drops_out_makes_no_groups()
    {
        var counts = new SimulatedStudies(200, 100, seed: 1).ShallowCounts(depth: 5000);
        for (var i = 0; i < 200; i++)
        {
            counts[i, 0] = i % 3 == 0 ? 0 : 500;
        }

        Assert.Equal("none", Key(AutoCluster.Fit(new Table(counts), Short), "structure").ToString());
    }

    [Fact]
    public void Communities_that_one_taxon_each_takes_over_are_groups()
    {
        var labels = Cycle(120, 3);
        var counts = new SimulatedStudies(labels.Length, 100, seed: 1).ShallowCounts(depth: 100);
        foreach (var (i, taxon) in labels.Index())
        {
            counts[i, taxon] += 2000;
        }

        Assert.Equal(1, Fits.AdjustedRand(labels, AutoCluster.Fit(new Table(counts), Short).Assignments));
    }

    [Theory]
    [InlineData("time course")]
    [InlineData("tumour purity")]
    public void A_gradient_is_put_in_order_and_matched_with_its_cause(string kind)
    {
        var study = new SimulatedStudies(100, 200, seed: 2);
        var hours = new Annotation("hour", [.. study.Times.Select(time => Text.Invariant($"{48 * time}"))]);
        var result = AutoCluster.Fit(new Table(study.WithoutGroups(kind)).With(hours), Short);
        Assert.Equal("gradient", Key(result, "structure").ToString());
        Assert.InRange(Math.Abs(Correlation.Spearman(study.Times, Numbers(result, "samples.csv", "position"))), 0.98, 1);
        Assert.Contains(result.AllHighlights, line => line.StartsWith("The gradient goes with: hour", StringComparison.Ordinal));
    }

    [Fact]
    public void Clusters_forced_on_one_cloud_are_called_an_artefact()
    {
        var cloud = new Table(new SimulatedStudies(60, 200, seed: 3).WithoutGroups("factors"));
        var result = AutoCluster.Fit(cloud, Short with { Clusters = 3 });
        Assert.True((bool)Key(result, "forced"));
        Assert.Contains(result.Warnings, warning => warning.Contains("artefact", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(20, 5)]
    [InlineData(2, 4)]
    public void The_number_of_groups_is_found_without_a_ceiling_and_in_a_range_beyond_the_samples(int groups, int size)
    {
        var labels = Cycle(groups * size, groups);
        var table = new Table(new SimulatedStudies(labels.Length, 400, seed: 4).WithGroups(labels, shift: 3));
        var result = AutoCluster.Fit(table, Short with { Clusters = new ClusterRange(2, 200) });
        Assert.Equal(1, Fits.AdjustedRand(labels, result.Assignments));
        Assert.Contains(Key(result, "clusters_tried").AsArray(), tried => (int)tried!["clusters"]! > groups);
    }

    [Fact]
    public void A_group_of_two_percent_is_found_and_is_no_outlier()
    {
        int[] labels = [.. Enumerable.Range(0, 300).Select(i => i % 50 == 0 ? 2 : i % 2)];
        var result = AutoCluster.Fit(new Table(new SimulatedStudies(300, 200, seed: 5).WithGroups(labels, shift: 3)), Short);
        Assert.Equal(1, Fits.AdjustedRand(labels, result.Assignments));
        Assert.Equal(0, (int)Key(result, "outliers"));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void Levels_are_nested_and_hold_both_the_groups_and_their_subgroups(int? asked)
    {
        var coarse = new SimulatedStudies(72, 400, seed: 6).WithGroups(Cycle(72, 2), shift: 6);
        var fine = new SimulatedStudies(72, 400, seed: 7).WithGroups(Cycle(72, 6), shift: 2.5);
        var options = asked is { } clusters ? Short with { Clusters = clusters } : Short;
        var result = AutoCluster.Fit(Build(72, 400, (i, j) => coarse[i, j] + fine[i, j]), options);
        int[] Level(int count) => Array.ConvertAll(Numbers(result, "levels.csv", $"k{count}"), label => (int)label);
        Assert.Equal(1, Fits.AdjustedRand(Cycle(72, 2), Level(2)));
        Assert.Equal(1, Fits.AdjustedRand(Cycle(72, 6), Level(6)));
        Assert.Equal(result.Assignments, Level(result.Clusters));
        var counts = Key(result, "levels").AsArray().Select(level => (int)level!["clusters"]!).ToList();
        Assert.All(counts.Zip(counts.Skip(1)), pair =>
            Assert.Equal(pair.Second, Level(pair.First).Zip(Level(pair.Second)).Distinct().Count()));
    }

    [Fact]
    public void One_bad_array_is_flagged_and_takes_no_cluster()
    {
        var random = new Random(8);
        var cells = new SimulatedStudies(41, 300, seed: 8).WithGroups(Cycle(41, 2), shift: 3);
        var result = AutoCluster.Fit(Build(41, 300, (i, j) => cells[i, j] + (i == 7 ? Normal.Sample(random, 0, 4) : 0)), Short);
        Assert.Equal(2, result.Clusters);
        var flags = ColumnOf(result, "samples.csv", "outlier").Word!;
        Assert.Equal([7], Enumerable.Range(0, 41).Where(i => flags(i) == "true"));
    }

    [Fact]
    public void Copies_of_samples_make_no_groups()
    {
        var cells = new SimulatedStudies(16, 200, seed: 9).WithGroups(Cycle(16, 2), shift: 3);
        var result = AutoCluster.Fit(Build(48, 200, (i, j) => cells[i % 16, j]), Short);
        Assert.Equal(1, Fits.AdjustedRand(Cycle(48, 2), result.Assignments));
        Assert.Contains(result.Warnings, warning => warning.Contains("exact copies", StringComparison.Ordinal));
    }

    [Fact]
    public void Uneven_depth_neither_splits_nor_hides_two_groups()
    {
        var random = new Random(10);
        var logRates = new SimulatedStudies(120, 400, seed: 10).WithGroups(Cycle(120, 2), shift: 2);
        var table = Build(120, 400, (i, j) => Poisson.Sample(random, (i < 60 ? 0.5 : 10) * Math.Exp(logRates[i % 2, j] - 8.5)));
        Assert.Equal(1, Fits.AdjustedRand(Cycle(120, 2), AutoCluster.Fit(table, Short).Assignments));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void Relative_abundances_are_logged_as_counts_are(double whole)
    {
        var logs = new SimulatedStudies(30, 200, seed: 15).WithGroups(Cycle(30, 2), shift: 3);
        double Abundance(int i, int j) => Math.Exp(1.5 * logs[i, j]);
        double[] totals = [.. Enumerable.Range(0, 30).Select(i => Enumerable.Range(0, 200).Sum(j => Abundance(i, j)))];
        var result = AutoCluster.Fit(Build(30, 200, (i, j) => whole * Abundance(i, j) / totals[i]), Short);
        Assert.Contains(result.Notes, note => note.StartsWith("Scale: log2", StringComparison.Ordinal) && note.Contains("shares of"));
        Assert.Equal(1, Fits.AdjustedRand(Cycle(30, 2), result.Assignments));
    }

    [Fact]
    public void Rarefied_counts_are_binomial_and_shallow_samples_are_left_alone()
    {
        var table = Build(2, 6000, (i, j) => i == 0 ? (j % 2 == 0 ? 10 : 990) : 1);
        var thinned = Rarefaction.Apply(table, total: 600_000);
        foreach (var (first, trials) in new[] { (0, 10), (1, 990) })
        {
            var counts = thinned.Row(0).ToArray().Where((_, j) => j % 2 == first).ToList();
            Assert.Equal(1, counts.Average() / (trials * 0.2), tolerance: 0.04);
            Assert.Equal(1, counts.Variance() / (trials * 0.2 * 0.8), tolerance: 0.1);
        }

        Assert.Equal(table.Row(1), thinned.Row(1));
    }

    [Fact]
    public void Genes_are_grouped_by_pattern_and_not_by_level()
    {
        var random = new Random(11);
        double[] levels = [.. Normal.Samples(random, 8, 2.5).Take(150)];
        var course = Build(150, 8, (i, j) => levels[i] + Math.Sin((0.8 * j) + (2.1 * (i % 3))) + Normal.Sample(random, 0, 0.2));
        var genes = new Table(course.Cells, [.. Enumerable.Range(0, 150).Select(i => $"ENSG{i:00000000000}")], course.Variables);
        Assert.Equal(1, Fits.AdjustedRand(Cycle(150, 3), AutoCluster.Fit(genes, Short).Assignments));
    }

    [Fact]
    public void The_annotation_that_goes_with_the_clusters_is_named_and_ids_are_passed_over()
    {
        var table = new Table(new SimulatedStudies(60, 200, seed: 12).WithGroups(Cycle(60, 3), shift: 3))
            .With(new Annotation("sex", [.. Cycle(60, 2).Select(code => $"sex {code}")]))
            .With(new Annotation("tube", [.. Cycle(60, 60).Select(code => $"tube {code}")]))
            .With(new Annotation("plate", [.. Cycle(60, 3).Select(code => $"plate {code}")]));
        var associations = Key(AutoCluster.Fit(table, Short), "associations").AsArray();
        Assert.Equal([("plate", 1), ("sex", 0)], associations.Select(entry => ((string)entry!["name"]!, (double)entry["strength"]!)));
    }

    [Fact]
    public void A_narrow_table_along_a_line_is_a_gradient()
    {
        var random = new Random(13);
        var result = AutoCluster.Fit(Build(400, 3, (i, _) => (i / 40.0) + Normal.Sample(random, 0, 0.2)), Short);
        Assert.Equal(("gradient", 1), (Key(result, "structure").ToString(), result.Clusters));
    }

    [Fact]
    public void New_samples_of_another_study_or_on_another_scale_are_flagged()
    {
        var cells = new SimulatedStudies(80, 600, seed: 14).WithGroups(Cycle(80, 2), shift: 3);
        var model = AutoCluster.Fit(Build(60, 600, (i, j) => cells[i, j]), Short).Model;
        int Flagged(Func<int, int, double> cell) => model.Predict(Build(20, 600, cell)).Outliers.Count(flag => flag);
        Assert.InRange(Flagged((i, j) => cells[60 + i, j]), 0, 1);
        Assert.Equal(20, Flagged((i, j) => cells[60 + i, 599 - j]));
        Assert.Equal(20, Flagged((i, j) => Math.Log10(2) * cells[60 + i, j]));
    }

    [Fact]
    public void A_study_of_standardised_genes_does_not_flag_its_own_samples()
    {
        var cells = new Table(new SimulatedStudies(45, 300, seed: 16).WithGroups(Cycle(45, 3), shift: 3));
        var moments = ColumnMoments.Of(cells);
        var table = Build(45, 300, (i, j) => (cells[i, j] - moments.Mean[j]) / Math.Sqrt(moments.Variance[j]));
        Assert.DoesNotContain(true, AutoCluster.Fit(table, Short).Model.Predict(table).Outliers);
    }

    private static int[] Cycle(int samples, int groups) => [.. Enumerable.Range(0, samples).Select(i => i % groups)];

    private static Table Build(int samples, int variables, Func<int, int, double> cell)
    {
        var cells = new double[samples, variables];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at / variables, at % variables] = cell(at / variables, at % variables);
        }

        return new Table(cells);
    }

    private static JsonNode Key(ClusteringResult result, string key) =>
        result.Sections.Select(section => section.Summary[key]).OfType<JsonNode>().Single();

    private static Column ColumnOf(ClusteringResult result, string file, string name) =>
        result.Sections.SelectMany(section => section.Files).OfType<ResultTable>().Single(table => table.Path == file)
            .Columns.Single(column => column.Name == name);

    private static double[] Numbers(ClusteringResult result, string file, string name) =>
        [.. Enumerable.Range(0, result.SampleIds.Count).Select(ColumnOf(result, file, name).Number!)];
}
