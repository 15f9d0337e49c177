using System.Globalization;

namespace Skerry.Tests.Report;

public sealed class BrowserTests(Browser browser) : IClassFixture<Browser>
{
    private const string Ids = "#samples tbody td:nth-child(1)";

    [Theory]
    [InlineData("bclust", "--clusters 4", "dendrogram importance log-posterior map")]
    [InlineData("gaussian", "--clusters 3..5 --temperatures 3",
        "cluster-count co-clustering heat-map importance map parameters swap-rates traces")]
    [InlineData("bcvs", "--clusters 4 --factors 4 --reduce ca --transform log",
        "co-clustering factor-inclusion factor-map heat-map importance loadings map traces transformations")]
    [InlineData("bclass", "--seed 1",
        "archipelago cluster-count co-clustering group-profiles heat-map importance map predicted-cells traces")]
    [InlineData("sparse", "--seed 1", "cluster-count co-clustering heat-map importance map shifts traces")]
    public async Task Each_models_page_works_offline(string model, string options, string figures)
    {
        using var scratch = new Scratch();
        var run = Reports.Fit(scratch, model, options.Split(' '));
        await using var open = await browser.Open(Reports.Page(run));

        Assert.Empty(figures.Split(' ').Except(Reports.FigureNames(run)));
        Assert.Equal(Reports.FigureNames(run).Length, (await open.Texts("figure > svg")).Length);
        Assert.All(Reports.FigureNames(run), name => Assert.NotEmpty(Reports.Figure(run, name).All("text")));
        Assert.Empty(await open.CrowdedLabels());
        await NamesStayText(open);
        await TablesSortAndFilter(open);
        await SelectionIsLinked(open, model == "bclust" ? "dendrogram" : "heat-map");
        Assert.Empty(open.Errors);
        Assert.Equal([open.Address], open.Requests.Where(address => !address.StartsWith("data:", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task The_page_of_a_cluster_run_shows_levels_annotations_and_markers_by_symbol()
    {
        using var scratch = new Scratch();
        var plain = new Table(Studies.Counts(samples: 48, variables: 200, groups: 4));
        var table = new Table(plain.Store, plain.SampleIds, [.. plain.Variables.Select(gene => gene with { Symbol = $"<b>{gene.Name}" })])
            .With(new Annotation("<i>tissue", [.. plain.SampleIds.Select((_, i) => $"<u>{i % 4}")]));
        RunFolder.Fit(scratch["run"], table, new ClusterOptions { Chains = 2, BurnIn = 20, Sweeps = 40, Resamples = 4 });
        HtmlReport.Write(scratch["run"]);
        await using var open = await browser.Open(Reports.Page(scratch["run"]));

        Assert.Equal(3, (await open.Texts(":is(#levels, #stability, #associations) > svg")).Length);
        Assert.Contains("<i>tissue", await open.Texts("#heat-map text"));
        Assert.Contains("Skerry", Assert.Single(await open.Texts("p#methods")), StringComparison.Ordinal);
        Assert.Empty(await open.Texts("main :is(b, i, u)"));
        Assert.Empty(await open.CrowdedLabels());

        var symbol = (await open.Texts("#markers td")).First(cell => cell.StartsWith("<b>", StringComparison.Ordinal));
        var everyMarker = (await open.Texts("#markers tbody tr")).Length;
        await open.Page.TypeAsync("#markers input[type=search]", symbol);
        var found = await open.Texts("#markers tbody tr");
        Assert.InRange(found.Length, 1, everyMarker - 1);
        Assert.All(found, row => Assert.Contains(symbol, row, StringComparison.Ordinal));
        Assert.Empty(open.Errors);
    }

    [Fact]
    public async Task A_selection_in_one_archipelago_shows_in_all()
    {
        using var scratch = new Scratch();
        await using var open = await browser.Open(Reports.Page(Reports.Fit(scratch, "bclass", "--clusters", "4")));
        var plots = (await open.Texts("#archipelago circle")).Length;

        await open.DragOver("#archipelago circle:nth-of-type(2) ~ [data-s='2']:not(circle:nth-of-type(3) ~ *)");

        Assert.InRange(plots, 3, 6);
        int[] group = [.. Enumerable.Range(0, Reports.Samples).Where(sample => sample % 4 == 2)];
        Assert.Equal(group.SelectMany(sample => Enumerable.Repeat(sample, plots)), await open.Marked("archipelago"));
        Assert.Equal(group, await open.Marked("map"));
    }

    [Fact]
    public async Task Replicate_groups_are_the_samples_of_every_figure()
    {
        using var scratch = new Scratch();
        await using var open = await browser.Open(Reports.Page(Reports.Fit(scratch, "bclust", "--replicates", "pair", "--clusters", "4")));

        await open.Page.ClickAsync("#replicate-profiles [data-s='5']");

        Assert.Equal(["4 clusters among 8 replicate groups"], await open.Texts("h1"));
        Assert.Equal(["<i>pair1-1</i>"], await open.Texts("#samples tr.on td:first-child"));
        Assert.Equal(5, Assert.Single(await open.Marked("dendrogram")));
        Assert.Empty(await open.CrowdedLabels());
        Assert.Empty(open.Errors);
    }

    [Fact]
    public async Task Long_names_and_numbers_do_not_collide()
    {
        using var scratch = new Scratch();
        var random = new Random(5);
        var name = string.Concat(Enumerable.Repeat("Wide Name ", 12));
        var rows = Enumerable.Range(0, 30).Select(i => $"{name}{i},{name}kind {i % 5}," + string.Join(',',
            Enumerable.Range(0, 3).Select(_ => Text.Invariant($"{1e8 + (5 * (i % 2)) + random.NextDouble()}"))));
        var data = scratch.Write("long.csv", string.Join('\n', rows.Prepend($"id,kind,{name}a,{name}b,{name}c")));
        Shell.Skerry("gaussian", data, "--truth", "kind", "--clusters", "2", "--sweeps", "50", "--out", scratch["run"]).Succeeded();

        await using var open = await browser.Open(Reports.Page(scratch["run"]));

        Assert.Empty(await open.CrowdedLabels());
    }

    [Fact]
    public async Task The_policy_stops_any_other_script_or_load()
    {
        using var scratch = new Scratch();
        var page = Reports.Page(Reports.Fit(scratch, "bclust"));
        File.AppendAllText(page, "<script>window.ran = true</script><img src=\"figures/map.svg\">");
        await using var open = await browser.Open(page);

        Assert.True(await open.Page.EvaluateExpressionAsync<bool>("window.ran === undefined && document.images[0].naturalWidth === 0"));
        Assert.Equal(Reports.Samples, (await open.Texts(Ids)).Length);
    }

    [Fact]
    public async Task A_figure_is_saved_from_the_page_alone()
    {
        using var scratch = new Scratch();
        var run = Reports.Fit(scratch, "bclust");
        var saved = Directory.CreateDirectory(scratch["saved/figures"]).FullName;
        await using var open = await browser.Open(Reports.Page(run));
        await open.Page.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = saved });

        await open.Page.ClickAsync("#map .save");

        Assert.True(SpinWait.SpinUntil(
            () => new FileInfo(Path.Combine(saved, "map.svg")) is { Exists: true, Length: > 0 }, TimeSpan.FromMinutes(1)));
        Assert.Equal(Reports.Figure(run, "map").ToString(), Reports.Figure(scratch["saved"], "map").ToString());
    }

    private static async Task NamesStayText(OpenPage open)
    {
        Assert.Equal(Reports.HostileIds, (await open.Texts(Ids))[..Reports.HostileIds.Length]);
        Assert.Contains("<b>gene</b>", await open.Texts("svg text"));
        Assert.Contains("</script>", await open.Texts("svg text"));
        Assert.Contains("<s>kind</s>", Assert.Single(await open.Texts("#command")), StringComparison.Ordinal);
        Assert.Empty(await open.Texts("main :is(b, i, u, s, img)"));
    }

    private static async Task TablesSortAndFilter(OpenPage open)
    {
        await open.Page.ClickAsync("#variables th:nth-child(2) button");
        var rising = Array.ConvertAll(await open.Texts("#variables td:nth-child(2)"), cell =>
            double.Parse(cell, CultureInfo.InvariantCulture));
        Assert.Equal(8, rising.Length);
        Assert.Equal(rising.Order(), rising);

        await open.Page.ClickAsync("#samples th:nth-child(1) button");
        Assert.Equal(["s30", "s31"], (await open.Texts(Ids))[^2..]);
        await open.Page.ClickAsync("#samples th:nth-child(1) button");
        Assert.Equal(["s31", "s30"], (await open.Texts(Ids))[..2]);

        await open.Page.TypeAsync("#samples input[type=search]", "S3");
        Assert.Equal(["s31", "s30"], await open.Texts(Ids));
    }

    private static async Task SelectionIsLinked(OpenPage open, string heatMap)
    {
        await open.Page.ClickAsync($"#{heatMap} [data-s='30']");
        Assert.Equal(30, Assert.Single(await open.Marked("map")));
        Assert.Equal(["s30"], await open.Texts("#samples tr.on td:first-child"));

        await open.Page.ClickAsync(Ids);
        Assert.Equal(31, Assert.Single(await open.Marked(heatMap)));

        await open.DragOver("#map [data-s='12']");
        Assert.Contains(12, await open.Marked(heatMap));
        Assert.DoesNotContain(31, await open.Marked(heatMap));

        await open.Page.ClickAsync("[data-cluster='1']");
        Assert.Equal((await open.Texts("#cluster-table td"))[0], $"{(await open.Marked("map")).Length}");

        await open.Page.ClickAsync("#selection button");
        Assert.Empty(await open.Marked("map"));
    }
}
