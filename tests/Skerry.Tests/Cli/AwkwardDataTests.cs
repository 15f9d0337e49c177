using System.Globalization;
using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Cli;

/// <summary>Kinds of data that break clustering programs, through every model and through <c>cluster</c>.</summary>
public sealed class AwkwardDataTests : IDisposable
{
    private readonly Workbench bench = new();

    public static TheoryData<string> Commands => ["bclust", "bcvs", "bclass", "sparse", "gaussian", "cluster"];

    public void Dispose() => bench.Dispose();

    [Theory]
    [MemberData(nameof(Commands))]
    public void Far_more_variables_than_samples_fit_or_point_to_bcvs(string model)
    {
        var outcome = bench.Fit(model, bench.Write("wide.csv", TwoGroups(10, 200)), "run", "--clusters", "2");
        if (model == "gaussian")
        {
            outcome.Failed(3, "skerry bcvs");
            return;
        }

        Sound(outcome, 10);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void One_far_point_and_four_clusters(string model)
    {
        var rows = TwoGroups(12, 3);
        rows[5] = [900, -700, 800];
        Sound(bench.Fit(model, bench.Write("far.csv", rows), "run", "--clusters", "4"), 12);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Constant_and_empty_rows_and_columns_are_named_and_the_rest_is_clustered(string model)
    {
        double[][] rows = [.. TwoGroups(40).Select(row => (double[])[.. row, 0, double.NaN])];
        rows[38] = [.. rows[0].Select(_ => double.NaN)];
        rows[39] = [.. rows[0].Select(cell => cell * 0)];
        var outcome = Sound(bench.Fit(model, bench.Write("empty.csv", rows), "run", "--clusters", "2"), 40);
        Assert.All(["V7", "V8", "s39", "s40"], name => Assert.Contains(name, outcome.Error));
        Assert.Equal(1, Fits.AdjustedRand(bench.Clusters("run")[..38], Enumerable.Range(0, 38).Select(i => i % 2)));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void No_complete_row(string model)
    {
        double[][] rows = [.. TwoGroups(30, 4).Select((row, i) => row.Select((cell, j) => j == i / 2 % 4 ? double.NaN : cell).ToArray())];
        Sound(bench.Fit(model, bench.Write("gaps.csv", rows), "run", "--clusters", "2"), 30);
        Assert.Equal(1, Fits.AdjustedRand(bench.Clusters("run"), Enumerable.Range(0, 30).Select(i => i % 2)));
        Assert.Equal(30, bench.Rows("run/imputed.csv").Count);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Pure_noise_gives_finite_numbers(string model)
    {
        string[] more = model switch { "gaussian" => ["--factors", "3", "--clusters", "1..3"], "bclust" => [], _ => ["--chains", "2"] };
        Sound(bench.Fit(model, bench.Write("noise.csv", TwoGroups(20, 2000, gap: 0)), "run", more), 20);
        Assert.True(model != "cluster" || (int)bench.Summary("run")["clusters"]! == 1);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Fifty_categories_nearly_all_rare(string model)
    {
        var lines = TwoGroups(120, 2).Select((row, i) =>
            FormattableString.Invariant($"s{i},{row[0]},{row[1]},c{(i < 49 ? i : 49)},{(i % 2 == 0 ? "x" : "y")}\n"));
        var data = bench.Write("rare.csv", "id,a,b,kind,side\n" + string.Concat(lines));
        Sound(bench.Fit(model, data, "run", "--clusters", "2"), 120);
        Assert.Equal(1, Fits.AdjustedRand(bench.Clusters("run"), Enumerable.Range(0, 120).Select(i => i % 2)));
        if (model == "bclass")
        {
            var levels = bench.Rows("run/profiles.csv").FindAll(row => row[0] == "kind");
            Assert.Equal(100, levels.Count);
            Assert.All(levels, row => Assert.InRange(Number(row[4]), double.Epsilon, 1));
        }
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_unit_and_the_origin_do_not_matter(string model)
    {
        var rows = TwoGroups(24, 5, gap: 6);
        var partitions = new (double Times, double Plus)[] { (1, 0), (1e-6, 0), (1e6, 0), (1, 1e8) }.Select((change, run) =>
        {
            var data = bench.Write(
                $"{run}.csv", [.. rows.Select(row => Array.ConvertAll(row, cell => (cell * change.Times) + change.Plus))]);
            Sound(bench.Fit(model, data, $"run{run}", "--clusters", "1..3"), 24, $"run{run}");
            return string.Concat(bench.Clusters($"run{run}"));
        });
        Assert.Contains('2', Assert.Single(partitions.Distinct()));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Two_clear_groups_converge_with_sharp_probabilities(string model)
    {
        Sound(Shell.Skerry(model, bench.Write("clear.csv", TwoGroups(40, 4)), "--clusters", "2", "--no-report", "--out", bench["run"]), 40);
        Assert.All(bench.Rows("run/assignments.csv"), row => Assert.InRange(Number(row[2]), 0.97, 1));
        Assert.True(model == "bclust" || (bool)bench.Summary("run")["diagnostics"]!["converged"]!, $"{bench.Summary("run")["verdict"]}");
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_smallest_tables_are_clustered(string model)
    {
        Sound(bench.Fit(model, bench.Write("two.csv", TwoGroups(2, 3)), "two", "--samples-in", "rows"), 2, "two");
        Sound(bench.Fit(model, bench.Write("thin.csv", TwoGroups(20, 1)), "thin", "--clusters", "2"), 20, "thin");
        double[][] twoPoints = [.. Enumerable.Range(0, 12).Select(i => new[] { i % 2 * 1.5, i % 2 * 2.5 })];
        Sound(bench.Fit(model, bench.Write("same.csv", twoPoints), "same"), 12, "same");
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void What_cannot_be_clustered_is_refused_and_leaves_nothing(string model)
    {
        var data = bench.Write("data.csv", TwoGroups(6, 3));
        bench.Fit(model, data, "run", "--clusters", "7").Failed(2, "more clusters than");
        bench.Fit(model, data, "run", "--clusters", "0").Failed(2, "at least 1");
        bench.Fit(model, bench.Write("one.csv", "id,a,b,c\ns1,1.5,2.5,3.5\n"), "run", "--samples-in", "rows").Failed(3, "at least two");
        bench.Fit(model, bench.Write("empty.csv", ""), "run").Failed(3, "empty");
        bench.Fit(model, bench.Write("ragged.csv", "id,a,b\ns1,1,2\ns2,3\ns3,4,5\ns4,4,6\n"), "run").Failed(3, "3");
        bench.Fit(model, bench.Write("word.csv", File.ReadAllText(data) + "s7,1.5,oops,2\n"), "run").Failed(3, "oops");
        bench.Fit(model, bench.Write("flat.csv", "id,a,b\ns1,1.5,2.5\ns2,1.5,2.5\ns3,1.5,2.5\n"), "run").Failed(3, "constant");
        bench.Fit(model, data, "run", "--log2").Failed(3, "--floor");
        bench.Fit(model, bench["absent.csv"], "run").Failed(3, "absent.csv");
        bench.Fit(model, data, "run", "--device", "cuda:99").Failed(4, "No cuda:99 device");
        Assert.False(Path.Exists(bench["run"]));
    }

    [Fact]
    public void Degrees_of_freedom_below_the_dimension_are_refused()
    {
        bench.Fit("gaussian", bench.Write("data.csv", TwoGroups(20, 3)), "run", "--prior", "degrees=2").Failed(2, "degrees of freedom");
        Assert.False(Path.Exists(bench["run"]));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Ids_stay_text(string model)
    {
        string[] ids = ["=1+1", "<b>x</b>", "a'b (c)", "\"@x,y\"", "-z"];
        var data = bench.Write("ids.csv", TwoGroups(16, 4), i => i < ids.Length ? ids[i] : $"s{i}");
        var outcome = Shell.Skerry([model, data, "--clusters", "2", "--samples-in", "rows", "--out", bench["run"], .. Brief(model)[1..]])
            .Succeeded();
        Assert.Contains("apostrophe", outcome.Error);
        var lines = File.ReadAllLines(bench["run/assignments.csv"]);
        Assert.All(lines[1..6].Zip(["'=1+1,", "<b>x</b>,", "a'b (c),", "\"'@x,y\",", "'-z,"]),
            pair => Assert.StartsWith(pair.Second, pair.First));
        Assert.All(Directory.EnumerateFiles(bench["run/figures"]).Append(bench["run/report.html"]),
            file => Assert.DoesNotContain("<b>x</b>", File.ReadAllText(file)));
        Assert.True(model != "bclust" || File.ReadAllText(bench["run/tree.nwk"]).Contains("'a''b (c)'", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_result_has_the_same_bytes_at_any_thread_count_and_in_any_locale(string model)
    {
        var data = bench.Write("data.csv", TwoGroups(30, model == "cluster" ? 60 : 5, gap: 3));
        bench.Fit(model, data, "1", "--threads", "1", "--clusters", "2..3").Succeeded();
        bench.Fit(model, data, "2", "--threads", "2", "--clusters", "2..3").Succeeded();
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" },
        };
        bench.Fit(model, data, "3", "--threads", "3", "--clusters", "2..3").Succeeded();
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Assert.Equal(bench.Fingerprint("1"), bench.Fingerprint("2"));
        Assert.Equal(bench.Fingerprint("1"), bench.Fingerprint("3"));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The run ended well, every sample has probabilities that sum to 1, and no file has a number that is not finite.</summary>
    private Outcome Sound(Outcome outcome, int samples, string run = "run")
    {
        outcome.Succeeded();
        var rows = bench.Rows($"{run}/assignments.csv");
        Assert.Equal(samples, rows.Count);
        Assert.All(rows, row => Assert.Equal(1, row[3..].Sum(Number), 1e-9));
        Assert.All(bench.Rows($"{run}/variables.csv"), row => Assert.True(double.IsFinite(Number(row[1]))));
        var texts = Directory.EnumerateFiles(bench[run], "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".csv" or ".json");
        Assert.All(texts, file => Assert.DoesNotMatch("(?m)(^|[,\"])-?(NaN|Infinity)([,\"]|$)", File.ReadAllText(file)));
        return outcome;
    }
}
