using Skerry.Kernels;
using Skerry.Models;
using Skerry.Oracles;
using Skerry.Sampling;

namespace Skerry.Bench;

/// <summary>
/// The sparse mixture against Lian's own sampler in plain scalar code. Both have the same priors, start from the same clusters, and make
/// as many proposals of a new cluster in a sweep; the paper makes one for every sample, which would slow the plain sampler further.
/// </summary>
internal sealed class SparseSuite : ISuite
{
    private const int BurnIn = 200;

    public string Name => "sparse";

    public string Description => "sweeps of the sparse Dirichlet-process mixture";

    public bool IsDefault => true;

    public void Run()
    {
        using var cpu = new CpuBackend();
        var golub = SparsePaperSuite.Golub();
        var wide = golub ?? Simulated(38, 2000);
        var name = golub is null ? "lian-3, 38 x 2,000" : "Golub, 38 x 2,000";
        Measure.Header("one core", "sweeps/s", "plain sweeps/s", "ratio", "effective shift counts/s", "plain");
        Compare(cpu, "lian-3, 20 x 50", Simulated(20, 50), 8000);
        Compare(cpu, "lian-3, 200 x 500", Simulated(200, 500), 1000);
        var seconds = Compare(cpu, name, wide, 600);
        Console.WriteLine($"\n50,000 sweeps of one chain on {name}: {50_000 * seconds:0} s, extrapolated.");

        Measure.Header("lian-3, samples x variables", "clusters", "ms a sweep", "ns a cell");
        foreach (var (samples, variables) in new[] { (100, 500), (400, 500), (1600, 500), (100, 2000), (100, 8000) })
        {
            using var chains = new Chains(cpu, Simulated(samples, variables), burnIn: 60);
            var each = chains.SecondsPerSweep(15);
            Measure.Row($"{samples} x {variables}", $"{chains.Draws(1)[0].Occupied()}", $"{1e3 * each:0.00}", $"{1e9 * each / samples / variables:0.0}");
        }

        CompareBackends(name, wide);
    }

    private static Table Simulated(int samples, int variables) =>
        Simulation.Draw("lian-3", new SimulationOptions { Samples = samples, Variables = variables }).Table;

    private static double Compare(Backend backend, string name, Table table, int sweeps)
    {
        using var chains = new Chains(backend, table);
        var (sampler, prior) = (chains.Sampler, chains.Sampler.Layout.Prior);
        var cells = table.Cells.Select(cell => (cell - chains.Priors.Mean!.Value) / sampler.Unit).Chunk(table.VariableCount);
        var priors = new LianPriors(prior.MeanVariance, Pair(prior.Precision), Pair(prior.ShiftPrecision), Pair(prior.Concentration),
            prior.Uptake, chains.Priors.C, chains.Priors.D!.Value, prior.Penalty);
        var plain = new PlainSparseSampler([.. cells], priors, Array.ConvertAll(chains.Draws(1)[0].Labels, label => (int)label), seed: 1);
        for (var sweep = 0; sweep < BurnIn / 2; sweep++)
        {
            plain.Sweep(proposals: 0, allocates: false);
        }

        List<double> ours = [.. chains.Draws(sweeps).Select(draw => draw.Values[sampler.Schema.Columns(0).First(column => column.Name == "shifts").At])], theirs = [];
        var batch = sweeps / 100;
        var plainSeconds = Measure.Seconds(() => theirs.AddRange(Enumerable.Range(0, batch).Select(_ => Step())), runs: 100) / batch;
        var seconds = chains.SecondsPerSweep(batch, runs: 100);
        Measure.Row(name, $"{1 / seconds:N0}", $"{1 / plainSeconds:N0}", $"{plainSeconds / seconds:0.0}", Rate(ours, seconds), Rate(theirs, plainSeconds));
        return seconds;

        double Step()
        {
            plain.Sweep(SparseSampler.Moves);
            return plain.Shifts;
        }

        static (double, double) Pair(Kernels.Sparse.GammaPrior prior) => (prior.Shape, prior.Rate);

        static string Rate(List<double> trace, double seconds) => $"{TraceDiagnostics.Of("shifts", [[.. trace]]).BulkEss / (trace.Count * seconds):0.#}";
    }

    /// <summary>Every back end continues the same two chains.</summary>
    private static void CompareBackends(string name, Table table)
    {
        Measure.Header($"two chains on {name}", "sweeps/s in all");
        using var cpu = new CpuBackend(threads: 2);
        using var warm = new Chains(cpu, table, count: 2);
        var devices = DeviceCatalog.List().Where(device => device.Problem is null).Select(device => (Func<Backend>)(() => DeviceCatalog.Open(device.Id)));
        Func<Backend>[] backends =
            [() => new CpuBackend(threads: 2), .. Peak.Widths.Select(bits => (Func<Backend>)(() => new CpuBackend(threads: 1, bits))), .. devices];
        foreach (var open in backends)
        {
            using var backend = open();
            using var chains = new Chains(backend, warm);
            var threads = backend is not CpuBackend ? "" : open == backends[0] ? ", two threads" : ", one thread";
            Measure.Row(backend.Name + threads, $"{2 / (backend is CpuBackend ? chains.SecondsPerSweep(20, runs: 8) : chains.SecondsPerSweep(4, runs: 3)):N0}");
        }
    }

    /// <summary>Chains that have been burnt in.</summary>
    private sealed class Chains : IDisposable
    {
        private readonly ChainBank bank;
        private readonly int count;
        private double[] buffer = [];
        private int done;

        public Chains(Backend backend, Table table, int count = 1, int burnIn = BurnIn)
        {
            // The plain sampler has no prominent variables.
            var options = (SparseOptions)new SparseOptions { BurnIn = burnIn, Priors = new SparsePriors { Prominence = 1e9 } }.WithDefaults(table);
            (this.count, Priors, Sampler) = (count, options.Priors, new SparseSampler(table, options));
            bank = new ChainBank(backend, Sampler, new Ensemble(Seed: 1, Chains: count));
            Array.ForEach([.. Enumerable.Range(0, count)], chain => bank.Restore(chain, bank.StartingState(chain)));
            Advance(burnIn, thin: int.MaxValue);
        }

        public Chains(Backend backend, Chains warm)
        {
            (count, done, Priors, Sampler) = (warm.count, warm.done, warm.Priors, warm.Sampler);
            bank = new ChainBank(backend, Sampler, new Ensemble(Seed: 1, Chains: count));
            Array.ForEach([.. Enumerable.Range(0, count)], chain => bank.Restore(chain, warm.bank.Save(chain)));
        }

        public SparseSampler Sampler { get; }

        public SparsePriors Priors { get; }

        public double SecondsPerSweep(int sweeps, int runs = 5) => Measure.Seconds(() => Advance(sweeps, thin: int.MaxValue), runs) / sweeps;

        public Draw[] Draws(int sweeps) => [.. Enumerable.Range(0, sweeps).Select(_ => Sampler.Record(Advance(1, thin: 1).Span))];

        public void Dispose() => bank.Dispose();

        private Memory<double> Advance(int sweeps, int thin)
        {
            var range = new SweepRange(done, sweeps, BurnIn: 0, thin);
            bank.Advance(range);
            done += sweeps;
            return bank.ReadDraws(range, ref buffer);
        }
    }
}
