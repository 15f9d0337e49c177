using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Cli;

public sealed class PredictTests : IDisposable
{
    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [MemberData(nameof(AwkwardDataTests.Commands), MemberType = typeof(AwkwardDataTests))]
    public void New_samples_are_placed_by_name_with_the_saved_preparation(string model)
    {
        bench.Fit(model, bench.Write("old.csv", TwoGroups(60)), "run", "--clusters", "2", "--scale", "--center", "mean").Succeeded();
        double[][] rows = [.. TwoGroups(20, seed: 2), [60, -60, 60, 50, -50, 50]];

        // The columns come in reverse, with one that the model lacks and without one that it has.
        var lines = File.ReadLines(bench.Write("new.csv", rows)).Select(line => line.Split(',')).Select((cells, i) =>
            string.Join(',', [cells[0], .. cells[2..].Reverse(), i == 0 ? "extra" : $"{i}.5"]));
        var outcome = Shell.Skerry("predict", bench["run"], bench.Write("new.csv", string.Join('\n', lines)), "--out", bench["placed.csv"])
            .Succeeded();
        Assert.Contains("V1", outcome.Error);
        Assert.Contains("s21", outcome.Error);
        Assert.Equal("id,cluster,probability,p1,p2,outlier", File.ReadLines(bench["placed.csv"]).First());
        var placed = bench.Rows("placed.csv");
        Assert.Equal(bench.Clusters("run")[..20], placed[..20].ConvertAll(row => row[1]));
        Assert.Equal("true", placed[20][^1]);
        Assert.InRange(placed.Count(row => row[^1] == "true"), 1, 2);
    }

    [Fact]
    public void A_wide_model_places_its_own_samples_and_flags_an_inverted_and_a_flat_one()
    {
        var table = TableReader.Read(Needs.Example("golub.csv.gz"));
        var result = AutoCluster.Fit(table, new ClusterOptions { Clusters = 3, Sweeps = 200, Temperatures = 1 });
        var prediction = result.Model.Predict(table);
        Assert.Equal(result.Assignments, prediction.Assignments);
        Assert.DoesNotContain(true, prediction.Outliers);
        double[] foreign = [.. table.Row(0).ToArray().Select(cell => -2 * cell), .. table.Variables.Select(_ => 1000.0)];
        Assert.Equal([true, true], result.Model.Predict(new Table(foreign, ["inverted", "flat"], table.Variables)).Outliers);
    }

    [Fact]
    public void What_cannot_be_predicted_is_refused()
    {
        var data = bench.Write("old.csv", TwoGroups());
        bench.Fit("gaussian", data, "run", "--clusters", "2").Succeeded();
        Shell.Skerry("predict", bench["run"], bench.Write("other.csv", "id,a,b\ns1,1.5,2\ns2,3,4.5\n"))
            .Failed(3, "none of the model's variables");
        Shell.Skerry("predict", bench["run"], data, "--out", data).Failed(3, "already exists");
        Shell.Skerry("predict", bench["nowhere"], data).Failed(3, "no run folder");
        Assert.StartsWith("id,cluster,", Shell.Skerry("predict", bench["run/model.json"], data).Succeeded().Out);
        var model = File.ReadAllText(bench["run/model.json"]);
        Shell.Skerry("predict", bench.Write("cut.json", model[..200]), data).Failed(3, "damaged");
        Shell.Skerry("predict", bench.Write("part.json", model.Replace("\"means\"", "\"m\"")), data).Failed(3, "damaged");
        Shell.Skerry("predict", bench.Write("next.json", model.Replace("\"format\":1", "\"format\":2")), data).Failed(3, "Upgrade");
    }

    [Fact]
    public void Compare_matches_samples_by_id()
    {
        var rows = TwoGroups();
        bench.Fit("gaussian", bench.Write("a.csv", rows), "a", "--clusters", "2").Succeeded();
        bench.Fit("bclust", bench.Write("b.csv", [.. rows[3..].Reverse()], i => $"s{30 - i}"), "b", "--clusters", "2").Succeeded();
        var truth = bench.Write(
            "truth.csv", "id,label\n" + string.Concat(rows.Select((_, i) => $"s{i + 1},{(i < 15 ? "early" : "late")}\n")));
        var output = Shell.Skerry("compare", bench["a"], bench["b"], "--truth", truth).Succeeded().Out;
        Assert.Matches(@"a +\S+b +27 +1\.000 +0\.000", output);
        Assert.Matches(@"a +truth +30 +-0\.031 +1\.994", output);
        Assert.Matches(@"1 +8 +7", output);
        Assert.Contains("fit seconds", output);
        Shell.Skerry("compare", bench["a"]).Failed(2, "two runs");
    }
}
