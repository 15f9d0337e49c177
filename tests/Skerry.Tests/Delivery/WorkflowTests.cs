using System.Diagnostics;
using System.Text.Json;

namespace Skerry.Tests.Delivery;

/// <summary>The workflow under real Snakemake, in folders whose names a shell would trip over.</summary>
public sealed class WorkflowTests : IDisposable
{
    private const string Awkward = "it's a $(touch hacked) table";

    private static readonly string[] Length = ["--deviant", "no", "--burn-in", "200", "--sweeps", "6000", "--checkpoint-every", "0.01"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Jobs_run_apart_with_one_killed_and_retried_give_the_result_of_one_local_run()
    {
        var data = scratch[$"{Awkward}.csv"];
        File.Copy(Needs.Example("iris.csv"), data);
        var config = new
        {
            skerry = KillingOneJob(),
            results = $"{Awkward} results",
            runs = new
            {
                split = new { data, model = "gaussian", clusters = "2..3", chains = 2, options = Length },
                whole = new { data, model = "bclust", options = "--no-report" },
            },
        };
        Assert.Contains("Trying to restart job", Snakemake(config).Succeeded().Error, StringComparison.Ordinal);

        var calls = File.ReadAllLines(scratch["calls"]).Select(line => line.Split(' ')[0]).Order(StringComparer.Ordinal);
        Assert.Equal(["bclust", "combine", "gaussian", "gaussian", "gaussian", "gaussian", "resume"], calls);
        Shell.Skerry(["gaussian", data, "--clusters", "2..3", "--chains", "2", .. Length, "--no-report", "--out", scratch["local"]])
            .Succeeded();
        foreach (var file in new[] { "assignments.csv", "variables.csv", "draws/chain-2.csv" })
        {
            Assert.Equal(File.ReadAllText(scratch[$"local/{file}"]), File.ReadAllText(scratch[$"{config.results}/split/{file}"]));
        }

        Assert.True(File.Exists(scratch[$"{config.results}/split/report.html"]));
        Assert.True(File.Exists(scratch[$"{config.results}/whole/tree.nwk"]));
        Assert.False(File.Exists(scratch["hacked"]));
        Assert.Contains("Nothing to be done", Snakemake(config).Succeeded().Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_example_plans_a_job_for_each_chain_and_splits_only_some_models_by_clusters()
    {
        Directory.CreateSymbolicLink(scratch["examples"], Needs.Example(""));
        var plan = Snakemake(Path.Combine(Needs.Repository, "workflow", "config.yaml"), "--dry-run").Succeeded().Out;
        Assert.Matches(@"\nchain +16\b", plan);
        Assert.Matches(@"\nresult +3\b", plan);
    }

    [Fact]
    public void The_resamples_of_a_cluster_run_are_shared_among_its_jobs_and_pooled()
    {
        var golub = new { data = Needs.Example("golub.csv.gz"), chains = 2, resamples = 5, threads = 1 };
        Snakemake(new { skerry = Shell.SkerryPath, runs = new { golub } }).Succeeded();
        int Resamples(string summary) => JsonDocument.Parse(File.ReadAllText(summary)).RootElement.GetProperty("resamples").GetInt32();
        Assert.Equal([3, 3], Directory.GetFiles(scratch["results/.parts"], "summary.json", SearchOption.AllDirectories).Select(Resamples));
        Assert.Equal(6, Resamples(scratch["results/golub/summary.json"]));
    }

    [Fact]
    public void A_misspelt_setting_is_named()
    {
        var outcome = Snakemake(new { runs = new { iris = new { data = Needs.Example("iris.csv"), chain = 2 } } });
        Assert.NotEqual(0, outcome.ExitCode);
        Assert.Contains("Run 'iris' has the unknown setting 'chain'", outcome.Out + outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_profiles_for_Snakemake_7_and_for_later_releases_differ_only_in_the_executors_names()
    {
        IEnumerable<string> Settings(string file) =>
            File.ReadLines(Path.Combine(Needs.Repository, "workflow", "slurm", file)).Where(line => !line.StartsWith('#'));
        var renamed = Settings("config.yaml").Select(line => line.Split(':', 2) switch
        {
            ["cluster", var value] => $"cluster-generic-submit-cmd:{value}",
            ["cluster-status" or "cluster-cancel", var value] and [var key, _] => $"cluster-generic-{key["cluster-".Length..]}-cmd:{value}",
            _ => line,
        });
        Assert.Equal(renamed.Prepend("executor: cluster-generic"), Settings("config.v8+.yaml"));
    }

    /// <summary>The command behind a script that notes each call, and kills one job as soon as it has a checkpoint.</summary>
    private string KillingOneJob()
    {
        var script = scratch.Write("the command", $$"""
            #!/usr/bin/env bash
            echo "$*" >> calls
            [[ $1 == gaussian && ${!#} == */k3-chain2 ]] || exec '{{Shell.SkerryPath}}' "$@"
            '{{Shell.SkerryPath}}' "$@" &
            while kill -0 $! && [[ -z $(find "${!#}" -path '*/checkpoints/*' -name '*.bin' 2>/dev/null) ]]; do sleep 0.01; done
            kill -KILL $!
            wait
            exit 137
            """);
        Shell.Run("chmod", "+x", script).Succeeded();
        return script;
    }

    private Outcome Snakemake(object config) => Snakemake(scratch.Write("config.json", JsonSerializer.Serialize(config)), "--retries", "1");

    private Outcome Snakemake(string configFile, params string[] args) => Shell.Run(new ProcessStartInfo(
        Needs.Program("snakemake"),
        ["--snakefile", Path.Combine(Needs.Repository, "workflow", "Snakefile"), "--configfile", configFile, "--cores", "2", .. args])
    { WorkingDirectory = scratch.Root });
}
