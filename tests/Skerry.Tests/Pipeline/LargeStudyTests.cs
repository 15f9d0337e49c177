using System.Text.Json.Nodes;
using Skerry.Runs;

namespace Skerry.Tests.Pipeline;

/// <summary>Whole runs of <c>skerry cluster</c> on the path that large tables take.</summary>
public sealed class LargeStudyTests : IDisposable
{
    private static readonly string[] Brief = ["--burn-in", "20", "--sweeps", "40", "--temperatures", "1", "--no-report"];

    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("by sample")]
    [InlineData("by variable")]
    [InlineData("sparse")]
    public void Every_form_gives_the_groups_and_the_same_bytes_on_any_threads_and_after_a_resume(string form)
    {
        var table = Studies.In(form, Studies.Counts(samples: 200, variables: 150, groups: 4));
        var options = new ClusterOptions { Chains = 1, BurnIn = 20, Sweeps = 40, Temperatures = 1, Resamples = 4, Threads = 3 };
        var result = RunFolder.Fit(bench["whole"], table, options);
        Assert.Equal(1, Contingency.Of([.. result.Assignments], Enumerable.Range(0, 200).Select(i => i % 4).ToArray()).AdjustedRandIndex);

        RunFolder.Fit(bench["parts"], table, options with { Sweeps = 20, Threads = 1 });
        RunFolder.Resume(bench["parts"], new ResumeOptions { Sweeps = 40, Threads = 2 });
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("parts"));
        Assert.Equal(result.Assignments, RunFolder.LoadModel(bench["whole"]).Predict(table).Assignments);
    }

    [Fact]
    public void A_large_sparse_table_is_never_dense_and_its_report_is_drawn_from_an_excerpt()
    {
        const int Samples = 8200;
        var table = Studies.In("sparse", Studies.Counts(Samples, variables: 140, groups: 3));
        var result = RunFolder.Fit(bench["run"], table, new ClusterOptions { Chains = 2, BurnIn = 10, Sweeps = 20, Resamples = 2 });
        Assert.Equal(3, result.Clusters);
        Assert.InRange(result.Stability.Average(), 0.99, 1);
        Assert.False(File.Exists(bench[$"run/{DataFile.Name}"]));

        var excerpt = Assert.IsType<Skerry.Results.Excerpt>(new StoredRun(bench["run"]).Data.Store);
        Assert.InRange(excerpt.Kept.Length, 3000, 3003);
        Assert.All(excerpt.Kept[..20], i => Assert.Equal(result.Data[i, 7], excerpt.At(i, 7), 1e-5));
        HtmlReport.Write(bench["run"]);
        Assert.Contains("8,200", File.ReadAllText(bench["run/report.html"]));
    }

    [Theory]
    [InlineData("10x-v3", 1107)]
    [InlineData("filtered_feature_bc_matrix.h5", 1107)]
    [InlineData("10x_pbmc68k_reduced.h5ad", 700)]
    public void Real_single_cell_files_are_clustered_by_the_kernels_and_every_stage_is_timed(string file, int cells)
    {
        Shell.Skerry(["cluster", Needs.Shared($"formats/{file}"), "--out", bench["run"], "--resamples", "2", .. Brief]).Succeeded();
        Assert.Equal(cells, bench.Clusters("run").Count);
        Assert.True((bool)bench.Summary("run")["settings"]!["preparation"]!["single_precision"]!);
        var seconds = JsonNode.Parse(File.ReadAllText(bench["run/run.json"]))!["seconds"]!.AsObject();
        Assert.Equal(
            ["components", "describe", "fit", "kernels", "markers", "prepare", "read", "report", "search", "stability", "start", "write"],
            seconds.Select(stage => stage.Key).Order());
    }

    [Fact]
    public void A_table_too_large_to_copy_is_read_again_from_its_input()
    {
        var path = bench.Write("data.csv", Workbench.TwoGroups());
        var reading =
            new ReadOptions { Ignore = ["V6"], Types = new Dictionary<string, VariableType> { ["V1"] = VariableType.Continuous } };
        var table = TableReader.Read(path, reading);
        var single = new Table(new SingleCells(new float[150], 30, 5, byVariable: false), table.SampleIds, table.Variables);
        var source = new Provenance(Input: path) { Reading = reading };
        Disk.Write(bench["run"], SourceFile.Of(single, source, mostBytesCopied: 100), durable: false);
        Assert.Equal(table.Cells, SourceFile.Read(bench["run"], source, default).Cells);

        File.Delete(path);
        Assert.Contains("Put it back", Assert.Throws<SkerryException>(() => SourceFile.Read(bench["run"], source, default)).Message);
    }

    [Fact]
    public void A_run_goes_on_with_its_stored_choices_even_if_planning_would_now_make_others()
    {
        var data = bench.Write("data.csv", Workbench.TwoGroups(variables: 80, gap: 12));
        Shell.Skerry(["cluster", data, "--out", bench["run"], "--top-variables", "40", "--resamples", "2", .. Brief]).Succeeded();
        var before = bench.Clusters("run");
        var job = JsonNode.Parse(File.ReadAllText(bench[$"run/{JobFile.Name}"]))!;
        job["asked"]!["preparation"]!["top_variables"] = 60;
        File.WriteAllText(bench[$"run/{JobFile.Name}"], job.ToJsonString());

        Assert.Contains("keeps the choices", Shell.Skerry("resume", bench["run"], "--sweeps", "60", "--no-report").Succeeded().Error);
        Assert.Equal(before, bench.Clusters("run"));
        Assert.Equal(40, (int)bench.Summary("run")["variables"]!);
        Assert.Equal("groups", (string?)bench.Summary("run")["structure"]);
    }

    [Fact]
    public void Chains_run_apart_pool_their_resamples_and_keep_them_when_resumed()
    {
        var data = bench.Write("data.csv", Workbench.TwoGroups(variables: 80, gap: 12));
        foreach (var chain in (string[])["1", "2"])
        {
            Shell.Skerry(["cluster", data, "--out", bench[chain], "--chains", "1", "--chain-id", chain, "--resamples", "3", .. Brief])
                .Succeeded();
        }

        Shell.Skerry(["cluster", data, "--out", bench["whole"], "--chains", "2", .. Brief]).Succeeded();
        Shell.Skerry("combine", bench["1"], bench["2"], "--out", bench["joined"], "--no-report").Succeeded();
        Assert.Equal(bench.Fingerprint("whole")["assignments.csv"], bench.Fingerprint("joined")["assignments.csv"]);
        Assert.Equal(bench.Fingerprint("whole")["markers.csv"], bench.Fingerprint("joined")["markers.csv"]);
        Shell.Skerry("resume", bench["joined"], "--sweeps", "60", "--no-report").Succeeded();
        Assert.Equal(6, (int)bench.Summary("joined")["resamples"]!);
    }

    [Fact]
    public void A_known_batch_is_removed_in_the_fit_and_in_predict()
    {
        var rows = Workbench.TwoGroups(samples: 40, variables: 80, gap: 8);
        var shifted = rows.Select((row, i) => row.Select((cell, j) => cell + (i < 20 && j % 2 == 1 ? 9 : 0)).ToArray()).ToArray();
        var data = bench.Write("data.csv", shifted);
        var plates = bench.Write("plates.csv", "id,plate\n" + string.Concat(rows.Select((_, i) => $"s{i + 1},{(i < 20 ? "a" : "b")}\n")));
        string[] sheet = ["--annotations", plates];
        Shell.Skerry(["cluster", data, "--out", bench["run"], "--batch", "plate", "--resamples", "2", .. sheet, .. Brief]).Succeeded();
        Assert.Equal(rows.Select((_, i) => $"{1 + (i % 2)}"), bench.Clusters("run"));

        Shell.Skerry(["predict", bench["run"], data, "--out", bench["placed.csv"], .. sheet]).Succeeded();
        Assert.Equal(bench.Clusters("run"), bench.Rows("placed.csv").Select(row => row[1]));
        Assert.InRange(bench.Rows("placed.csv").Count(row => row[^1] == "true"), 0, 2);
        Assert.Contains("not corrected", Shell.Skerry("predict", bench["run"], data, "--out", bench["plain.csv"]).Succeeded().Error);
    }
}
