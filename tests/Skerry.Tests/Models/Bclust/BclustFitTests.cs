using Skerry.Simulating;

namespace Skerry.Tests.Models;

public sealed class BclustFitTests
{
    private static readonly BclustOptions Replicated = new() { Replicates = "individual", Preparation = new() { Center = Centering.None } };

    [Fact]
    public void The_exact_score_finds_the_simulated_groups_more_often_than_the_pooled_one()
    {
        int Successes(MergeScore score) => Enumerable.Range(1, 20).Count(seed =>
        {
            var simulation = Simulation.Draw("bclust", new() { Seed = seed });
            var fit = Skerry.Bclust.Fit(simulation.Table, Replicated with { MergeScore = score });
            return Fits.AdjustedRand(fit.Assignments, simulation.Labels.Where((_, row) => row % 4 == 0)) == 1;
        });

        Assert.Equal(20, Successes(MergeScore.Exact));
        Assert.True(Successes(MergeScore.Pooled) < 20);
    }

    [Fact]
    public void Estimates_lie_within_their_standard_errors_of_the_truth()
    {
        // With a cluster for each individual, the singleton likelihood is the true one.
        var table = Simulation.Draw("bclust", new() { Samples = 30, Clusters = 30, Variables = 600, Replicates = 3 }).Table;
        var fit = Skerry.Bclust.Fit(table, Replicated);
        double[] truth = [1, 1, 25, 0, 0.5, 0.5];
        foreach (var ((estimate, error), value) in fit.Hyper.Entries(default).Zip(fit.HyperStandardErrors.Entries(default)).Zip(truth))
        {
            Assert.InRange(estimate.Value!.Value - value, -3.5 * error.Value!.Value, 3.5 * error.Value.Value);
            Assert.InRange(error.Value.Value, 1e-3, 0.05 * Math.Max(value, 1));
        }
    }

    [Fact]
    public void Given_hyperparameters_are_kept_and_have_no_standard_error()
    {
        var table = Simulation.Draw("bclust", new() { Variables = 200 }).Table;
        var fit = Skerry.Bclust.Fit(
            table, Replicated with { Effects = EffectFamily.Laplace, Hyper = new() { Eta = 0.7, Left = 11, P = 0.45 } });
        Assert.Equal((0.7, 11, 0.45), (fit.Hyper.Eta, fit.Hyper.Left, fit.Hyper.P));
        Assert.Equal(
            ["eps", "right", "mu", "q"], fit.HyperStandardErrors.Entries(EffectFamily.Laplace).Where(e => e.Value > 0).Select(e => e.Key));
    }

    [Theory]
    [InlineData(EffectFamily.Gaussian, Centering.Median)]
    [InlineData(EffectFamily.Gaussian, Centering.None)]
    [InlineData(EffectFamily.Laplace, Centering.Median)]
    public void The_partition_does_not_depend_on_the_unit_or_the_origin(EffectFamily effects, Centering center)
    {
        Table[] tables =
        [
            Simulation.Draw("bclust", new() { Samples = 24 }).Table,
            Noise(15, 40), Noise(30, 4, (i, _) => 6 * (i % 2)), Noise(41, 2, (i, _) => 7 * (i % 3))
        ];
        foreach (var table in tables)
        {
            var options = new BclustOptions { Effects = effects, Preparation = new() { Center = center } };
            var expected = Skerry.Bclust.Fit(table, options).Assignments;
            foreach (var (factor, shift) in new[] { (1e-6, 0.0), (1e6, 0), (1, 1e8) })
            {
                var moved = new Table(Array.ConvertAll(table.Cells, y => (factor * y) + shift), table.SampleIds, table.Variables);
                Assert.Equal(expected, Skerry.Bclust.Fit(moved, options).Assignments);
            }
        }
    }

    [Theory]
    [InlineData(40, 10, 2)]
    [InlineData(21, 200, 2)]
    [InlineData(90, 5, 3)]
    public void Groups_that_differ_on_every_variable_are_found_though_the_likelihood_is_flat(int samples, int variables, int groups)
    {
        var fit = Skerry.Bclust.Fit(Noise(samples, variables, (i, _) => 8 * (i % groups)));
        Assert.Equal(1, Fits.AdjustedRand(fit.Assignments, Enumerable.Range(0, samples).Select(i => i % groups)));
    }

