using System.Globalization;
using System.Text.Json.Nodes;
using Skerry.Runs;

namespace Skerry.Tests.Models;

/// <summary>The paper's figures, and the output of R's package and of a direct evaluation, through the command.</summary>
public sealed class BclustReferenceTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_reference_tree_is_reproduced()
    {
        var cases = JsonNode.Parse(File.ReadAllText(Needs.Shared("expected/bclust.json")))!.AsArray();
        Assert.NotEmpty(cases);
        foreach (var reference in cases.Select(node => node!))
        {
            var summary = Fit((string)reference["data"]!, [.. reference["options"]!.AsArray().Select(word => (string)word!)]);
            var merges = Rows("run/merges.csv");
            Assert.Equal(
                reference["merge"]!.AsArray().Select(pair => string.Join(' ', pair!.AsArray().Select(child => (int)child!).Order())),
                merges.Select(row => string.Join(' ', row[..2].Select(Number).Order())));
            Assert.Equal((int)reference["clusters"]!, (int)summary["clusters"]!);
            AssertColumn(reference["log_posterior"], merges, 3, 1e-9);
            AssertColumn(reference["height"], merges, 2, 1e-8);
            AssertColumn(reference["importance"], Rows("run/variables.csv"), 1, 1e-9);
            if (reference["singleton_log_likelihood"] is { } singletons)
            {
                BclustCase.Close((double)singletons, (double)summary["singleton_log_likelihood"]!);
            }
        }
    }

    [Fact]
    public void The_gaelle_estimates_and_the_published_five_groups_and_eleven_variables_come_out()
    {
        string[] options = ["--replicates", "plant", "--center", "none"];
        var first = Fit("gaelle.csv", [.. options, "--hyper", "q=1"])["hyper"]!;
        var summary = Fit("gaelle.csv", [.. options, "--merge-score", "pooled"]);
        (string, double)[] published = [("eps", 0.158975), ("eta", 0.372934), ("theta", 5.0997), ("mu", 0.082939), ("p", 0.034428)];
        foreach (var (key, value) in published)
        {
            Assert.Equal(value, (double)first[key]!, 2e-5 * value);
        }

        Assert.Equal(0.4606, (double)summary["hyper"]!["p"]!, 5e-5);
        Assert.Equal(0.15666, (double)summary["hyper"]!["q"]!, 5e-6);
        Assert.Equal((14, 5), ((int)summary["samples"]!, (int)summary["clusters"]!));
        Assert.Equal(11, Rows("run/variables.csv").Count(row => row[2] == "true"));
        Assert.Equal("ColWT", Rows("run/assignments.csv")[0][0]);
        Assert.Empty(summary["warnings"]!.AsArray());
    }

    [Theory]
    [InlineData("p=0.034428,q=1", 16.68, 7.13, new[] { 9.6, 10.6, 0, 8.6, 0, 0, 9.4, 0.4, 4.3, 16.7, 14.6, 15.7, 3, 7.1 })]
    [InlineData("p=0.460602,q=0.156661", 36.84, 6.15, new[] { 2.8, 3.8, 0, 1.7, 0, 0, 6.4, 0.2, 0.5, 36.8, 15.2, 14.7, 11.7, 6.2 })]
    public void The_discrimination_tables_of_section_7_come_out(string selection, double wild, double none, double[] table)
    {
        var lines = File.ReadAllLines(Needs.Shared("data/gaelle.csv"));
        File.WriteAllLines(scratch["new.csv"], lines[..4]);
        File.WriteAllLines(scratch["known.csv"], [lines[0], .. lines[4..]]);
        Shell.Skerry(
            "discriminate", scratch["known.csv"], "--classes", "plant", "--replicates", "plant",
            "--predict", scratch["new.csv"], "--center", "none",
            "--hyper", "eps=0.158975,eta=0.372934,theta=5.099701,mu=0.082939," + selection, "--out", scratch["out.csv"]).Succeeded();
        var row = Assert.Single(Rows("out.csv"));
        Assert.Equal(["ColWT", "WsWT"], row[..2]);
        Assert.Equal(table, row[3..].Select(cell => Math.Round(100 * Number(cell), 1)));
        Assert.Equal((wild, none), (Math.Round(100 * Number(row[2]), 2), Math.Round(100 * Number(row[^1]), 2)));
    }

    [Fact]
    public void On_Golub_the_best_cut_is_called_too_fine_and_the_top_of_the_tree_has_two_errors()
    {
        var (table, classes) = Fits.Labelled("golub", "all_aml");
        var fit = Skerry.Bclust.Fit(table);
        Assert.Contains("far too fine", fit.Verdict, StringComparison.Ordinal);
        Assert.Contains(fit.Warnings, warning => warning.Contains("--clusters", StringComparison.Ordinal));
        Assert.Equal(fit.BestCut, fit.Clusters);
        Assert.InRange(fit.SuggestedCut, 2, 4);
        Assert.InRange(fit.PairScores, 37 * 37, 2 * 37 * 37);
        Assert.InRange(fit.Cut(2).Zip(classes).Count(pair => pair.First == 1 != (pair.Second == "ALL")), 0, 2);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static void AssertColumn(JsonNode? expected, List<string[]> rows, int column, double tolerance) =>
        Assert.All(expected?.AsArray() ?? [], (value, i) => BclustCase.Close((double)value!, Number(rows[i][column]), tolerance));

    private JsonNode Fit(string data, string[] options)
    {
        Shell.Skerry(["bclust", Needs.Shared("data/" + data), "--out", scratch["run"], "--force", "--no-report", .. options]).Succeeded();
        return JsonNode.Parse(File.ReadAllText(scratch["run/summary.json"]))!;
    }

    private List<string[]> Rows(string file)
    {
        using var reader = new StreamReader(scratch[file]);
        return [.. Csv.Read(reader).Skip(1)];
    }
}
