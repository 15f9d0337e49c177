using Skerry.Compute;
using Skerry.Factors;
using Skerry.Kernels;
using Skerry.Models.Bcvs;
using Skerry.Oracles;
using Skerry.Sampling;
using Skerry.Simulating;

namespace Skerry.Bench;

/// <summary>
/// The BCVS sweep beside a plain scalar sampler of the same posterior from the same start, and the cost of finding factors.
/// The scalar sampler has no group move, so the sweep is timed without it and with it; effective samples are those of the default, with it.
/// </summary>
internal sealed class BcvsSuite : ISuite
{
    /// <summary>Samples x sweeps in one timed run.</summary>
    private const int Visits = 50_000;

    private const int Runs = 20;

    public string Name => "bcvs";

    public string Description =>
        "BCVS against a scalar sampler with rank-one updates; threads, lanes, devices, growth; principal components.";

    public bool IsDefault => true;

    public void Run()
    {
        Measure.Header(
            "samples x factors, clusters", "mean k", "moves", "sweeps/s", "scalar sweeps/s", "ratio", "ratio with the group move",
            "effective lp/s", "scalar effective lp/s");
        var liu = Simulation.Draw("liu").Table;
        Compare("200 x 9, 2 (section 5.1)", Sampler([.. Enumerable.Range(0, liu.VariableCount).Select(liu.Column)], 2));
        foreach (var (samples, factors, informative, clusters) in new[] { (38, 8, 4, 2), (96, 16, 10, 4), (400, 8, 4, 4),
            (5000, 16, 8, 8) })
        {
            Compare($"{samples} x {factors}, {clusters}", Mixture(samples, factors, informative, clusters));
        }

        var growth = SamplerTiming.SecondsPerSweep(Mixture(4000, 8, 4, 4)) / SamplerTiming.SecondsPerSweep(Mixture(400, 8, 4, 4));
        Console.WriteLine($"\nA sweep of 4,000 x 8 takes {growth:0.0} times as long as one of 400 x 8.");
        Measure.Headline(Name, "time of a sweep at ten times the samples", growth);
        SamplerTiming.Machines(Name, "400 x 8, 4 clusters", Mixture(400, 8, 4, 4));
        Components();
    }

    private void Compare(string name, BcvsSampler sampler)
    {
        var model = sampler.Model;
        var sweeps = Math.Clamp(Visits / sampler.Model.Samples, 32, 1000);
        using var backend = new CpuBackend();
        using var bank = SamplerTiming.Bank(backend, sampler, new Ensemble(Seed: 1));
        using var plain = SamplerTiming.Bank(backend, new BcvsSampler(
            new BcvsModel(model.Factors, model.Options, grid: null, groups: SampleGroups.None), sampler.Components), new Ensemble(Seed: 1));
        var start = BcvsState.Read(sampler.Layout, bank.Save(0).AsSpan(Ladder.Fields));
        double[][] rows = [.. Enumerable.Range(0, model.Samples)
            .Select(i => model.Factors.Select((factor, f) => model.Scales[f].Apply(factor[i])).ToArray())];
        var scalar = new BcvsScalarSampler(rows, start.Labels, model.Options.Prior.Concentration, seed: 1);
        var draws = new List<Draw>();
        var scalarTrace = new List<double>();
        var buffer = Array.Empty<double>();
        var seconds = double.PositiveInfinity;
        var plainSeconds = seconds;
        var scalarSeconds = double.PositiveInfinity;
        for (var run = 0; run < Runs; run++)
        {
            var range = new SweepRange(run * sweeps, sweeps, BurnIn: 0, Thin: 1);
            seconds = Math.Min(seconds, Measure.Seconds(() => bank.Advance(range), runs: 1));
            plainSeconds = Math.Min(plainSeconds, Measure.Seconds(() => plain.Advance(range), runs: 1));
            draws.AddRange(bank.ReadDraws(range, ref buffer).ToArray().Chunk(bank.Sweep.DrawLength).Select(raw => sampler.Record(raw)));
            scalarSeconds = Math.Min(scalarSeconds, Measure.Seconds(runs: 1, work: () =>
            {
                for (var sweep = 0; sweep < sweeps; sweep++)
                {
                    scalar.Sweep();
                    scalarTrace.Add(Math.Round(scalar.LogPosterior, 7));
                }
            }));
        }

        string Effective(IEnumerable<double> trace, double time) => $"{TraceDiagnostics.Of("lp", [[.. trace]]).BulkEss / (Runs * time):N0}";
        var moves = draws.Zip(draws.Skip(1), (a, b) => a.Labels.Zip(b.Labels).Count(pair => pair.First != pair.Second))
            .Average() / model.Samples;
        Measure.Headline(Name, $"{name}: sweeps against the scalar sampler", scalarSeconds / plainSeconds, target: 4);
        Measure.Row(name, $"{draws.Average(draw => draw.Values[1]):0.0}", $"{moves:0.0%}", $"{sweeps / plainSeconds:N0}",
            $"{sweeps / scalarSeconds:N0}",
            $"{scalarSeconds / plainSeconds:0.0}", $"{scalarSeconds / seconds:0.0}",
            Effective(draws.Select(draw => draw.LogPosterior), seconds), Effective(scalarTrace, scalarSeconds));
    }

    private static void Components()
    {
        Measure.Header("10 principal components of noise", "seconds, one thread", "seconds, two threads");
        foreach (var (samples, variables) in new[] { (571, 2000), (2000, 20_000) })
        {
            var random = new Random(1);
            var cells = new double[samples * variables];
            for (var at = 0; at < cells.Length; at++)
            {
                cells[at] = random.NextDouble();
            }

            var table = new Simulation(cells, new int[samples], new bool[variables]).Table;
            string Seconds(int threads)
            {
                using var machine = new Machine(Device.Cpu, threads);
                return $"{Measure.Seconds(() => Pca.Of(table, 10, machine), runs: samples < 1000 ? 4 : 1):0.000}";
            }

            Measure.Row($"{samples:N0} x {variables:N0}", Seconds(1), Seconds(2));
        }
    }

    /// <summary>Unit normal clusters about random centres, which lie about six standard deviations apart.</summary>
    private static BcvsSampler Mixture(int samples, int factors, int informative, int clusters)
    {
        var random = new ScenarioRandom(1);
        double[][] centres = [.. Enumerable.Range(0, clusters)
            .Select(_ => Enumerable.Range(0, informative).Select(_ => 6 * random.Normal() / Math.Sqrt(2 * informative)).ToArray())];
        return Sampler(
            [.. Enumerable.Range(0, factors).Select(f =>
                Enumerable.Range(0, samples).Select(i => random.Normal() + (f < informative ? centres[i % clusters][f] : 0)).ToArray())],
            clusters);
    }

    private static BcvsSampler Sampler(double[][] factors, int clusters) =>
        new(new BcvsModel(factors, new BcvsOptions { Selection = FactorSelection.Anchor, Noise = NoiseFactors.Independent }, grid: null),
            clusters);
}
