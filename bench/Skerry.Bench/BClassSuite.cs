using Skerry.Kernels;
using Skerry.Kernels.BClass;
using Skerry.Models.BClass;
using Skerry.Sampling;
using static Skerry.Bench.SamplerTiming;

namespace Skerry.Bench;

/// <summary>BClass's sweep against the plain scalar sampler, the hardware's limit and AutoClass.</summary>
internal sealed class BClassSuite : ISuite
{
    private const int PaperGroups = 30;
    private const int PaperSweeps = 150_000;
    private const int Runs = 30;

    public string Name => "bclass";

    public string Description => "the mixture for mixed tables";

    public bool IsDefault => true;

    public void Run()
    {
        var paper = BClassTables.LikeThePapers();
        AgainstPlain(paper);
        EffectiveSamples();
        PaperWorkload(paper);
        Scaling();
        AllocationShare();
        Machines("bclass", "5,000 x 24 with 10 groups", Gibbs(BClassTables.Mixed(5000, 24, 10), 10));
        AutoClass.Compare(paper, PaperGroups, SecondsPerSweep(Gibbs(paper, PaperGroups)));
    }

    /// <summary>The sampler that does what the plain one does: all groups alive, and no split-merge moves.</summary>
    private static BClassSampler Gibbs(Table table, int groups) =>
        new(table, new BClassOptions { Clusters = groups, Groups = groups, SplitMergeEvery = 0 });

    private static void AgainstPlain(Table paper)
    {
        Console.WriteLine("One core. Both samplers draw every allocation, weight and parameter, with all groups alive.");
        Measure.Header(["table", "groups", "plain, sweeps/s", .. Peak.Widths.Select(bits => $"{bits}-bit, sweeps/s (times plain)")]);
        (Table, int)[] cases = [(paper, PaperGroups), (BClassTables.Mixed(400, 12), 4), (BClassTables.Mixed(5000, 24, 10), 10)];
        foreach (var (table, groups) in cases)
        {
            var plain = BClassTables.Plain(table, groups);
            var sampler = Gibbs(table, groups);
            var count = 1 + (2_000_000 / table.Cells.Length / groups);
            var baseline = Measure.Seconds(() => Repeat(count, plain.Sweep), Runs) / count;
            var times = Peak.Widths.Select(bits => SecondsPerSweep(sampler, bits)).ToArray();
            var size = $"{table.SampleCount:N0} x {table.VariableCount}";
            Measure.Headline("bclass", $"{size}, {groups} groups: sweeps against the plain sampler", baseline / times[0], target: 4);
            Measure.Row([size, $"{groups}", $"{1 / baseline:N0}", .. times.Select(time => $"{1 / time:N0} ({baseline / time:0.0})")]);
        }
    }

    private static void EffectiveSamples()
    {
        const int Sweeps = 8000, Groups = 4;
        var table = BClassTables.Mixed(400, 6);
        Console.WriteLine(
            $"\nEffective samples of the largest cluster's size, on 400 x 6 with {Groups} groups; one chain of {Sweeps:N0} sweeps.");
        Measure.Header("sampler", "effective samples", "a second");
        var plain = BClassTables.Plain(table, Groups);
        var trace = new double[Sweeps];
        Repeat(1000, plain.Sweep);
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            plain.Sweep();
            trace[sweep] = plain.Labels.CountBy(label => label).Max(cluster => cluster.Value);
        }

        Report("plain", TraceDiagnostics.Of("", [trace]), Measure.Seconds(() => Repeat(100, plain.Sweep), Runs) / 100);
        foreach (var every in (int[])[0, new BClassOptions().SplitMergeEvery])
        {
            var options =
                new BClassOptions { Clusters = Groups, Groups = Groups, SplitMergeEvery = every, Chains = 1, Sweeps = Sweeps, Thin = 1 };
            var traces = BClass.Fit(table, options with { Device = Device.Cpu }).Diagnostics.Traces;
            Report(every == 0 ? "Skerry, Gibbs alone" : "Skerry, with split-merge moves",
                traces.Single(found => found.Name == "largest_cluster"),
                SecondsPerSweep(new BClassSampler(table, options)));
        }

