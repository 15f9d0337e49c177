using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using Skerry.Models.Gaussian;
using Skerry.Oracles;
using Skerry.Results;
using Skerry.Runs;

namespace Skerry.Bench;

/// <summary>The Gaussian sweep against its plain scalar form, its peers and the hardware's limit.</summary>
internal sealed class GaussianSuite : ISuite
{
    public string Name => "gaussian";

    public string Description => "the Gaussian mixture against a scalar sampler, bayesm, mclust and scikit-learn";

    public bool IsDefault => true;

    public void Run()
    {
        var folder = Directory.CreateTempSubdirectory("skerry-bench-");
        var small = Simulation.Draw("franzen-2").Table;
        var large = Blobs(10_000);
        Console.WriteLine("One core, full covariances. "
            + "A Gibbs sweep and an EM iteration both score every sample in every cluster and renew the parameters.");
        Measure.Header("table", "program", "sweeps/s", "Skerry's ratio", "effective draws/s of the largest weight");
        Compare(small, clusters: 4, peerSweeps: 4000, target: 30, folder.FullName);
        Compare(large, clusters: 8, peerSweeps: 100, target: 25, folder.FullName);
        AllocationShare(large);
        SamplerTiming.Machines(Name, "10,000 x 16, 8 clusters", Sampler(large, 8));
        Growth(large, folder.FullName);
        folder.Delete(recursive: true);
    }

    private static Table Blobs(int samples) => Simulation.Draw("blobs", new() { Samples = samples, Variables = 16, Clusters = 8 }).Table;

    private static GaussianSampler Sampler(Table table, int clusters)
    {
        var space = GaussianSpace.Of(table.Cells, table.VariableCount);
        var model = GaussianModel.Of(space, new GaussianOptions(), clusters, deviant: false, shared: false);
        return new GaussianSampler(space, model) { Starts = 24 };
    }

    private static string Write(Table table, string folder)
    {
        var columns = table.Variables.Select((variable, j) => Column.Numbers(variable.Name, i => table[i, j]));
        Disk.Write(folder, Output.Table("data.csv", table.SampleCount, columns), durable: false);
        return Path.Combine(folder, "data.csv");
    }

    private static void Compare(Table table, int clusters, int peerSweeps, int target, string folder)
    {
        var name = $"{table.SampleCount:N0} x {table.VariableCount}, {clusters} clusters";
        var sampler = Sampler(table, clusters);
        var file = Write(table, folder);
        var ours = SamplerTiming.SecondsPerSweep(sampler);
        var fit = Gaussian.Fit(table,
            new() { Clusters = clusters, Deviant = DeviantCluster.No, Chains = 1, Temperatures = 1, Sweeps = peerSweeps, Thin = 1 });
        double[] largest =
            [.. fit.Posterior.Draws.Select(draw => Enumerable.Range(0, clusters).Max(k => draw.Values[sampler.Schema.Offset(k)]))];
        Measure.Row(name, "Skerry", $"{1 / ours:N0}", "", $"{TraceDiagnostics.Of("", [largest]).BulkEss / peerSweeps / ours:N0}");

        var prior = sampler.Model.Priors[0];
        var d = table.VariableCount;
        var conjugate = new NormalWishart(
            Vector<double>.Build.Dense(prior.Mean), prior.MeanPrecision, prior.Degrees, Matrix<double>.Build.Dense(d, d, prior.Scale));
        int[] start = [.. fit.Assignments.Select(cluster => cluster - 1)];
        var plain = new PlainGaussian([.. sampler.Space.Cells.Chunk(d)], start, clusters, conjugate, prior.Concentration, 1);
        var r = External.PeerScript("gaussian.R");
        var python = External.PeerScript("gaussian.py");
        Peer("the plain scalar sampler", [Measure.Seconds(plain.Sweep, runs: 2 * peerSweeps)]);
        Peer("bayesm's rnmixGibbs", Numbers("Rscript", r, "bayesm", file, $"{clusters}", $"{peerSweeps}"), target);
        Peer("mclust's EM", Numbers("Rscript", r, "mclust", file, $"{clusters}", $"{peerSweeps / 5}"));
        Peer("scikit-learn's EM", Numbers(External.Python, python, file, $"{clusters}", $"{peerSweeps / 10}"));

        void Peer(string peer, double[] figures, double? wanted = null)
        {
            if (figures.Length == 0)
            {
                Measure.Row(name, peer, "not installed", "", "");
                return;
            }

            var ratio = Measure.Headline("gaussian", $"{name}: sweeps against {peer}", figures[0] / ours, wanted);
            Measure.Row(name, peer, $"{1 / figures[0]:N0}", $"{ratio:0.0}", figures.Length > 1 ? $"{figures[1] / figures[0]:N0}" : "");
        }
    }

    private static double[] Numbers(string program, params string[] args) => Array.ConvertAll(
        External.Output(program, args)?.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries) ?? [],
        text => double.Parse(text, CultureInfo.InvariantCulture));

    /// <summary>The whole sweep is timed, so the allocation kernel's own share is higher.</summary>
    private static void AllocationShare(Table table)
    {
        Console.WriteLine(
            "\nThe multiply-adds and exponentials that allocation needs, at the peak for floats, as a share of the time of a whole sweep.");
        Measure.Header("lane", "microseconds a sweep", "share of peak");
        foreach (var bits in Peak.Widths.Take(2))
        {
            var d = table.VariableCount;
            var time = SamplerTiming.SecondsPerSweep(Sampler(table, 8), bits);

            // The peaks are those of doubles, and a lane holds twice as many floats.
            var least = table.SampleCount * 8 * ((d * (d + 3) / 2 / Peak.FmaPerSecond(bits)) + (1 / Peak.ExpPerSecond(bits))) / 2;
            var share = Measure.Headline("gaussian", $"allocation as a share of its limit, {bits}-bit", least / time, 0.5);
            Measure.Row($"{bits}-bit", $"{time * 1e6:N0}", $"{share:0%}");
        }
    }

    private static void Growth(Table usual, string folder)
    {
        var tenfold = Blobs(10 * usual.SampleCount);
        Console.WriteLine("\nTen times the samples. The whole command has K given and every other default, the report included.");
        Measure.Header("table", "cost of a sweep against 10,000 x 16", "whole command, seconds", "peak MB");
        var growth = SamplerTiming.SecondsPerSweep(Sampler(tenfold, 8)) / SamplerTiming.SecondsPerSweep(Sampler(usual, 8));
        var whole = External.Footprint(
            External.Skerry, "gaussian", Write(tenfold, folder), "--clusters", "8", "--out", Path.Combine(folder, "run"));
        Measure.Row("100,000 x 16", $"{growth:0.0}", $"{whole?.Seconds:0.0}", $"{whole?.Megabytes:N0}");
    }
}
