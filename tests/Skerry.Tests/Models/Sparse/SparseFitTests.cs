using MathNet.Numerics.Distributions;

namespace Skerry.Tests.Models;

public sealed class SparseFitTests
{
    private static readonly SparseOptions Brief = new() { Chains = 2, BurnIn = 300, Sweeps = 500, Threads = 1 };

    [Theory]
    [InlineData("lian-1", 200)]
    [InlineData("lian-2", 500)]
    public void SaysWhichClustersEachVariableDistinguishes(string scenario, int variables)
    {
        var truth = Simulation.Draw(scenario, new SimulationOptions { Samples = 80, Variables = variables });
        var fit = Fit(truth.Table);
        Assert.Equal(4, fit.Clusters);
        Assert.Equal(truth.Informative, fit.Variables.Select(variable => variable.Selected));
        Assert.All(fit.Distinguishes.Take(5..10), clusters => Assert.Contains(fit.Assignments[0], clusters));
        Assert.All(fit.Distinguishes.Take(10..15), clusters => Assert.Contains(fit.Assignments[^1], clusters));

        // Noise alone carries one in twenty of the 30 other cluster means two standard errors from the baseline.
        Assert.InRange(fit.Distinguishes.Take(5..15).Sum(clusters => clusters.Count - 1), 0, 3);
        Assert.All(fit.Distinguishes.Skip(15), Assert.Empty);
        Assert.Equal(0.2, fit.Shifts[7][fit.Assignments[0] - 1], 0.05);
    }

    [Fact]
    public void ALargeVarianceAloneDoesNotSelectAVariable()
    {
        var truth = Simulation.Draw("lian-1", new SimulationOptions { Samples = 80 });
        var fit = Fit(Cells(80, 200, (i, j) => truth.Table[i, j] * (j is >= 15 and < 27 ? 8 : 1)));
        Assert.Equal(truth.Informative, fit.Variables.Select(variable => variable.Selected));
    }

    [Theory]
    [InlineData("lian-3", SparseStart.OneCluster)]
    [InlineData("lian-3", SparseStart.Singletons)]
    [InlineData("lian-4", SparseStart.OneCluster)]
    [InlineData("lian-4", SparseStart.Singletons)]
    public void EitherStartFindsTheClusters(string scenario, SparseStart start)
    {
        var truth = Simulation.Draw(scenario);
        Assert.Equal(1, Fits.AdjustedRand(Fit(truth.Table, Brief with { Start = start }).Assignments, truth.Labels), 1e-12);
    }

