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
