using System.Globalization;
using System.Text.Json.Nodes;

namespace Skerry.Tests.Models;

public sealed class BClassCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public BClassCommandTests() => Shell.Skerry("simulate", "mixed", "--samples", "120", "--clusters", "3", "--out", Data).Succeeded();

    private string Data => scratch["mixed.csv"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheRunFolderDescribesFamiliesProfilesAndGroups()
    {
        Run("run", "--sweeps", "200", "--clusters", "2..6").Succeeded();
        var summary = JsonNode.Parse(File.ReadAllText(scratch["run/summary.json"]))!;
        Assert.Equal(["normal", "multinomial", "poisson"], summary["families"]!.AsObject().Take(3).Select(entry => (string)entry.Value!));
        Assert.Equal(1, summary["alive_count_posterior"]!.AsObject().Sum(entry => (double)entry.Value!), 1e-12);
        Assert.Equal((3, 6), ((int)summary["clusters"]!, (int)summary["settings"]!["groups"]!));

        var profiles = File.ReadAllLines(scratch["run/profiles.csv"]);
        Assert.Equal(("variable,family,level,cluster,mean,sd", 1 + (3 * (4 + 16 + 4))), (profiles[0], profiles.Length));
        Assert.Matches(@"^kind2,multinomial,amber,1,0\.\d+,$", profiles[4]);

        var grouping = File.ReadAllLines(scratch["run/grouping.csv"]);
        Assert.StartsWith("id,g1,g2,g3", grouping[0], StringComparison.Ordinal);
        Assert.All(grouping[1..], row =>
            Assert.Equal(1, row.Split(',')[1..].Sum(cell => double.Parse(cell, CultureInfo.InvariantCulture)), 1e-12));
    }

    [Fact]
    public void TheStoredModelPlacesTheFittedSamplesAsTheFitDid()
    {
        Run("run", "--sweeps", "200").Succeeded();
        Shell.Skerry("predict", scratch["run"], Data, "--out", scratch["placed.csv"]).Succeeded();
        Assert.InRange(Fits.AdjustedRand(Clusters("run/assignments.csv"), Clusters("placed.csv")), 0.97, 1);

        IEnumerable<string> Clusters(string file) => File.ReadLines(scratch[file]).Skip(1).Select(row => row.Split(',')[1]);
    }

    [Fact]
    public void TheBytesAreTheSameAtAnyThreadCountAndAfterResuming()
    {
        foreach (var threads in (string[])["1", "2", "3"])
        {
            Run(threads, "--sweeps", threads == "3" ? "50" : "100", "--threads", threads, "--temperatures", "2").Succeeded();
        }

        Shell.Skerry("resume", scratch["3"], "--sweeps", "100", "--threads", "3", "--no-report").Succeeded();
        var files = Directory.GetFiles(scratch["1"], "*.csv", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(scratch["1"], file));
        foreach (var file in files.Append("summary.json").Append("model.json"))
        {
            Assert.All(["2", "3"], other =>
                Assert.Equal(File.ReadAllBytes(scratch[$"1/{file}"]), File.ReadAllBytes(scratch[$"{other}/{file}"])));
        }
    }

    [Theory]
    [InlineData("--groups", "--groups", "0")]
    [InlineData("--groups", "--groups", "2", "--clusters", "3")]
    [InlineData("--prior alive", "--prior", "alive=1")]
    [InlineData("--split-merge-every", "--split-merge-every", "-1")]
    public void WrongOptionsAreRefusedByName(string cause, params string[] options) => Run("run", options).Failed(2, cause);

    private Outcome Run(string folder, params string[] options) =>
        Shell.Skerry(["bclass", Data, "--out", scratch[folder], "--no-report", "--burn-in", "50", "--starts", "2", .. options]);
}
