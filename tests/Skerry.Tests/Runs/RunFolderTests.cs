using Skerry.Runs;
using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Runs;

public sealed class RunFolderTests : IDisposable
{
    private readonly Workbench bench = new();
    private readonly string data;

    public RunFolderTests() => data = bench.Write("data.csv", TwoGroups(gap: 3));

    public void Dispose() => bench.Dispose();

    [Fact]
    public void A_folder_in_use_needs_force_which_replaces_only_Skerrys_files()
    {
        bench.Fit("gaussian", data, "run", "--clusters", "2").Succeeded();
        string[] mine = [bench.Write("run/notes.txt", "mine"), bench.Write("run/draws/plot.R", "mine")];
        var before = bench.Fingerprint("run");
        bench.Fit("bclust", data, "run").Failed(3, "already in use");
        bench.Fit("bclust", bench.Write("bad.csv", ""), "run", "--force").Failed(3, "empty");
        Assert.Equal(before, bench.Fingerprint("run"));

        bench.Fit("bclust", data, "run", "--force").Succeeded();
        bench.Fit("bclust", data, "fresh").Succeeded();
        Assert.All(mine, file => Assert.Equal("mine", File.ReadAllText(file)));
        Array.ForEach(mine, File.Delete);
        Assert.Equal(bench.Fingerprint("fresh"), bench.Fingerprint("run"));
    }

    [Theory]
    [InlineData("summary.json")]
    [InlineData("merges.csv")]
    public void Force_does_not_replace_somebody_elses_file_of_the_same_name(string name)
    {
        Directory.CreateDirectory(bench["run"]);
        bench.Write($"run/{name}", "mine");
        bench.Fit("bclust", data, "run", "--force").Failed(3, name);
        Assert.Equal("mine", File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(bench["run"]))));
    }

    [Fact]
    public void A_list_of_files_cannot_reach_outside_its_folder()
    {
        bench.Fit("bclust", data, "run").Succeeded();
        bench.Write("run/run.json", File.ReadAllText(bench["run/run.json"]).Replace("merges.csv", "../data.csv"));
        bench.Fit("gaussian", data, "run", "--force").Failed(3, "own files");
        Assert.True(File.Exists(data));
    }

    [Fact]
    public void Two_runs_cannot_share_a_folder()
    {
        using var first = Workspace.Claim(bench["run"], force: false);
        Shell.Run(Shell.SkerryPath, "bclust", data, "--out", bench["run"], "--force").Failed(3, "another run");
        Shell.Skerry("resume", bench["run"]).Failed(3, "another run");
    }

    [Fact]
    public void A_disk_that_fills_harms_no_earlier_result()
    {
        // A limit on file size fails a write as a full disk does, and needs no privilege.
        // The runtime's own double mapping must be off under it.
        var shell = Needs.Program("bash");
        bench.Fit("gaussian", data, "run", "--clusters", "2").Succeeded();
        var before = bench.Fingerprint("run");
        Shell.Run(shell, "-c", "trap '' XFSZ; ulimit -f 64; DOTNET_EnableWriteXorExecute=0 exec \"$@\"", "bash",
            Shell.SkerryPath, "gaussian", data, "--clusters", "3", "--out", bench["run"], "--force").Failed(4, "Could not write");
        Assert.Equal(before, bench.Fingerprint("run"));
    }

    [Fact]
    public void A_commit_that_was_cut_short_is_finished_by_the_next_command()
    {
        bench.Fit("gaussian", data, "new", "--clusters", "2").Succeeded();
        bench.Fit("bclust", data, "run").Succeeded();
        var wanted = bench.Fingerprint("new");
        Directory.Move(bench["new"], bench["run/.unfinished"]);
        File.Move(bench["run/.unfinished/model.json"], bench["run/model.json"], overwrite: true);
        Shell.Skerry("resume", bench["run"], "--no-report").Succeeded();
        Assert.Equal(wanted, bench.Fingerprint("run"));
    }

    [Fact]
    public void The_library_writes_what_the_command_writes()
    {
        bench.Fit("gaussian", data, "command", "--clusters", "2").Succeeded();
        var table = TableReader.Read(data);
        var options = new GaussianOptions { Clusters = 2, BurnIn = 200, Sweeps = 300 };
        var stages = new List<FitProgress>();
        var result = RunFolder.Fit(bench["library"], table, options, progress: new Listener(stages.Add));
        Assert.Equal(bench.Fingerprint("command"), bench.Fingerprint("library"));
        Assert.Equal(1, stages.Last(stage => stage.Stage == "sampling").Fraction, 1e-9);

        RunFolder.Save(bench["saved"], Gaussian.Fit(table, options));
        Assert.Equal(bench.Fingerprint("command")["summary.json"], bench.Fingerprint("saved")["summary.json"]);
        Assert.Equal(
            result.Model.Predict(table).Probabilities(3).ToArray(),
            RunFolder.LoadModel(bench["saved"]).Predict(table).Probabilities(3).ToArray());
    }

    [Fact]
    public void Known_classes_are_scored_and_never_fitted()
    {
        var clear = bench.Write("clear.csv", TwoGroups());
        var lines = File.ReadLines(clear).Select((line, i) => $"{line},{(i == 0 ? "class" : i % 2)}");
        var output = bench.Fit("gaussian", bench.Write("with.csv", string.Join('\n', lines)), "with", "--clusters", "2", "--truth", "class")
            .Succeeded().Out;
        bench.Fit("gaussian", clear, "without", "--clusters", "2").Succeeded();
        Assert.Equal(bench.Fingerprint("without")["draws/all.csv"], bench.Fingerprint("with")["draws/all.csv"]);
        Assert.Contains("adjusted Rand index 1.000", output);
    }
}
