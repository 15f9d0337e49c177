using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Skerry.Reading;
using static Skerry.Tests.Models.MixedTables;

namespace Skerry.Tests.Models;

public sealed class BClassFitTests
{
    [Theory]
    [InlineData(100, 12, 2)]
    [InlineData(400, 12, 4)]
    [InlineData(700, 24, 7)]
    [InlineData(5000, 12, 3)]
    public void FindsTheNumberOfGroupsAndTheVariablesThatMakeThem(int samples, int variables, int clusters)
    {
        var truth = Simulated(samples, variables, clusters);
        var result = Fit(truth.Table);
        Assert.Equal(clusters, result.Clusters);
        Assert.Equal(clusters, result.AliveCountPosterior.MaxBy(entry => entry.Value).Key);
        Assert.InRange(Fits.AdjustedRand(result.Assignments, truth.Labels), 0.93, 1);
        Assert.Equal(truth.Informative, result.Variables.Select(variable => variable.Selected));
    }

    [Theory]
    [InlineData(30, 6)]
    [InlineData(300, 12)]
    [InlineData(20, 600)]
    public void NoiseIsOneCluster(int samples, int variables)
    {
        var result = Fit(Simulated(samples, variables, clusters: 1).Table);
        Assert.Equal(1, result.Clusters);
        Assert.DoesNotContain(result.Variables, variable => variable.Selected);
    }

    [Theory]
    [InlineData(8, 500, 2)]
    [InlineData(20, 200, 3)]
    [InlineData(100, 12, 10)]
    public void EvenlySpreadLevelsOnFewSamplesAreOneCluster(int samples, int variables, int levels)
    {
        var random = new Random(2);
        double[][] columns = [.. Enumerable.Range(0, variables).Select(_ => new double[samples])];
        var table = Of(columns, [.. columns.Select(_ => VariableType.Categorical)]);
        Assert.Equal(1, Fit(Map(table, (_, _, _) => random.Next(levels)), Quick with { Chains = 1, Sweeps = 100 }).Clusters);
    }

    [Fact]
    public void TheCarsConvergeByDefault()
    {
        var table = TableReader.Read(Needs.Shared("data/imports-85.csv.gz"));
        var result = Skerry.BClass.Fit(table, new() { Sweeps = 2000, BurnIn = 500, Thin = 8 });
        Assert.True(result.Diagnostics.Converged, result.Verdict);
        Assert.InRange(result.Clusters, 3, 12);
        Assert.InRange(result.Power, 0.25, 0.7);
        Assert.Equal(table.Cells.Count(double.IsNaN), result.Imputed.Count(cell => double.IsFinite(cell.Value)));
    }

    [Fact]
    public void ATableThatFitsTheModelKeepsThePowerOne() =>
        Assert.Equal(1, Fit(Simulated(200).Table, Quick with { Coarsen = true }).Power);

    [Fact]
    public void MoreClustersThanTheDataHoldAreExplained()
    {
        var result = Fit(Simulated(200, 24, clusters: 2).Table, Quick with { Clusters = 8 });
        Assert.InRange(result.Clusters, 2, 7);
        Assert.Contains(result.Warnings, warning => warning.Contains("8 clusters were asked for", StringComparison.Ordinal));
    }

    [Fact]
    public void MergesUndoARandomStartOnAWideTableOfNoise() =>
        Assert.Equal(1, Fit(Simulated(20, 600, clusters: 1).Table, Quick with { Chains = 1, Starts = 0, SplitMergeEvery = 1 }).Clusters);

