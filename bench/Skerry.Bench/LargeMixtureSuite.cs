using Skerry.Runs;

namespace Skerry.Bench;

/// <summary>Whole fits of the mixture that <c>skerry cluster</c> gives large tables, on simulated component scores.</summary>
internal sealed class LargeMixtureSuite : ISuite
{
    private static readonly (int Samples, int Dimension, int Clusters)[] Sizes =
        [(2000, 15, 10), (30_000, 15, 10), (20_000, 30, 24), (200_000, 30, 24)];

    public string Name => "gaussian-large";

    public string Description => "starts, sampling, the summary and the files of a shared-covariance mixture, up to 200,000 samples";

    public bool IsDefault => false;

    public void Run()
    {
        var folder = Directory.CreateTempSubdirectory("skerry-bench-");
        Console.WriteLine("Four chains with the default precision, on every core; the better of two runs in one process.");
        Measure.Header("table", "sweeps after burn-in", "converged", "seconds", "of those, in kernels");
        var seconds = Array.ConvertAll(Sizes, size => Time(size.Samples, size.Dimension, size.Clusters, folder.FullName));
        Console.WriteLine($"\nTen times the samples take {seconds[^1] / seconds[^2]:0.0} times as long.");
        folder.Delete(recursive: true);
    }

    private static double Time(int samples, int dimension, int clusters, string folder)
    {
        var table = Simulation.Draw("blobs", new() { Samples = samples, Variables = dimension, Clusters = clusters }).Table;
        var options = new GaussianOptions
        {
            Clusters = clusters,
            Covariance = CovarianceForm.Shared,
            Deviant = DeviantCluster.No,
            ShrinkTo = PriorShape.Sphere,
            Prior = new GaussianPrior { Degrees = dimension + 20, Spread = 0.5, MeanPrecision = 0.02 },
        };
        var best = Enumerable.Range(0, 2).Select(_ =>
        {
            var result = (SamplerResult)RunFolder.Fit(folder, table, options, force: true);
            var record = RunRecord.Read(folder);
            var sweeps = result.Posterior.Chains[0].Sweeps - ((SamplerOptions)result.Options).BurnIn;
            return (Seconds: record.Stages.Values.Sum(), record.KernelSeconds, Sweeps: sweeps, result.Diagnostics.Converged);
        }).MinBy(run => run.Seconds);
        Measure.Row(
            $"{samples:N0} x {dimension}, {clusters} clusters", $"{best.Sweeps}", best.Converged ? "yes" : "no", $"{best.Seconds:0.00}",
            $"{best.KernelSeconds / best.Seconds:0%}");
        return best.Seconds;
    }
}
