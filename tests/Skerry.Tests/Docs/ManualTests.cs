using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Skerry.Tests.Docs;

/// <summary>The manual's examples run, and its links lead somewhere.</summary>
public sealed class ManualTests
{
    [Theory]
    [InlineData("r", "Rscript", "library(ape); library(posterior)", "-e")]
    [InlineData("python", "/usr/bin/python3", "import pandas, scipy", "-c")]
    public void Results_load_as_the_manual_says(string language, string program, string probe, string inline)
    {
        var interpreter = Needs.Program(program);
        Assert.SkipUnless(Shell.Run(interpreter, inline, probe).ExitCode == 0, $"needs {probe}");
        using var scratch = new Scratch();
        foreach (var words in Blocks("docs/output.md", "sh").Single().Trim().Split('\n').Select(line => line.Split(' ')))
        {
            Shell.Skerry([words[1], Path.Combine(Needs.Repository, words[2]), .. words[3..^1], scratch[words[^1]], "--no-report"])
                .Succeeded();
        }

        var script = scratch.Write("script", Blocks("docs/output.md", language).Single());
        var start = new ProcessStartInfo(interpreter, [script]) { WorkingDirectory = scratch.Root };
        Assert.Contains("mu.1.1", Shell.Run(start).Succeeded().Out);
    }

    [Fact]
    public void The_tutorial_prints_what_it_says()
    {
        using var scratch = new Scratch();
        var data = Needs.Shared("formats/GDS507.soft.gz");
        var printed = Blocks("docs/tutorial.md", "sh").Single().Trim().Split('\n').Select(line => Shell.Skerry(
            [.. line.Split(' ')[1..].Select(word => word switch { "GDS507.soft.gz" => data, "kidney" => scratch[word], _ => word })])
            .Succeeded().Out).ToList();
        Assert.Contains(Blocks("docs/tutorial.md", "text").Single(), printed[^1].ReplaceLineEndings("\n"));
        Assert.Contains("go with: disease state", printed[^1]);
        Assert.True(File.Exists(scratch["kidney/figures/heat-map.svg"]));
    }

    [Fact]
    public void The_librarys_examples_are_those_that_run_here()
    {
        using var scratch = new Scratch();
        Assert.Equal([1, 1, 1, 2, 2, 2], LibraryExamples.ClusterAMatrix().Assignments);
        Assert.Equal(150, LibraryExamples.ReadFitPredictAndStore(Needs.Example("iris.csv"), scratch["run"]).Assignments.Count);
        Assert.True(File.Exists(scratch["run/report.html"]));
        var source = File.ReadAllLines(Path.Combine(Needs.Repository, "tests/Skerry.Tests/Docs/LibraryExamples.cs"))
            .Select(line => line.Trim());
        Assert.All(Blocks("docs/library.md", "csharp").Concat(Blocks("README.md", "csharp")),
            block => Assert.Contains(block, string.Join('\n', source)));
    }

    [Fact]
    public void Every_link_between_pages_leads_to_a_file_and_a_heading()
    {
        var pages = Directory.GetFiles(Path.Combine(Needs.Repository, "docs"), "*.md", SearchOption.AllDirectories)
            .Append(Path.Combine(Needs.Repository, "README.md"));
        var links = pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)").Select(link =>
            (Target: link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value),
                Heading: link.Groups[2].Value))).ToList();
        Assert.NotEmpty(links);
        Assert.All(links, link =>
        {
            Assert.True(Path.Exists(link.Target), link.Target);
            Assert.True(link.Heading == "" || File.ReadLines(link.Target).Any(line =>
                line.StartsWith('#')
                && Regex.Replace(line.ToLowerInvariant(), @"[^\w -]", "").Trim().Replace(' ', '-') == link.Heading), link.ToString());
        });
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(File.ReadAllText(Path.Combine(Needs.Repository, page)), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);
}
