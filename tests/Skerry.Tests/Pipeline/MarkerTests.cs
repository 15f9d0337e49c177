using System.Globalization;
using Skerry.Pipeline;

namespace Skerry.Tests.Pipeline;

public class MarkerTests
{
    [Theory]
    [MemberData(nameof(Studies.Forms), MemberType = typeof(Studies))]
    public void Every_variable_gets_its_fold_change_and_exact_area(string form)
    {
        var counts = Studies.Counts(samples: 47, variables: 230, groups: 3, gaps: 0.02);
        var plain = new Table(counts);
        var members = Indexes.ByLabel([.. Enumerable.Range(0, 47).Select(i => i % 3)], 3);
        var steps = new PreparationOptions { Floor = 0, Depth = 2, Shift = 1, Log2 = true, CenterSamples = true, TopVariables = 20 };
        double[] depths = [.. Enumerable.Range(0, 47).Select(i => plain.Row(i).ToArray().Where(double.IsFinite).Average() / 2)];
        Studies.Open(Studies.In(form, counts), study =>
        {
            var areas = AreaUnderCurve.Of(study, steps, members);
            var changes = FoldChanges.Of(study, steps, members);
            Assert.DoesNotContain("bins", areas.Method);
            for (var j = 0; j < 230; j++)
            {
                var values = plain.Column(j).Select((count, i) => (Value: count / depths[i], IsInside: i % 3 == 1))
                    .Where(cell => double.IsFinite(cell.Value)).ToLookup(cell => cell.IsInside, cell => cell.Value);
                Assert.Equal(Area(values[true], values[false]), areas.Values[1][j], 1e-5);
                Assert.Equal(Math.Log2((values[true].Average() + 0.02) / (values[false].Average() + 0.02)), changes.Values[1][j], 2e-3);
            }
        });
    }

    [Fact]
    public void Binned_areas_of_a_part_of_each_cluster_are_near_the_exact_ones()
    {
        const int Samples = 3000;
        var counts = new Table(Studies.Counts(Samples, variables: 12, groups: 3, seed: 3));
        var random = new Random(1);
        var cells = Array.ConvertAll(counts.Cells, count => (float)(count * Math.Exp(random.NextDouble())));
        var table = new Table(new SingleCells(cells, Samples, 12, byVariable: false), counts.SampleIds, counts.Variables);
        var members = Indexes.ByLabel([.. Enumerable.Range(0, Samples).Select(i => i % 3)], 3);
        int[][] ranked = [members[0], members[1][..500], members[2]];
        Studies.Open(table, study =>
        {
            var areas = AreaUnderCurve.Compute(
                study.OnDevice, Skerry.Preparing.CellTransform.None, study.Numeric, ranked, [1, 2, 1], bins: 512);
            Assert.All(Enumerable.Range(0, 12), j =>
            {
                var others = ranked[1].Concat(ranked[1]).Concat(ranked[2]);
                Assert.Equal(Area(ranked[0].Select(i => table[i, j]), others.Select(i => table[i, j])), areas[0][j], 1e-3);
            });
        });
    }

    [Fact]
    public void Logged_values_get_a_difference_of_means_and_the_best_markers_come_first_by_symbol()
    {
        using var bench = new Workbench();
        var rows = Workbench.TwoGroups(samples: 30, variables: 300, gap: 12);
        var plain = TableReader.Read(bench.Write("data.csv", rows));
        var named = new Table(
            plain.Store, plain.SampleIds, [.. plain.Variables.Select(variable => variable with { Symbol = $"={variable.Name}" })]);
        var result = RunFolder.Fit(bench["run"], named, new ClusterOptions { Clusters = 2, Resamples = 0, BurnIn = 20, Sweeps = 20 });

        var markers = bench.Rows("run/markers.csv");
        Assert.Equal(600, markers.Count);
        Assert.Equal("cluster,variable,symbol,log2_fold_change,auc", File.ReadLines(bench["run/markers.csv"]).First());
        var raised = markers.Where(row => row[0] == $"{result.Assignments[1]}").Take(3).ToList();
        Assert.Equal(["=V1", "=V2", "=V3"], raised.Select(row => row[2]).Order());
        Assert.Equal(raised.OrderByDescending(row => double.Parse(row[3], CultureInfo.InvariantCulture)), raised);
        Assert.All(raised, row => Assert.Equal(12, double.Parse(row[3], CultureInfo.InvariantCulture), 1.2));
        Assert.All(raised, row => Assert.Equal("1.0", row[4]));
    }

    private static double Area(IEnumerable<double> inside, IEnumerable<double> outside)
    {
        double[] others = [.. outside];
        return inside.Average(value => others.Average(other => Math.Abs(value - other) < 1e-9 ? 0.5 : value > other ? 1 : 0));
    }
}
