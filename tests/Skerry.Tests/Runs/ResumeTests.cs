using System.Diagnostics;
using static Skerry.Tests.Support.Workbench;

namespace Skerry.Tests.Runs;

public sealed class ResumeTests : IDisposable
{
    private readonly Workbench bench = new();
    private readonly string data;

    public ResumeTests() => data = bench.Write("data.csv", TwoGroups(gap: 3));

    public void Dispose() => bench.Dispose();

    [Theory]
    [MemberData(nameof(Samplers), MemberType = typeof(Workbench))]
    public void Killed_at_random_moments_a_run_ends_with_the_bytes_of_an_unbroken_one(string model)
    {
        string[] fit = [model, data, "--clusters", "2..3", "--temperatures", "2", "--chains", "3", "--thin", "20", .. Brief(model, 8000)];
        string[] often = ["--checkpoint-every", "0"];
        Shell.Skerry([.. fit, "--out", bench["whole"]]).Succeeded();
        var random = new Random(model.Length);
        string[] resume = ["resume", bench["run"], "--no-report", .. often];
        for (var kill = 0; kill < 3; kill++)
        {
            using var process = StartUntilCheckpoint(kill == 0 ? [.. fit, .. often, "--out", bench["run"]] : resume);
            Thread.Sleep(random.Next(40));
            process.Kill();
            process.WaitForExit();
        }

        Shell.Skerry(resume).Succeeded();
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("run"));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_saves_the_run_and_exits_with_130(string signal)
    {
        var shell = Needs.Program("bash");
        using var process = StartUntilCheckpoint(
            ["gaussian", data, "--clusters", "2", "--sweeps", "900000000", "--checkpoint-every", "0.2", "--out", bench["run"]]);
        Shell.Run(shell, "-c", $"kill -{signal} {process.Id}").Succeeded();
        var ended = process.WaitForExit(TimeSpan.FromMinutes(1));
        process.Kill();
        Assert.True(ended);
        Assert.Equal(130, process.ExitCode);
        Assert.Contains("skerry resume", process.StandardError.ReadToEnd());
        Shell.Skerry("report", bench["run"]).Failed(3, "unfinished");
    }

