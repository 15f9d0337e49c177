using System.Diagnostics;
using Skerry.Fitting;

namespace Skerry.Pipeline;

/// <summary>A fit on simulated data that spends its time in one hot loop.</summary>
/// <param name="Name">The command that it stands for.</param>
/// <param name="Scenario">The simulation.</param>
/// <param name="Samples">The rows of the table.</param>
/// <param name="Variables">Its columns.</param>
/// <param name="Options">The fit.</param>
internal sealed record HotLoop(string Name, string Scenario, int Samples, int Variables, FitOptions Options);

/// <summary>How one device did on one hot loop.</summary>
/// <param name="Device">As a fit's result names it.</param>
/// <param name="StartSeconds">For a small fit beforehand, which opens the device and compiles the kernels.</param>
/// <param name="Seconds">For the fit itself, once the device is open.</param>
/// <param name="KernelSeconds">The part of that spent in kernels, or in waiting for them.</param>
/// <param name="Clusters">The cluster of each sample.</param>
internal sealed record LoopTiming(string Device, double StartSeconds, double Seconds, double KernelSeconds, string[] Clusters)
{
    /// <summary>Chains on two devices part at the first near tie, so a few samples between clusters may go either way.</summary>
    private const double LeastAgreement = 0.95;

    public double AgreementWith(LoopTiming other) => Agreement.Between(Clusters, other.Clusters).AdjustedRandIndex;

    public bool Agrees(LoopTiming other) => AgreementWith(other) >= LeastAgreement;
}

/// <summary><c>skerry devices --benchmark</c>: fits with enough work to fill a GPU, which take a small CPU some seconds each.</summary>
internal static class DeviceBenchmark
{
    private const int WarmUpSamples = 24;
    private const int WarmUpVariables = 60;

    private static readonly List<HotLoop> Loops =
    [
        new("cluster", "blobs", 20_000, 2000, new ClusterOptions()),
        new("bclust", "bclust", 600, 10_000, new BclustOptions()),
        new("gaussian", "blobs", 20_000, 16, Chains(new GaussianOptions { Clusters = 4, Covariance = CovarianceForm.Separate }, 32, 100)),
        new("bcvs", "blobs", 1000, 8, Chains(new BcvsOptions { Clusters = 4, Factors = 8 }, 256, 50)),
        new("bclass", "blobs", 20_000, 12, Chains(new BClassOptions { Groups = 8 }, 32, 100)),
        new("sparse", "lian-3", 40, 2000, Chains(new SparseOptions(), 32, 50)),
    ];

    /// <summary>The hot loops whose name contains a text, or all.</summary>
    /// <exception cref="SkerryException">There is none.</exception>
    public static List<HotLoop> Named(string? only)
    {
        var loops = Loops.FindAll(loop => loop.Name.Contains(only ?? "", StringComparison.OrdinalIgnoreCase));
        Require.That(loops.Count > 0, $"--only matches none of {Text.List([.. Loops.Select(loop => loop.Name)])}: '{only}'.");
        return loops;
    }

    /// <exception cref="SkerryException">The device cannot do it.</exception>
    public static LoopTiming Time(HotLoop loop, Device device, CancellationToken cancellation)
    {
        var options = loop.Options with { Device = device };
        var small = Draw(loop.Scenario, Math.Max(loop.Samples / 50, WarmUpSamples), Math.Min(loop.Variables, WarmUpVariables));
        var started = Stopwatch.GetTimestamp();
        Fit(small, options is SamplerOptions sampler ? sampler with { Chains = 2 } : options, cancellation);
        var startSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return Fit(Draw(loop.Scenario, loop.Samples, loop.Variables), options, cancellation) with { StartSeconds = startSeconds };
    }

    /// <summary>So many chains, each with as much burn-in as sweeps, of which few are kept.</summary>
    private static SamplerOptions Chains(SamplerOptions options, int chains, int sweeps) =>
        options with { Chains = chains, BurnIn = sweeps, Sweeps = sweeps, Thin = sweeps / 10, Temperatures = 1 };

    private static Table Draw(string scenario, int samples, int variables) =>
        Simulation.Draw(scenario, new SimulationOptions { Samples = samples, Variables = variables }).Table;

    private static LoopTiming Fit(Table table, FitOptions options, CancellationToken cancellation) =>
        Engine.Open(table, options, study =>
        {
            var started = Stopwatch.GetTimestamp();
            var result = Engine.Run(Planner.JobFor(study, options), study.Machine, chains: null, progress: null);
            var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
            return new LoopTiming(result.Device, 0, seconds, study.Machine.KernelSeconds, [.. result.Assignments.Select(k => $"{k}")]);
        }, cancellation);
}