    [Fact]
    public void HiddenCellsArePredictedWellAndWithHonestUncertainty()
    {
        var whole = Simulated(2000).Table;
        var random = new Random(3);
        var result = Fit(Map(whole, (_, _, cell) => random.NextDouble() < 0.15 ? double.NaN : cell));
        var byFamily = result.Imputed.Select(guess => (Guess: guess, Truth: whole[guess.Sample, guess.Variable]))
            .ToLookup(cell => result.Families[cell.Guess.Variable]);
        var columns = Enumerable.Range(0, whole.VariableCount).Select(whole.Column).ToArray();
        var means = Array.ConvertAll(columns, Statistics.Mean);
        var modes = Array.ConvertAll(columns, x => x.CountBy(cell => cell).MaxBy(e => e.Value).Key);
        foreach (var cells in new[] { byFamily["normal"], byFamily["poisson"] })
        {
            var error = cells.Select(cell => cell.Guess.Value - cell.Truth).RootMeanSquare();
            Assert.InRange(error / cells.Select(cell => means[cell.Guess.Variable] - cell.Truth).RootMeanSquare(), 0, 0.8);
            Assert.InRange(
                cells.Select(cell => (cell.Guess.Value - cell.Truth) / cell.Guess.StandardDeviation).RootMeanSquare(), 0.93, 1.07);
        }

        var levels = byFamily["multinomial"];
        Assert.True(
            levels.Count(cell => cell.Guess.Value == cell.Truth) > 1.5 * levels.Count(cell => modes[cell.Guess.Variable] == cell.Truth));
        foreach (var band in levels.GroupBy(cell => cell.Guess.Probability > 0.5))
        {
            Assert.Equal(
                band.Average(cell => cell.Guess.Probability!.Value), band.Average(cell => cell.Guess.Value == cell.Truth ? 1.0 : 0), 0.06);
        }
    }

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(1e6, 0)]
    [InlineData(1, 1e8)]
    public void TheUnitAndOriginOfContinuousColumnsDoNotMatter(double unit, double origin)
    {
        var table = Simulated(150).Table;
        var plain = Fit(table);
        var moved = Fit(Map(table, (_, v, cell) => v % 3 == 0 ? (cell * unit) + origin : cell));
        Assert.Equal(plain.Assignments, moved.Assignments);
        Assert.Equal(plain.Profiles[0].Mean, (moved.Profiles[0].Mean - origin) / unit, 1e-4);
    }

    [Fact]
    public void RoundedValuesAreOneClusterWithTheirOwnSpread()
    {
        var random = new Random(5);
        double[][] columns =
            [.. new[] { 0.7, 1, 3 }.Select(sd => Enumerable.Range(0, 600).Select(_ => Math.Round(Normal.Sample(random, 9, sd))).ToArray())];
        var result = Fit(Of(columns));
        Assert.Equal(1, result.Clusters);
        Assert.All(result.Profiles, row => Assert.Equal(1, row.StandardDeviation!.Value / columns[row.Variable].StandardDeviation(), 0.02));
        Assert.True(Fit(Of(columns), Quick with { Prior = new() { Rounding = 0 } }).Clusters > 1);
    }

    [Fact]
    public void AHeapOfZerosDoesNotOutweighTheClusters()
    {
        var truth = Simulated(300, 12, clusters: 2);
        var random = new Random(6);
        var table = Map(truth.Table, (_, v, cell) => v != 3 ? cell : random.NextDouble() < 0.4 ? 0 : Exponential.Sample(random, 1));
        Assert.InRange(Fits.AdjustedRand(Fit(table, Quick with { Clusters = 2 }).Assignments, truth.Labels), 0.95, 1);
    }

    [Fact]
    public void ProfilesGiveTheTrueParametersInTheTablesOwnUnits()
    {
        var table = Simulated(2000, 12, clusters: 2).Table;
        var result = Fit(table, Quick with { Preparation = new() { Scale = true, Center = Centering.Mean } });
        var rows = result.Profiles.ToLookup(row => row.Variable);
        var normal = rows[0].OrderBy(row => row.Mean).SelectMany(row => new[] { row.Mean, row.StandardDeviation!.Value });
        Assert.Equal([0, 0.8, 4.5, 1.2], normal, (a, b) => Math.Abs(a - b) < 0.1);
        Assert.Equal([1.0, 9], rows[2].Select(row => row.Mean).Order(), (a, b) => Math.Abs(a - b) < 0.25);
        Assert.Equal(["amber", "blue", "coral", "green"], rows[1].Where(row => row.Cluster == 1).Select(row => row.Level));
        Assert.Equal(0.7, rows[1].Max(row => row.Mean), 0.05);

        var shared = Fit(table, Quick with { Homoscedastic = true, Clusters = 2 });
        Assert.Equal("homoscedastic", shared.Families[0]);
        Assert.Equal(shared.Profiles[0].StandardDeviation!.Value, shared.Profiles[1].StandardDeviation!.Value, 1e-3);
    }

    [Fact]
    public void NewSamplesArePlacedAndOnlyStrangersAreFlagged()
    {
        var truth = Simulated(1600);
        var model = Fit(Map(truth.Table, (i, _, cell) => i % 2 == 0 ? cell : double.NaN), Quick with { Clusters = 4 }).Model;
        var held = Enumerable.Range(0, 800).Select(i => (2 * i) + 1).ToArray();
        var placed = model.Predict(Map(truth.Table, (i, v, cell) => (i + v) % 12 == 0 ? double.NaN : cell));
        Assert.InRange(Fits.AdjustedRand(held.Select(i => placed.Assignments[i]), held.Select(i => truth.Labels[i])), 0.9, 1);
        Assert.InRange(held.Count(i => placed.Outliers[i]), 0, 4);
        Assert.All(model.Predict(Map(truth.Table, (i, v, cell) => v == (i % 2 == 0 ? 0 : 2) ? cell + 100 : cell)).Outliers, Assert.True);
    }

    [Fact]
    public void ManyRareLevelsKeepPositiveProbabilities()
    {
        var random = new Random(7);
        double[] levels = [.. Enumerable.Range(0, 120).Select(i => i < 50 ? (10.0 * i) + 5 : i % 11 == 0 ? double.NaN : 5)];
        double[] values = [.. levels.Select((_, i) => Normal.Sample(random, i % 2 * 9, 1))];
        foreach (var paper in new[] { false, true })
        {
            var result = Fit(Of([levels, values], VariableType.Categorical), Quick with { Clusters = 2, Prior = new() { Paper = paper } });
            Assert.All(result.Profiles.Where(row => row.Variable == 0), row => Assert.InRange(row.Mean, double.Epsilon, 1));
            Assert.All(result.Imputed, cell => Assert.Equal(5, cell.Value));
            Assert.All(result.Parameters, name => Assert.All(result.Draws(name)[0], value => Assert.True(double.IsFinite(value))));
        }
    }

    [Theory]
    [InlineData(new[] { 1.0, 2 })]
    [InlineData(new[] { 1.0, 1, 1, 2, double.NaN })]
    [InlineData(new[] { 1.0, 2, 3, 2, 1, 3, 2, 1e11 })]
    public void TinyAndWildColumnsOfEveryTypeGiveFiniteAnswers(double[] cells)
    {
        foreach (var (type, paper) in Enum.GetValues<VariableType>().SelectMany(type => new[] { (type, false), (type, true) }))
        {
            var result = Fit(Of([cells], type), Quick with { Starts = 1, Sweeps = 100, Prior = new() { Paper = paper } });
            Assert.All(result.Parameters, name =>
                Assert.All(result.Draws(name)[0], value => Assert.True(double.IsFinite(value), $"{type} {name}")));
            Assert.All(result.Profiles, row => Assert.True(double.IsFinite(row.Mean + (row.StandardDeviation ?? 0))));
            Assert.True(double.IsFinite(result.Variables[0].Importance));
        }
    }

    [Fact]
    public void ACountThatIsNotWholeIsRefusedByName() =>
        Assert.Contains(
            "V1 is a count, but holds -1", Assert.Throws<SkerryException>(() => Fit(Of([[2, -1, 3]], VariableType.Count))).Message);

    /// <summary>VarSelLCM 2.1.3 sets the figures.</summary>
    [Theory]
    [InlineData("byar", 2, 0.57)]
    [InlineData("heart-cleveland", 2, 0.40)]
    [InlineData("penguins", 3, 0.51)]
    public void RealClassesAreFoundAboutAsWellAsByThePeer(string name, int classes, double peer)
    {
        var types = TypeFile.Read(Needs.Shared($"data/{name}.types.csv"));
        var result = Fit(TableReader.Read(Needs.Shared($"data/{name}.csv.gz"), new ReadOptions { Types = types }),
            new BClassOptions { Clusters = classes });
        Assert.True(result.Diagnostics.Converged, result.Verdict);
        Assert.InRange(Fits.AdjustedRand(result.Assignments, Fits.Labelled(name).Labels), peer - 0.03, 1);
    }

    [Theory]
    [InlineData("ecoli-genes", "5 multinomial, 5 normal, 1 poisson", "median_log_tpm", 0.4)]
    [InlineData("imports-85", "10 multinomial, 15 normal", "curb-weight", 0.7)]
    public void RealTablesRunWithInferredTypes(string name, string families, string marker, double leastExplained)
    {
        var table = TableReader.Read(Needs.Shared($"data/{name}.csv.gz"));
        var result = Fit(table, Quick with { Starts = 1, Sweeps = 100, Power = 1 });
        Assert.Equal(table.Cells.Count(double.IsNaN), result.Imputed.Count);
        var counts = result.Families.Order(StringComparer.Ordinal).CountBy(family => family);
        Assert.Equal(families, string.Join(", ", counts.Select(entry => $"{entry.Value} {entry.Key}")));

        // Thirty groups drawn at random would explain 1% of the variance among the genes, and 14% among the cars.
        var column = table.Column(table.Variables.Select(variable => variable.Name).ToList().IndexOf(marker));
        var cells = column.Zip(result.Assignments).Where(cell => !double.IsNaN(cell.First)).ToList();
        var within = cells.GroupBy(cell => cell.Second, cell => cell.First).Sum(SumOfSquares);
        Assert.InRange(1 - (within / SumOfSquares(cells.Select(cell => cell.First))), leastExplained, 1);

        static double SumOfSquares(IEnumerable<double> values)
        {
            var mean = values.Average();
            return values.Sum(value => (value - mean) * (value - mean));
        }
    }
}
