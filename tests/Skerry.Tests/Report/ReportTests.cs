using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Skerry.Report;
using Skerry.Runs;

namespace Skerry.Tests.Report;

public sealed class ReportTests
{
    [Fact]
    public void The_report_is_written_again_from_the_folder_alone()
    {
        using var scratch = new Scratch();
        var run = Reports.Fit(scratch, "gaussian", "--clusters", "4");
        var page = File.ReadAllText(Reports.Page(run));
        var map = Reports.Figure(run, "map").ToString();
        File.Delete(scratch["table.csv"]);
        File.Delete(Reports.Page(run));
        Directory.Delete(Path.Combine(run, "figures"), recursive: true);
        Directory.Move(run, scratch["moved"]);

        var outcome = Shell.Skerry("report", scratch["moved"]).Succeeded();

        Assert.Contains(Reports.Page(scratch["moved"]), outcome.Out, StringComparison.Ordinal);
        Assert.Equal(page, File.ReadAllText(Reports.Page(scratch["moved"])));
        Assert.Equal(map, Reports.Figure(scratch["moved"], "map").ToString());
    }

    [Fact]
    public void The_page_gives_the_answer_then_the_figures_then_the_command_and_citation()
    {
        using var scratch = new Scratch();
        var page = File.ReadAllText(Reports.Page(Reports.Fit(scratch, "bclust", "--clusters", "4")));

        string[] parts =
        [
            "<h1>4 clusters among 32 samples", "Each cluster holds 8 samples", "All 32 samples belong",
            "First by log Bayes factor", "is 1.000",
            "would run as formulas", "<figure", "skerry bclust ", "Partovi Nia",
        ];
        var places = Array.ConvertAll(parts, part => page.IndexOf(part, StringComparison.Ordinal));

        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
    }

