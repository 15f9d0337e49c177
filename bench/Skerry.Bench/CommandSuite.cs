using Skerry.Runs;

namespace Skerry.Bench;

/// <summary>Whole processes, from start-up to the last file.</summary>
internal sealed class CommandSuite : ISuite
{
    public string Name => "command";

    public string Description => "the whole command against an empty .NET program, and where its time and memory go";

    public bool IsDefault => true;

    public void Run()
    {
        var scratch = Directory.CreateTempSubdirectory("skerry-bench-");
        var run = Path.Combine(scratch.FullName, "run");
        if (External.Shared("data/prostate.csv.gz") is { } prostate)
        {
            StartUp(prostate, run);
        }

        Console.WriteLine("\nDefault fits on all cores, in seconds. The rest is start-up and preparation.");
        Measure.Header("command", "whole", "read", "fit", "write", "report", "peak MB");
        string[] commands =
        [
            "cluster examples/golub.csv.gz", "bclust examples/golub.csv.gz", "bcvs examples/golub.csv.gz --clusters 3",
            "sparse examples/golub.csv.gz --top-variables 2000", "bclass examples/imports-85.csv",
            "gaussian examples/crabs.csv --clusters 4",
        ];
        foreach (var command in commands)
        {
            var whole = External.Footprint(External.Skerry, [.. command.Split(' '), "--out", run, "--force"]);
            var record = whole is null ? null : RunRecord.Read(run);
            double?[] seconds =
                [whole?.Seconds, record?.Source.ReadSeconds, record?.FitSeconds, record?.Stages["write"], record?.ReportSeconds];
            Measure.Row([$"`{command}`", .. seconds.Select(time => $"{time:0.00}"), $"{whole?.Megabytes:N0}"]);
        }

        scratch.Delete(recursive: true);
    }

    /// <summary>The medians of runs taken in turn.</summary>
    private static void StartUp(string data, string run)
    {
        const int Runs = 21;
        var empty = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "Empty.exe" : "Empty");
        var ours = new double[Runs];
        var bare = new double[Runs];
        for (var turn = 0; turn < Runs; turn++)
        {
            bare[turn] = Measure.Seconds(() => External.Output(empty), runs: 1);
            ours[turn] = Measure.Seconds(() => External.Output(External.Skerry, "bclust", data, "--no-report", "--out", run), runs: 1);
            Directory.Delete(run, recursive: true);
        }

        var whole = ours.Order().ElementAt(Runs / 2);
        var floor = bare.Order().ElementAt(Runs / 2);
        Measure.Header("process", "ms", "times the empty one");
        Measure.Row("an empty .NET program", $"{floor * 1e3:0}", "1");
        Measure.Row("`skerry bclust prostate.csv.gz --no-report`, 102 x 6,033", $"{whole * 1e3:0}", $"{whole / floor:0.0}");
        Measure.Headline("bclust", "the whole command on 102 x 6,033 against an empty .NET program (wanted: under 12)", whole / floor);
    }
}