    [Fact]
    public void A_cancelled_fit_keeps_its_sweeps_and_the_result_that_it_was_to_replace()
    {
        var table = TableReader.Read(data);
        var options = new GaussianOptions { Clusters = 2, Deviant = DeviantCluster.No, Sweeps = 20_000, Temperatures = 1 };
        RunFolder.Fit(bench["whole"], table, options);
        bench.Fit("bclust", data, "run").Succeeded();
        using var stop = new CancellationTokenSource();
        var halfway = new Listener(at => (at is { Stage: "sampling", Fraction: > 0.02 } ? stop : null)?.Cancel());
        Assert.Throws<OperationCanceledException>(() => RunFolder.Fit(bench["run"], table, options, force: true, halfway, stop.Token));
        Assert.Equal("bclust", (string?)bench.Summary("run")["model"]);

        var fractions = new List<double>();
        RunFolder.Resume(bench["run"], progress: new Listener(at => fractions.Add(at.Fraction)));
        Assert.InRange(fractions.First(fraction => fraction > 0), 0.02, 1);
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("run"));
    }

    [Theory]
    [MemberData(nameof(Samplers), MemberType = typeof(Workbench))]
    public void A_lengthened_run_is_the_longer_run(string model)
    {
        string[] fit = [model, data, "--clusters", "2..3", "--temperatures", "1"];
        Shell.Skerry([.. fit, .. Brief(model, 5200), "--out", bench["whole"]]).Succeeded();
        Shell.Skerry([.. fit, .. Brief(model, 301), "--out", bench["run"]]).Succeeded();
        Shell.Skerry("resume", bench["run"], "--sweeps", "5200", "--no-report").Succeeded();
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("run"));
    }

    [Fact]
    public void What_cannot_be_resumed_is_refused_and_left_as_it_was()
    {
        bench.Fit("gaussian", data, "run", "--clusters", "2").Succeeded();
        bench.Fit("gaussian", data, "other", "--clusters", "2", "--seed", "2").Succeeded();
        bench.Fit("bclust", data, "tree").Succeeded();
        var before = bench.Fingerprint("run");
        var checkpoint = bench["run/state/checkpoints/k2.chain-2.bin"];
        var bytes = File.ReadAllBytes(checkpoint);
        var text = File.ReadAllText(data);
        Shell.Skerry("resume", bench["run"], "--sweeps", "100").Failed(2, "cannot be below");
        Shell.Skerry("resume", bench["tree"], "--sweeps", "900").Failed(3, "nothing to continue");
        foreach (var damaged in new[] { bytes[..^9], [], [.. bytes[..500], (byte)~bytes[500], .. bytes[501..]] })
        {
            File.WriteAllBytes(checkpoint, damaged);
            Shell.Skerry("resume", bench["run"], "--sweeps", "900").Failed(3, "k2.chain-2.bin is damaged");
        }

        File.Copy(bench["other/state/checkpoints/k2.chain-2.bin"], checkpoint, overwrite: true);
        Shell.Skerry("resume", bench["run"], "--sweeps", "900").Failed(3, "another run");
        File.WriteAllBytes(checkpoint, bytes);
        File.WriteAllText(data, text.Replace("s1,", "t1,"));
        Shell.Skerry("resume", bench["run"], "--sweeps", "900").Failed(3, "has changed");
        Assert.Equal(before, bench.Fingerprint("run"));
        File.Delete(data);
        Shell.Skerry("resume", bench["run"], "--sweeps", "900", "--no-report").Succeeded();
    }

    [Theory]
    [MemberData(nameof(Samplers), MemberType = typeof(Workbench))]
    public void Chains_and_numbers_of_clusters_run_apart_combine_into_the_one_run(string model)
    {
        bench.Fit(model, data, "whole", "--clusters", "2..3").Succeeded();
        var parts = from clusters in model is "gaussian" or "bcvs" ? ["3", "2"] : new[] { "2..3" }
                    from chains in new[] { (First: "2", Count: "3"), (First: "1", Count: "1") }
                    let name = $"{clusters}-{chains.First}"
                    let done = bench.Fit(model, data, name, "--clusters", clusters, "--chain-id", chains.First, "--chains", chains.Count)
                        .Succeeded()
                    select bench[name];
        Shell.Skerry(["combine", .. parts, "--out", bench["run"], "--no-report"]).Succeeded();
        Assert.Equal(bench.Fingerprint("whole"), bench.Fingerprint("run"));
    }

    [Fact]
    public void Runs_that_differ_or_overlap_are_not_combined()
    {
        var first = Part("first", data, "--clusters", "2");
        Combine(Part("seed", data, "--clusters", "2", "--chain-id", "2", "--seed", "9")).Failed(3, "differ in seed");
        Combine(Part("data", bench.Write("other.csv", TwoGroups(seed: 2)), "--clusters", "2", "--chain-id", "2")).Failed(3, "The data of");
        Combine(Part("same", data, "--clusters", "2")).Failed(3, "count twice");
        Combine(Part("gap", data, "--clusters", "4")).Failed(3, "chain 1 with 3 clusters");
        Assert.False(Path.Exists(bench["run"]));
        Combine(Part("fifth", data, "--clusters", "2", "--chain-id", "5")).Succeeded();
        Assert.Equal([1, 5], bench.Summary("run")["sampling"]!["chains"]!.AsArray().Select(chain => (int)chain!));

        Outcome Combine(string second) => Shell.Skerry("combine", first, second, "--out", bench["run"], "--no-report");

        string Part(string name, string file, params string[] more)
        {
            bench.Fit("gaussian", file, name, ["--chains", "1", .. more]).Succeeded();
            return bench[name];
        }
    }

    /// <summary>Starts the command, and returns once it has written a new checkpoint or has ended.</summary>
    private Process StartUntilCheckpoint(string[] args)
    {
        var before = DateTime.UtcNow;
        var folder = new DirectoryInfo(bench["run/.unfinished/state/checkpoints"]);
        var process = Process.Start(
            new ProcessStartInfo(Shell.SkerryPath, args) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        while (!process.HasExited && !(folder.Exists && folder.LastWriteTimeUtc > before))
        {
            Thread.Sleep(5);
            folder.Refresh();
        }

        return process;
    }
}