    [Theory]
    [InlineData("normal")]
    [InlineData("unequal variances")]
    [InlineData("heavy tails")]
    public void NoiseIsOneCluster(string kind)
    {
        var random = new Random(3);
        var fit = Fit(Cells(20, 1000, (_, j) => kind == "heavy tails" ? StudentT.Sample(random, 0, 1, 3)
            : Normal.Sample(random, 0, kind == "unequal variances" && j < 30 ? 4 : 1)), Brief with { BurnIn = 150, Sweeps = 150 });
        Assert.Equal(1, fit.Clusters);
        Assert.DoesNotContain(fit.Variables, variable => variable.Selected);
    }

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(1e6, 0)]
    [InlineData(1, 1e8)]
    public void TheUnitAndOriginDoNotMatter(double unit, double origin)
    {
        var table = Simulation.Draw("lian-3").Table;
        var plain = Fit(table);
        var moved = Fit(Cells(20, 50, (i, j) => (table[i, j] * unit) + origin));
        Assert.Equal(plain.Assignments, moved.Assignments);
        Assert.Equal(plain.Means[0][0], (moved.Means[0][0] - origin) / unit, 0.01);
    }

    [Fact]
    public void FindsClustersThatDifferOnlyInVariance()
    {
        var random = new Random(4);
        var fit = Fit(Cells(60, 40, (i, j) => Normal.Sample(random, 0, i >= 40 && j < 12 ? 5 : 1)), Brief with { VarianceShifts = true });
        Assert.Equal([40, 20], fit.Sizes);
        Assert.Equal(Enumerable.Range(0, 40).Select(j => j < 12), fit.VarianceInclusion.Select(inclusion => inclusion.Max() > 0.5));
        Assert.All(fit.Variables.Take(12), variable => Assert.True(variable.Selected));
    }

    [Fact]
    public void PredictsMissingCellsWithHonestSpread()
    {
        var random = new Random(5);
        var whole = Simulation.Draw("lian-3", new SimulationOptions { Samples = 60, Variables = 20 }).Table;
        var fit = Fit(Cells(60, 20, (i, j) => i == 0 || random.NextDouble() < 0.2 ? double.NaN : whole[i, j]));
        var cells = fit.Imputed.Where(cell => cell.Sample > 0).ToList();
        Assert.InRange(cells.Average(cell => Math.Pow(cell.Value - whole[cell.Sample, cell.Variable], 2)), 0.008, 0.013);
        Assert.InRange(cells.Count(cell => Math.Abs(cell.Value - whole[cell.Sample, cell.Variable]) < 1.96 * cell.StandardDeviation),
            0.9 * cells.Count, cells.Count);
        Assert.InRange(fit.Imputed[0].StandardDeviation, 0.2, 0.35);
    }

    [Fact]
    public void SummariesDescribeTheClustersThatWereAskedFor()
    {
        var table = Simulation.Draw("lian-3", new SimulationOptions { Samples = 60 }).Table;
        var fit = Fit(table, Brief with { Clusters = 2 });
        Assert.Equal(2, fit.Clusters);
        Assert.Equal(4, fit.ClusterCountPosterior.MaxBy(count => count.Value).Key);
        foreach (var cluster in Enumerable.Range(0, 60).GroupBy(i => fit.Assignments[i]))
        {
            Assert.Equal(cluster.Average(i => table[i, 0]), fit.Means[0][cluster.Key - 1], 0.05);
        }
    }

    [Fact]
    public void PlacesNewSamplesAndFlagsStrangers()
    {
        var fresh = Simulation.Draw("lian-3", new SimulationOptions { Samples = 200, Seed = 2 });
        var model = Fit(Simulation.Draw("lian-3").Table).Model;
        var placed = model.Predict(Cells(200, 50, (i, j) => (i + j) % 7 == 0 ? double.NaN : fresh.Table[i, j]));
        Assert.InRange(Fits.AdjustedRand(placed.Assignments, fresh.Labels), 0.97, 1);
        Assert.InRange(placed.Outliers.Count(flag => flag), 0, 4);
        Assert.All(model.Predict(Cells(200, 50, (i, j) => fresh.Table[i, j] + 0.4)).Outliers, Assert.True);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 30)]
    [InlineData(40, 1)]
    [InlineData(12, 3)]
    public void SmallTablesWithTiesAndAFarPointGiveFiniteNumbers(int samples, int variables)
    {
        var fit = Fit(Cells(samples, variables, (i, j) => i == 0 ? 1e6 : (i * (j + 1)) % 3), Brief with { VarianceShifts = true });
        Assert.All(fit.Parameters.SelectMany(name => fit.Draws(name).SelectMany(chain => chain)), value =>
            Assert.True(double.IsFinite(value)));
        Assert.All(fit.Means.SelectMany(means => means), value => Assert.True(double.IsFinite(value)));
        Assert.True(samples == 2 || fit.Assignments.Count(cluster => cluster == fit.Assignments[0]) == 1);
    }

    [Fact]
    public void WarnsWhenTheRoomForClustersIsFull() => Assert.Contains(
        Fit(Simulation.Draw("lian-3").Table, Brief with { MaxClusters = 2 }).Warnings, warning =>
            warning.Contains("--max-clusters", StringComparison.Ordinal));

    [Fact]
    public void BothStartsSeparateTheLeukemias()
    {
        var (table, classes) = Fits.Labelled("golub", "all_aml");
        var fit = Fit(table, Brief with { BurnIn = 800, Sweeps = 100, Preparation = new PreparationOptions { TopVariables = 2000 } });
        var errors = classes.Zip(fit.Assignments).GroupBy(sample => sample.Second)
            .Sum(cluster => cluster.Count() - cluster.CountBy(sample => sample.First).Max(count => count.Value));
        Assert.InRange(errors, 0, 3);
        Assert.InRange(fit.Clusters, 3, 9);
        Assert.InRange(fit.Diagnostics.ChainAgreement, 0.85, 1);
    }

    private static SparseResult Fit(Table table, SparseOptions? options = null) =>
        Sparse.Fit(table, options ?? Brief, cancellation: TestContext.Current.CancellationToken);

    private static Table Cells(int samples, int variables, Func<int, int, double> cell)
    {
        var cells = new double[samples, variables];
        for (var at = 0; at < cells.Length; at++)
        {
            cells[at / variables, at % variables] = cell(at / variables, at % variables);
        }

        return new Table(cells);
    }
}
