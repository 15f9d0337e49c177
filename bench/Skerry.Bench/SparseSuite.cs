using MathNet.Numerics.Statistics;
using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Sparse;
using Skerry.Models.Sparse;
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
        var golub = SparsePaperSuite.Golub();
        var wide = new WarmSampler(golub ?? Simulated(38, 2000), BurnIn);
        var name = golub is null ? "lian-3, 38 x 2,000" : "Golub, 38 x 2,000";
        Measure.Header("one core", "sweeps/s", "plain sweeps/s", "ratio", "effective draws/s of the number of shifts", "plain");
        Compare("lian-3, 20 x 50", new WarmSampler(Simulated(20, 50), BurnIn), 8000);
        Compare("lian-3, 200 x 500", new WarmSampler(Simulated(200, 500), BurnIn), 1000);
        var seconds = Compare(name, wide, 800);
        Console.WriteLine($"\n50,000 sweeps of one chain on {name}: {50_000 * seconds:0} s, extrapolated.");

        Measure.Header("lian-3, samples x variables", "clusters", "ms a sweep", "ns a cell");
        foreach (var (samples, variables) in new[] { (100, 500), (400, 500), (1600, 500), (100, 2000), (100, 8000) })
        {
            var sampler = new WarmSampler(Simulated(samples, variables), burnIn: 60);
            var each = Sweep(sampler, sweeps: 96, out _);
            Measure.Row($"{samples} x {variables}", $"{sampler.Labels.Max() + 1}", $"{1e3 * each:0.00}",
                $"{1e9 * each / samples / variables:0.0}");
        }

        SamplerTiming.Machines(Name, name, wide);
    }

    private static Table Simulated(int samples, int variables) =>
        Simulation.Draw("lian-3", new SimulationOptions { Samples = samples, Variables = variables }).Table;

    private double Compare(string name, WarmSampler sampler, int sweeps)
    {
        var plain = sampler.Plain();
        var theirs = new List<double>();
        var plainSeconds = Time(sweeps, () =>
        {
            plain.Sweep(SparseSampler.Moves);
            theirs.Add(plain.Shifts);
        });
        var seconds = Sweep(sampler, sweeps, out var ours);
        var ratio = Measure.Headline(Name, $"{name}: sweeps against the plain sampler", plainSeconds / seconds, target: 3);
        Measure.Row(name, $"{1 / seconds:N0}", $"{1 / plainSeconds:N0}", $"{ratio:0.0}", Rate(ours, seconds), Rate(theirs, plainSeconds));
        return seconds;

        static string Rate(List<double> trace, double seconds) =>
            $"{TraceDiagnostics.Of("shifts", [[.. trace]]).BulkEss / (trace.Count * seconds):#,0.#}";
    }

    /// <summary>Seconds a sweep on one core, and the number of shifts after each.</summary>
    private static double Sweep(WarmSampler sampler, int sweeps, out List<double> shifts)
    {
        using var backend = new CpuBackend();
        using var bank = SamplerTiming.Bank(backend, sampler, new Ensemble(Seed: 1));
        var done = 0;
        var buffer = Array.Empty<double>();
        var column = sampler.Schema.Columns(0).First(column => column.Name == "shifts").At;
        shifts = [];
        for (; done < sweeps; done++)
        {
            var range = new SweepRange(done, 1, BurnIn: 0, Thin: 1);
            bank.Advance(range);
            shifts.Add(sampler.Record(bank.ReadDraws(range, ref buffer).Span).Values[column]);
        }

        return Time(sweeps, () => bank.Advance(new SweepRange(done++, 1, BurnIn: 0, Thin: int.MaxValue)));
    }

    /// <summary>
    /// Seconds a sweep. Moves differ in cost and are chosen at random, so the best batch would flatter; the lower quartile is taken.
    /// </summary>
    private static double Time(int sweeps, Action sweep)
    {
        const int Batch = 8;
        var times = Enumerable.Range(0, sweeps / Batch).Select(_ => Measure.Seconds(() =>
        {
            for (var k = 0; k < Batch; k++)
            {
                sweep();
            }
        }, runs: 1));
        return times.ToArray().LowerQuartile() / Batch;
    }

    /// <summary>The sparse sampler with every chain started where one stood after burn-in.</summary>
    private sealed class WarmSampler : Sampler
    {
        private readonly Table table;
        private readonly SparsePrior priors;
        private readonly SparseSampler inner;
        private readonly double[] start;

        public WarmSampler(Table table, int burnIn)
        {
            // The plain sampler has no prominent variables.
            var options =
                (SparseOptions)new SparseOptions { BurnIn = burnIn, Prior = new SparsePrior { Prominence = 1e9 } }.WithDefaults(table);
            using var backend = new CpuBackend();
            using var bank = SamplerTiming.Bank(backend, new SparseSampler(table, options), new Ensemble(Seed: 1));
            bank.Advance(new SweepRange(0, burnIn, burnIn, Thin: 1));
            this.table = table;
            priors = options.Prior;
            start = bank.Save(0)[Ladder.Fields..];
            inner = new SparseSampler(table, options with { BurnIn = 0 });
        }

        public override string Name => inner.Name;

        public override int Components => inner.Components;

        public override DrawSchema Schema => inner.Schema;

        public override double[] Data => inner.Data;

        public override Workload Workload => inner.Workload;

        public int[] Labels => Array.ConvertAll(Record(start).Labels, label => (int)label);

        public override SweepProgram Program(Backend backend) => inner.Program(backend);

        public override void Start(Span<double> state, int chain, RandomKey random) => start.CopyTo(state);

        public override Draw Record(ReadOnlySpan<double> state) => inner.Record(state);

        /// <summary>The plain sampler on the same clusters, held there until its shifts have formed.</summary>
        public PlainSparseSampler Plain()
        {
            var prior = inner.Layout.Prior;
            var cells = table.Cells.Select(cell => (cell - priors.Mean!.Value) / inner.Unit).Chunk(table.VariableCount);
            var same = new LianPriors(prior.MeanVariance, Pair(prior.Precision), Pair(prior.ShiftPrecision), Pair(prior.Concentration),
                prior.Uptake, priors.C, priors.D!.Value, prior.Penalty);
            var plain = new PlainSparseSampler([.. cells], same, Labels, seed: 1);
            for (var sweep = 0; sweep < BurnIn; sweep++)
            {
                plain.Sweep(proposals: 0, allocates: false);
            }

            return plain;

            static (double, double) Pair(GammaPrior prior) => (prior.Shape, prior.Rate);
        }
    }
}
