using System.Text.Json.Nodes;

namespace Skerry.Tests.Models;

public sealed class BclustCommandTests : IDisposable
{
    private const string Known =
        "id,kind,plant,x,y,z\na1,up,a,5.1,4.2,0.1\nb1,down,b,-5,-4.4,0.3\na2,up,a,4.8,NA,-0.2\nb2,down,b,-5.3,-3.9,0\n"
        + "c1,up,c,5.4,4.1,0.2\nd1,down,NA,-4.7,-4.2,-0.1\n";

    private const string Hyper = "eps=0.1,eta=0.05,theta=20,mu=0,p=0.6,q=0.6";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Replicates_are_one_row_each_and_missing_cells_are_imputed()
    {
        var outcome = Bclust(Known, "--replicates", "plant", "--truth", "kind", "--hyper", Hyper).Succeeded();
        Assert.Equal(["id,cluster", "a,1", "b,2", "c,1", "d1,2"], Lines("run/assignments.csv", 2));
        Assert.Equal(["id,variable", "a2,y"], Lines("run/imputed.csv", 2));
        Assert.Equal("variable,importance,selected,log_bayes_factor_1,log_bayes_factor_2", Lines("run/variables.csv", 9)[0]);
        Assert.Equal("left,right,height,log_posterior,clusters", Lines("run/merges.csv", 9)[0]);
        Assert.Contains("adjusted Rand index 1.000", outcome.Out, StringComparison.Ordinal);
        var predicted = Shell.Skerry("predict", scratch["run"], scratch.Write("new.csv", "id,z,x\nn1,0,-5\nn2,0,5\n")).Succeeded();
        Assert.Matches("\nn1,2,.*false\nn2,1,.*false\n", predicted.Out);
    }

    /// <summary>The noise is stated far too low, so every sample seems a cluster of its own.</summary>
    [Fact]
    public void A_cut_that_is_too_fine_comes_with_the_clearest_level()
    {
        var random = new Random(1);
        string Cell(int i, int v) => Text.Invariant($"{(v % 3 == i % 3 ? 12 : 0) + (3 * random.NextDouble()):0.000}");
        var variables = Enumerable.Range(0, 30).ToList();
        var rows = Enumerable.Range(0, 18).Select(i => $"s{i},{string.Join(',', variables.Select(v => Cell(i, v)))}\n");
        var table = $"id,{string.Join(',', variables.Select(v => $"g{v}"))}\n{string.Concat(rows)}";
        var outcome = Bclust(table, "--samples-in", "rows", "--hyper", "eps=0.01,theta=50,mu=0,p=0.9,q=0.9").Succeeded();
        Assert.Contains("has 3 clusters (sizes 6, 6, 6)", outcome.Out, StringComparison.Ordinal);
        var levels = Lines("run/levels.csv", 99);
        Assert.Equal("id,k2,k3,k4,k5,k6,k7,k8,k18", levels[0]);
        Assert.Equal(Enumerable.Range(0, 18).Select(i => $"{(i % 3) + 1}"), levels[1..].Select(line => line.Split(',')[2]));
        var summary = JsonNode.Parse(File.ReadAllText(scratch["run/summary.json"]))!;
        Assert.Equal((18, 3), ((int)summary["clusters"]!, (int)summary["suggested_cut"]!));
        Assert.Equal("k3", (string?)summary["levels"]!.AsArray().Single(level => (bool)level!["recommended"]!)!["name"]);
    }

    [Fact]
    public void Ids_stay_text_in_the_tree()
    {
        Bclust("id,x,y\na'b (c),1,2\n\"d,e;:\",1.1,2.1\nf,9,7\n", "--hyper", Hyper).Succeeded();
        Assert.Matches(@"^\(f:([0-9.]+),\('a''b \(c\)':0,'d,e;:':0\):\1\);\n$", File.ReadAllText(scratch["run/tree.nwk"]));
    }

    [Theory]
    [InlineData(2, "need --effects laplace", "--hyper", "left=1")]
    [InlineData(2, "in place of theta", "--hyper", "theta=1", "--effects", "laplace")]
    [InlineData(2, "--hyper p must be above 0", "--hyper", "p=0")]
    [InlineData(2, "--hyper eps must be above 0", "--hyper", "eps=-1")]
    [InlineData(2, "4 groups of replicates", "--replicates", "plant", "--clusters", "5")]
    [InlineData(3, "differ too much in scale", "--hyper", "eps=1e-200")]
    [InlineData(3, "differ too much in scale", "--hyper", "mu=1e200")]
    public void Options_that_cannot_be_used_are_refused(int exitCode, string cause, params string[] options)
    {
        Bclust(Known, options).Failed(exitCode, cause);
        Assert.False(Directory.Exists(scratch["run"]));
    }

    [Theory]
    [InlineData("id,z,y,x\nn1,0,4,5\nn2,0,-4,-5\nn3,9,-4,5\n", "n1,up n2,down n3,New")]
    [InlineData("id,plant,x,y,z\nn1,m,5,4,0\nn2,k,-5,-4,0\nn3,m,5.1,4,0\n", "m,up k,down")]
    [InlineData("gene,n1\nx,5\ny,4\n", "n1,up")]
    public void Discriminate_matches_variables_by_name_and_groups_new_rows_where_it_can(string samples, string expected)
    {
        File.WriteAllText(scratch["printed.csv"], Discriminate(Known, samples).Succeeded().Out);
        Assert.Equal("id,cluster,probability,up,down,New", Lines("printed.csv", 9)[0]);
        Assert.Equal(expected.Split(' '), Lines("printed.csv", 2)[1..]);
    }

    [Fact]
    public void Discriminate_refuses_classes_that_it_cannot_use()
    {
        const string Samples = "id,x,y,z\nn1,5,4,0\n";
        Discriminate(Known.Replace("a2,up", "a2,down", StringComparison.Ordinal), Samples)
            .Failed(3, "replicates of a have different classes");
        Discriminate(Known.Replace("down", "New", StringComparison.Ordinal), Samples).Failed(3, "A class is named 'New'");
        Assert.Contains(
            "without a class",
            Discriminate(Known.Replace("c1,up", "c1,NA", StringComparison.Ordinal), Samples).Succeeded().Error,
            StringComparison.Ordinal);
    }

    private Outcome Bclust(string table, params string[] options) =>
        Shell.Skerry(["bclust", scratch.Write("data.csv", table), "--out", scratch["run"], "--no-report", .. options]);

    private Outcome Discriminate(string known, string samples) => Shell.Skerry(
        "discriminate", scratch.Write("known.csv", known), "--classes", "kind", "--replicates", "plant",
        "--predict", scratch.Write("new.csv", samples), "--hyper", Hyper);

    private string[] Lines(string file, int columns) =>
        [.. File.ReadLines(scratch[file]).Select(line => string.Join(',', line.Split(',').Take(columns)))];
}