        static void Report(string name, TraceDiagnostics found, double secondsPerSweep) =>
            Measure.Row(name, $"{found.BulkEss:N0}", $"{found.BulkEss / Sweeps / secondsPerSweep:N0}");
    }

    private static void PaperWorkload(Table table)
    {
        Console.WriteLine(
            $"\nThe paper's workload, which took nine hours: 435 x 6 (simulated), {PaperGroups} groups, {PaperSweeps:N0} sweeps, "
            + "every fifth of the last third kept. A whole fit of one chain, summaries included.");
        Measure.Header("priors", "groups alive, mean", "seconds");
        var options = new BClassOptions { Groups = PaperGroups, Chains = 1, BurnIn = 100_000, Sweeps = 50_000, Thin = 5 };
        options = options with { Threads = 1, Device = Device.Cpu };
        var paper = options with { Prior = new() { Paper = true } };
        foreach (var (name, settings) in new[] { ("the paper's", paper), ("default", options) })
        {
            var alive = 0.0;
            var seconds = Measure.Seconds(
                () => alive = BClass.Fit(table, settings).AliveCountPosterior.Sum(entry => entry.Key * entry.Value),
                runs: 1);
            Measure.Row(name, $"{alive:0.0}", $"{seconds:0.0}");
        }
    }

    private static void Scaling()
    {
        Console.WriteLine("\nThe cost of a sweep with 8 groups.");
        Measure.Header("samples", "variables", "microseconds", "nanoseconds a cell");
        foreach (var (samples, variables) in new[] { (1000, 12), (10_000, 12), (100_000, 12), (1000, 120), (1000, 1200) })
        {
            var time = SecondsPerSweep(Gibbs(BClassTables.Mixed(samples, variables, 8), 8));
            Measure.Row($"{samples:N0}", $"{variables:N0}", $"{time * 1e6:N0}", $"{time * 1e9 / samples / variables:0.00}");
        }
    }

    private static void AllocationShare()
    {
        Console.WriteLine(
            "\nThe allocation step alone, 2,000 samples and 32 groups, against the time of its multiply-adds and exponentials at peak. "
            + "The peak is that of the full-precision exponential; the step uses a shorter one.");
        Measure.Header("variables", "lane", "microseconds", "share of peak");
        foreach (var bits in Peak.Widths.Take(2))
        {
            var fma = Peak.FmaPerSecond(bits);
            var exp = Peak.ExpPerSecond(bits);
            foreach (var variables in (int[])[6, 48])
            {
                var sampler = Gibbs(BClassTables.Mixed(2000, variables, 8), 32);
                using var backend = new CpuBackend(1, bits);
                using var bank = Bank(backend, sampler, new Ensemble(1));
                using var state = backend.Allocate(sampler.Layout.StateLength);
                bank.Advance(new SweepRange(0, 20, 20, 1));
                state.Write(0, bank.Save(0).AsSpan(Ladder.Fields));
                var kernel = new AllocationKernel(sampler.Layout);
                var time = Measure.Seconds(() => backend.Launch(kernel, 1, bank.Data, state), 2 * Runs) / AllocationKernel.Sweeps;
                var least = 2000 * 32 * (((sampler.Layout.DenseRows - 1) / fma) + (1 / exp));
                Measure.Row($"{variables}", $"{bits}-bit", $"{time * 1e6:0}", $"{least / time:0%}");
            }
        }
    }

    private static void Repeat(int times, Action work)
    {
        for (var time = 0; time < times; time++)
        {
            work();
        }
    }

    private readonly struct AllocationKernel(BClassLayout layout) : IGroupKernel
    {
        public const int Sweeps = 20;

        private readonly BClassLayout at = layout;

        public int Workers => 1;

        public int SharedLength => at.Stride;

        public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
            where TDouble : struct, ILane<TDouble>
            where TSingle : struct, ISingleLane<TSingle>
            where TGroup : struct, IGroup
            where TMemory : struct, IMemory<TMemory>
        {
            for (var sweep = 0; sweep < Sweeps; sweep++)
            {
                var key = new RandomKey(1, sweep: sweep);
                var data = buffers.First;
                var replica = new Replica<TMemory>(data, buffers.Second, new Team(0, 1), key, 1, sweep, data, buffers.Shared);
                BClassAllocation.Prepare<TDouble, TMemory>(at, replica, replica.State, round: 0);
                BClassAllocation.Run<TDouble, TMemory>(at, replica, replica.State, round: 0, part: 0);
            }
        }
    }
}