    [Fact]
    public void Pure_noise_is_one_cluster_with_a_warning()
    {
        var fit = Skerry.Bclust.Fit(Noise(20, 2000), new() { Preparation = new() { Center = Centering.None } });
        Assert.Equal(1, fit.Clusters);
        Assert.Contains(fit.Warnings, warning => warning.Contains("flat", StringComparison.Ordinal));
        Assert.Contains("tentative", fit.Verdict, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(11)]
    [InlineData(12)]
    [InlineData(20)]
    public void The_cells_that_median_centring_puts_near_zero_are_not_taken_for_the_noise(int samples)
    {
        var fit = Skerry.Bclust.Fit(Noise(samples, 1000));
        Assert.Equal(1, fit.Clusters);
        Assert.InRange(fit.Hyper.Eps!.Value, 0.5, 1.1);
    }

    [Theory]
    [InlineData(EffectFamily.Gaussian)]
    [InlineData(EffectFamily.Laplace)]
    public void Awkward_tables_give_finite_numbers(EffectFamily effects)
    {
        Table[] tables =
        [
            Noise(2, 1), Noise(2, 50), Noise(3, 300), Noise(25, 1), Noise(20, 2000), Noise(12, 3, (i, _) => i == 0 ? 1e7 : 0),
            Noise(30, 4, (i, v) => i % 4 == v ? double.NaN : 0), Noise(9, 5, (i, _) => i == 2 ? double.NaN : 0),
            new(new double[,] { { 1, 0 }, { 1, 0 }, { 1, 0 }, { 0, 1 }, { 1, 0 }, { 1, 0 } }),
        ];
        foreach (var table in tables)
        {
            var pairs = table.With(new Annotation("pair", [.. table.SampleIds.Select((_, i) => $"{i / 2}")]));
            foreach (var replicates in table.SampleCount > 2 ? new[] { null, "pair" } : [null])
            {
                var fit = Skerry.Bclust.Fit(pairs, new() { Effects = effects, Replicates = replicates });
                Assert.All(
                    [
                        .. fit.Merges.Select(merge => merge.LogPosterior), .. fit.Variables.SelectMany(variable => variable.PerCluster),
                        .. fit.Imputed.Select(cell => cell.Value + cell.StandardDeviation),
                        .. fit.Hyper.Entries(effects).Select(entry => entry.Value!.Value),
                    ],
                    (double value) => Assert.True(double.IsFinite(value)));
                Assert.All(fit.SampleIds, (_, t) => Assert.Equal(1, fit.Probabilities(t).ToArray().Sum(), 1e-12));
                Assert.Equal(table.Cells.Count(double.IsNaN), fit.Imputed.Count);
            }
        }
    }

    [Fact]
    public void A_cell_that_swamps_the_precision_is_warned_of() => Assert.Contains(
        Skerry.Bclust.Fit(Noise(12, 30, (i, v) => i + v == 0 ? 1e12 : 0)).Warnings,
        warning => warning.Contains("rounding errors", StringComparison.Ordinal));

    [Fact]
    public void The_cut_is_the_best_of_those_allowed()
    {
        var table = Simulation.Draw("bclust", new() { Samples = 20, Variables = 100 }).Table;
        int Clusters(int least, int most) =>
            Skerry.Bclust.Fit(table, new() { Clusters = new ClusterRange(least, most), Preparation = Replicated.Preparation }).Clusters;
        Assert.Equal([4, 3, 6, 20, 1], [Clusters(2, 50), Clusters(2, 3), Clusters(6, 9), Clusters(20, 20), Clusters(1, 1)]);
    }

    [Fact]
    public void Few_samples_of_the_same_population_are_flagged_and_far_ones_are()
    {
        var table = Simulation.Draw("bclust", new() { Samples = 240, Variables = 30 }).Table;
        Table Rows(int first, double shift) => new(
            [.. table.Cells.Chunk(30).Where((_, i) => i % 4 == first).SelectMany(row => row).Select(y => y + shift)],
                [.. table.SampleIds.Take(60)], table.Variables);
        var model = Skerry.Bclust.Fit(Rows(0, 0)).Model;
        Assert.InRange(model.Predict(Rows(1, 0)).Outliers.Count(flag => flag), 0, 1);
        Assert.All(model.Predict(Rows(1, 8)).Outliers, Assert.True);
    }

    [Fact]
    public void A_fit_reports_progress_and_can_be_cancelled_from_it()
    {
        using var stop = new CancellationTokenSource();
        var progress = new OnReport(report => (report is { Stage: "merging", Fraction: > 0.7 } ? stop : null)?.Cancel());
        Assert.Throws<OperationCanceledException>(() => Skerry.Bclust.Fit(Noise(30, 10), null, progress, stop.Token));
    }

    private static Table Noise(int samples, int variables, Func<int, int, double>? mean = null)
    {
        var random = new ScenarioRandom(samples + variables);
        var cells = new double[samples, variables];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at / variables, at % variables] = random.Normal() + (mean?.Invoke(at / variables, at % variables) ?? 0);
        }

        return new Table(cells);
    }

    private sealed class OnReport(Action<FitProgress> action) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => action(value);
    }
}