    [Fact]
    public void No_report_writes_none_and_needs_none_of_its_code()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["bin"]);
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory).Where(file => Path.GetFileName(file) != "Skerry.Report.dll"))
        {
            File.Copy(file, Path.Combine(scratch["bin"], Path.GetFileName(file)));
        }

        var outcome = Shell.Run(Path.Combine(scratch["bin"], Path.GetFileName(Shell.SkerryPath)),
            "bclust", Needs.Example("iris.csv"), "--out", scratch["run"], "--no-report").Succeeded();

        Assert.DoesNotContain("report.html", outcome.Out, StringComparison.Ordinal);
        Assert.False(File.Exists(Reports.Page(scratch["run"])) || Directory.Exists(scratch["run/figures"]));
    }

    [Fact]
    public void A_page_that_is_not_skerrys_is_kept_and_the_results_are_still_written()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["run"]);
        scratch.Write("run/report.html", "mine");

        Shell.Skerry("bclust", Needs.Example("iris.csv"), "--out", scratch["run"], "--force").Failed(3, "The results are whole");

        Assert.Equal("mine", File.ReadAllText(scratch["run/report.html"]));
        Assert.True(File.Exists(scratch["run/assignments.csv"]));
    }

    [Theory]
    [InlineData("bclust", "merges.csv", @"\n-\d+,", "\n99,")]
    [InlineData("bclust", "assignments.csv", @"\ns9,\d+", "\ns9,77")]
    [InlineData("bclust", "variables.csv", "importance", "weight")]
    [InlineData("bclust", "summary.json", @"""clusters"": \d+", "\"clusters\": \"many\"")]
    [InlineData("gaussian", "draws/chain-2.csv", @"\n[^,]+,", "\nword,")]
    [InlineData("gaussian", "draws/allocations.csv", @",\d+\n", "\n")]
    [InlineData("gaussian", "model.json", "\"means\"", "\"centres\"")]
    public void A_damaged_file_is_named_and_the_last_report_is_kept(string model, string file, string pattern, string replacement)
    {
        using var scratch = new Scratch();
        var run = Reports.Fit(scratch, model, "--clusters", "4");
        var path = Path.Combine(run, file);
        var page = File.ReadAllText(Reports.Page(run));
        File.WriteAllText(path, Regex.Replace(File.ReadAllText(path), pattern, replacement));

        Shell.Skerry("report", run).Failed(3, $"{Path.GetFileName(file)} is damaged");

        Assert.Equal(page, File.ReadAllText(Reports.Page(run)));
    }

    [Fact]
    public void What_is_not_a_run_is_refused()
    {
        using var scratch = new Scratch();

        Shell.Skerry("report", scratch["absent"]).Failed(3, "no run folder");
        Shell.Skerry("report", scratch.Root).Failed(3, "is not a run folder");

        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));
    }

    [Fact]
    public void TreeView_gets_the_data_and_two_whole_trees_and_no_formula()
    {
        using var scratch = new Scratch();
        var run = Reports.Fit(scratch, "bclust", "--center", "none");
        var table = Read("cdt");
        var data = new StoredRun(run).Data;

        Assert.Equal(["GID", "AID", "EWEIGHT"], table[..3].Select(row => row[0]));
        Assert.All(table, row => Assert.Equal(4 + Reports.Samples, row.Length));
        Assert.Contains("'=1+1", table[0]);
        Assert.DoesNotContain(table.SelectMany(row => row), cell => cell is ['=' or '@' or '+' or '"', ..]);
        Assert.Equal(table[1][4..], Leaves(Read("atr")));
        Assert.Equal(table[3..].Select(row => row[0]), Leaves(Read("gtr")));
        var g4 = Array.Find(table, row => row[1] == "g4")!;
        var s9 = Array.IndexOf(table[0], "s9");
        Assert.Equal(data[9, 3], double.Parse(g4[s9], CultureInfo.InvariantCulture), 4);
        Assert.Equal("", Array.Find(table, row => row[1] == "<b>gene</b>")![s9]);

        string[][] Read(string extension) =>
            [.. File.ReadLines(Path.Combine(run, $"treeview.{extension}")).Select(line => line.Split('\t'))];

        static string[] Leaves(string[][] merges) => merges.Aggregate(new Dictionary<string, string[]>(), (nodes, merge) =>
        {
            nodes[merge[0]] = [.. merge[1..3].SelectMany(child => nodes.Remove(child, out var below) ? below : [child])];
            return nodes;
        }).Single().Value;
    }

    [Fact]
    public void A_clusters_ellipse_is_centred_on_its_samples_and_holds_nearly_all()
    {
        using var scratch = new Scratch();
        Shell.Skerry("gaussian", Needs.Example("iris.csv"), "--clusters", "2", "--sweeps", "200", "--out", scratch["run"]).Succeeded();
        var paths = Reports.Figure(scratch["run"], "map").All("path").ToLookup(path => (string?)path.Attribute("stroke"));

        foreach (var own in new[] { paths[Palette.Cluster(0)], paths[Palette.Cluster(1)] })
        {
            var points = own.Where(path => path.Attribute("data-s") is not null).Select(path => Corners(path)[0]).ToList();
            var ellipse = Corners(own.Single(path => path.Parent!.Attribute("clip-path") is not null));
            var inside = points.Count(point => ellipse.Zip(ellipse.Skip(1), (from, to) => Side(from, to, point)).All(side => side <= 0));

            Assert.InRange(inside, 0.88 * points.Count, points.Count - 1);
            Assert.Equal(points.Average(p => p[0]), ellipse.Skip(1).Average(p => p[0]), tolerance: 3);
            Assert.Equal(points.Average(p => p[1]), ellipse.Skip(1).Average(p => p[1]), tolerance: 3);
        }

        static double Side(double[] a, double[] b, double[] p) => ((b[0] - a[0]) * (p[1] - a[1])) - ((b[1] - a[1]) * (p[0] - a[0]));

        static double[][] Corners(XElement path) =>
            [.. ((string)path.Attribute("d")!)[1..].Split('m')[0].Split(' ')
                .Select(number => double.Parse(number, CultureInfo.InvariantCulture)).Chunk(2)];
    }

    [Theory]
    [InlineData("bclust", 2, 3, "1")]
    [InlineData("bclust", 9, 1, "9")]
    [InlineData("bclust", 70, 5, "60")]
    [InlineData("gaussian", 20, 1, "2")]
    [InlineData("gaussian", 10, 200, "2", "--factors", "2")]
    [InlineData("gaussian", 30, 3, "3", "--covariance", "shared", "--deviant", "yes")]
    [InlineData("bcvs", 20, 1, "1")]
    [InlineData("bclass", 2, 1, "1")]
    [InlineData("sparse", 3, 2, "1")]
    public void Odd_shapes_give_figures_with_every_mark_in_place(string model, int samples, int variables, string clusters,
        params string[] options)
    {
        using var scratch = new Scratch();
        string[] length = model == "bclust" ? [] : ["--chains", "1", "--burn-in", "10", "--sweeps", "5"];
        var data = Noise(scratch, samples, variables, "s");

        Shell.Skerry([model, data, "--samples-in", "rows", "--clusters", clusters, "--out", scratch["run"], .. length,
            .. options]).Succeeded();

        Assert.Equal(samples, Reports.Figure(scratch["run"], "map").Descendants().Count(mark => mark.Attribute("data-s") is not null));
        Assert.All(Reports.FigureNames(scratch["run"]),
            name => Assert.DoesNotMatch(
                @"NaN|∞|214748364|M0 [\d.]+m| 0m|(width|height)=""-", Reports.Figure(scratch["run"], name).ToString()));
    }

    /// <summary>
    /// Each count is past its cap, and the names are long and swell when escaped, so no larger table makes a much larger page.
    /// </summary>
    [Theory]
    [InlineData("gaussian", 21_000, 3, "3,000 of the 21,000 samples", "All are in assignments.csv")]
    [InlineData("bclust", 12, 21_000, "40 of the 21,000 variables", "All are in variables.csv")]
    public void A_large_run_makes_a_bounded_page_that_says_what_it_leaves_out(string model, int samples, int variables,
        string figure, string table)
    {
        using var scratch = new Scratch();
        string[] length = model == "bclust"
            ? ["--hyper", "eps=1,eta=0,theta=1,mu=0,p=0.5,q=0.5"] : ["--chains", "1", "--burn-in", "5", "--sweeps", "10"];
        var data = Noise(scratch, samples, variables, new string('&', 80));

        Shell.Skerry([model, data, "--samples-in", "rows", "--clusters", "2", "--out", scratch["run"], .. length]).Succeeded();

        var page = File.ReadAllText(Reports.Page(scratch["run"]));
        Assert.InRange(new FileInfo(Reports.Page(scratch["run"])).Length, 0, 4_000_000);
        Assert.Contains(figure, page, StringComparison.Ordinal);
        Assert.Contains(table, page, StringComparison.Ordinal);
        var view = new RunView(new StoredRun(scratch["run"]));
        Assert.Equal([0, 1], view.Some(2).Select(sample => view.Labels[sample]).Order());
        Assert.Empty(view.Some(400).Except(view.Some(3000)));
    }

    private static string Noise(Scratch scratch, int samples, int variables, string prefix)
    {
        var random = new Random(3);
        var rows = Enumerable.Range(0, samples).Select(i =>
            $"{prefix}{i}," + string.Join(',',
                Enumerable.Range(0, variables).Select(_ => Text.Invariant($"{random.NextDouble() + (3 * (i % 2)):0.000}"))));
        var header = "id," + string.Join(',', Enumerable.Range(0, variables).Select(j => $"v{prefix}{j}"));
        return scratch.Write("noise.csv", string.Join('\n', rows.Prepend(header)));
    }
}
