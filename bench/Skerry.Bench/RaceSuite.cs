using System.Diagnostics;
using System.Globalization;
using Skerry.Runs;

namespace Skerry.Bench;

/// <summary>
/// <c>skerry cluster</c> from file to answer on three large simulated studies, beside what a user would run in its place. Both sides are
/// whole processes on all cores. SKERRY_PYTHON names a Python with scanpy, python-igraph, scikit-learn and polars. The tables take
/// 2.5 GB, and are kept between runs in the folder that SKERRY_RACE names, if it names one.
/// </summary>
internal sealed class RaceSuite : ISuite
{
    private static readonly Study[] Studies =
    [
        new("wide", "tsv", 2000, "50,000 probes, text", "polars, scikit-learn", Target: 2),
        new("tall", "csv", 30_000, "2,000 genes, text", "scanpy", Target: 10),
        new("atlas", "h5ad", 200_000, "10,000 genes, h5ad", "scanpy", Target: 5),
    ];

    private readonly string python = Environment.GetEnvironmentVariable("SKERRY_PYTHON") ?? External.Python;

    public string Name => "race";

    public string Description => "skerry cluster on three large studies, beside scikit-learn and scanpy (about ten minutes)";

    public bool IsDefault => false;

    public void Run()
    {
        var scratch = Directory.CreateTempSubdirectory("skerry-race-");
        var tables = Directory.CreateDirectory(Environment.GetEnvironmentVariable("SKERRY_RACE") ?? scratch.FullName).FullName;
        List<(Study Study, Timing Whole, Timing Tenth)> runs = [];
        Measure.Header("study", "peer", "seconds", "peer's", "ratio", "peak MB", "peer's", "ARI", "peer's");
        foreach (var study in Studies)
        {
            var path = Simulate(study, study.Samples, tables);
            var ours = RunSkerry(path, scratch.FullName);
            var theirs = RunPeer(study, path, scratch.FullName);
            var ratio = Measure.Headline("cluster", $"{study.Name}, against {study.Peer}", theirs.Seconds / ours.Seconds, study.Target);
            Measure.Row(
                $"{study.Name}: {study.Samples:N0} x {study.Shape}", study.Peer, $"{ours.Seconds:0.0}", $"{theirs.Seconds:0.0}",
                    $"{ratio:0.0}",
                $"{ours.Megabytes:N0}", $"{theirs.Megabytes:N0}", $"{ours.Agreement:0.000}", $"{theirs.Agreement:0.000}");
            runs.Add((study, ours, RunSkerry(Simulate(study, study.Samples / 10, tables), scratch.FullName)));
        }

        string[] stages = [.. runs[0].Whole.Record!.Stages.Keys];
        Measure.Header(
            ["study", "read", .. stages, "in kernels, after reading", "cores busy", "time against a tenth of the samples", "memory"]);
        foreach (var (study, whole, tenth) in runs)
        {
            var record = whole.Record!;
            Measure.Row(
            [
                study.Name, $"{record.Source.ReadSeconds:0.00}", .. stages.Select(stage => $"{record.Stages[stage]:0.00}"),
                $"{record.KernelSeconds / record.Stages.Values.Sum():0%}", $"{whole.Cores:0.00}",
                $"{whole.Seconds / tenth.Seconds:0.0}", $"{whole.Megabytes / tenth.Megabytes:0.0}",
            ]);
        }

        scratch.Delete(recursive: true);
    }

    private static Timing RunSkerry(string path, string scratch)
    {
        var folder = Path.Combine(scratch, "run");
        var run = Time(path, scratch, External.Skerry, "cluster", path, "--out", folder, "--no-report", "--quiet");
        var stored = new StoredRun(folder);
        run = run with
        {
            Agreement = Agreement(path, stored.Rows(ResultFiles.Assignments).Skip(1).Select(row => row[1])),
            Record = stored.Record
        };
        Directory.Delete(folder, recursive: true);
        return run;
    }

    private static double Agreement(string path, IEnumerable<string> clusters) =>
        Skerry.Agreement.Between([.. File.ReadLines($"{path}.groups")], [.. clusters]).AdjustedRandIndex;

    /// <summary>Runs a program under GNU time. The table is read once beforehand, so that neither side waits for the disk.</summary>
    private static Timing Time(string table, string scratch, params string[] command)
    {
        using (var file = File.OpenRead(table))
        {
            file.CopyTo(Stream.Null);
        }

        var report = Path.Combine(scratch, "time.txt");
        Execute("/usr/bin/time", ["-f", "%e %U %S %M", "-o", report, .. command]);
        var numbers = Array.ConvertAll(File.ReadAllText(report).Trim().Split(), word => double.Parse(word, CultureInfo.InvariantCulture));
        return new Timing(numbers[0], (numbers[1] + numbers[2]) / numbers[0], numbers[3] * 1024 / 1e6);
    }

    private static void Execute(string program, params string[] args)
    {
        using var process = Process.Start(program, args);
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(
                $"{program} {string.Join(' ', args)} failed. Does SKERRY_PYTHON name a Python with scanpy?");
        }
    }

    private string Simulate(Study study, int samples, string folder)
    {
        var path = Path.Combine(folder, $"{study.Name}-{samples}.{study.Extension}");
        if (!File.Exists($"{path}.groups"))
        {
            Execute(python, External.PeerScript("race.py"), "simulate", study.Name, $"{samples}", path);
        }

        return path;
    }

    private Timing RunPeer(Study study, string path, string scratch)
    {
        var clusters = Path.Combine(scratch, "peer.txt");
        var run = Time(path, scratch, python, External.PeerScript("race.py"), "cluster", study.Name, path, clusters);
        return run with { Agreement = Agreement(path, File.ReadLines(clusters)) };
    }

    private sealed record Study(string Name, string Extension, int Samples, string Shape, string Peer, double Target);

    private sealed record Timing(double Seconds, double Cores, double Megabytes, double Agreement = 0, RunRecord? Record = null);
}
