namespace Skerry.Bench;

internal sealed class BclustScaleSuite : ISuite
{
    public string Name => "bclust-scale";

    public string Description => "time and peak memory of the whole bclust command on 1,000 x 20,000";

    public bool IsDefault => true;

    public void Run()
    {
        var folder = Directory.CreateTempSubdirectory("skerry-bench-");
        try
        {
            var data = Path.Combine(folder.FullName, "data.csv");
            var run = Path.Combine(folder.FullName, "run");
            External.Output(External.Skerry, "simulate", "bclust", "--samples", "1000", "--variables", "20000", "--out", data);
            Measure.Header("command", "seconds", "peak MB");
            var footprint = External.Footprint(External.Skerry, "bclust", data, "--out", run, "--no-report", "--device", "cpu");
            Measure.Row("skerry bclust --no-report", $"{footprint?.Seconds:0.0}",
                footprint is { } found ? $"{found.Megabytes:N0}" : "failed, or no GNU time");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
