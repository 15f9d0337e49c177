using Skerry.Kernels;
using Skerry.Models;
using Skerry.Sampling;

namespace Skerry.Bench;

/// <summary>BClass's sweep against the plain scalar sampler, the hardware's limit and AutoClass.</summary>
internal sealed class BClassSuite : ISuite
{
    private const int PaperGroups = 30;
    private const int PaperSweeps = 150_000;
    private const int Runs = 60;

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
        Machines();
        AutoClass.Compare(paper, PaperGroups, SecondsPerSweep(Gibbs(paper, PaperGroups)));
    }

    /// <summary>The sampler that does what the plain one does: all groups alive, and no split-merge moves.</summary>
    private static BClassSampler Gibbs(Table table, int groups) =>
        new(table, new BClassOptions { Clusters = groups, Groups = groups, SplitMergeEvery = 0 });

    private static double SecondsPerSweep(Sampler sampler, int? bits = null)
    {
        using var backend = new CpuBackend(1, bits);
        return SecondsPerSweep(backend, sampler, chains: 1);
    }

    /// <summary>The best of many launches of some 4 ms each.</summary>
    private static double SecondsPerSweep(Backend backend, Sampler sampler, int chains, int runs = Runs)
    {
        using var bank = new ChainBank(backend, sampler, new Ensemble(1, Chains: chains));
        for (var chain = 0; chain < chains; chain++)
        {
            bank.Restore(chain, bank.StartingState(chain));
        }

        var (done, count, buffer) = (0, 8, Array.Empty<double>());
        count = 8 * (int)Math.Ceiling(0.0005 * count / Measure.Seconds(Launch));
        return Measure.Seconds(Launch, count > 8 ? runs : Math.Min(runs, 8)) / count / chains;

        void Launch()
        {
            var range = new SweepRange(done, count, int.MaxValue, 1);
            bank.Advance(range);
            bank.ReadDraws(range, ref buffer);
            done += count;
        }
    }

    private static void AgainstPlain(Table paper)
    {
        Console.WriteLine("One core. Both samplers draw every allocation, weight and parameter, with all groups alive.");
        Measure.Header(["table", "groups", "plain, sweeps/s", .. Peak.Widths.Select(bits => $"{bits}-bit, sweeps/s (times plain)")]);
        (Table, int)[] cases = [(paper, PaperGroups), (BClassTables.Mixed(400, 12), 4), (BClassTables.Mixed(5000, 24, 10), 10)];
        foreach (var (table, groups) in cases)
        {
            var (plain, sampler) = (BClassTables.Plain(table, groups), Gibbs(table, groups));
            var count = 1 + (1_000_000 / table.Cells.Length / groups);
            var baseline = Measure.Seconds(() => Repeat(count, plain.Sweep), 2 * Runs) / count;
            var ours = Peak.Widths.Select(bits => SecondsPerSweep(sampler, bits)).Select(time => $"{1 / time:N0} ({baseline / time:0.0})");
            Measure.Row([$"{table.SampleCount:N0} x {table.VariableCount}", $"{groups}", $"{1 / baseline:N0}", .. ours]);
        }
    }

    private static void EffectiveSamples()
    {
        const int Sweeps = 8000, Groups = 4;
        var table = BClassTables.Mixed(400, 6);
        Console.WriteLine($"\nEffective samples of the largest cluster's size, on 400 x 6 with {Groups} groups; one chain of {Sweeps:N0} sweeps.");
        Measure.Header("sampler", "effective samples", "a second");
        var (plain, trace) = (BClassTables.Plain(table, Groups), new double[Sweeps]);
        Repeat(1000, plain.Sweep);
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            plain.Sweep();
            trace[sweep] = plain.Labels.CountBy(label => label).Max(cluster => cluster.Value);
        }

        Report("plain", TraceDiagnostics.Of("", [trace]), Measure.Seconds(() => Repeat(100, plain.Sweep), Runs) / 100);
        foreach (var every in (int[])[0, new BClassOptions().SplitMergeEvery])
        {
            var options = new BClassOptions { Clusters = Groups, Groups = Groups, SplitMergeEvery = every, Chains = 1, Sweeps = Sweeps, Thin = 1 };
            var traces = BClass.Fit(table, options with { Device = Device.Cpu }).Diagnostics.Traces;
            Report(every == 0 ? "Skerry, Gibbs alone" : "Skerry, with split-merge moves", traces.Single(found => found.Name == "largest_cluster"),
                SecondsPerSweep(new BClassSampler(table, options)));
        }

        static void Report(string name, TraceDiagnostics found, double secondsPerSweep) =>
            Measure.Row(name, $"{found.BulkEss:N0}", $"{found.BulkEss / Sweeps / secondsPerSweep:N0}");
    }

    private static void PaperWorkload(Table table)
    {
        Console.WriteLine($"\nThe paper's workload, which took nine hours: 435 x 6 (simulated), {PaperGroups} groups, {PaperSweeps:N0} sweeps, "
            + "every fifth of the last third kept. A whole fit of one chain, summaries included.");
        Measure.Header("priors", "groups alive, mean", "seconds");
        var options = new BClassOptions { Groups = PaperGroups, Chains = 1, BurnIn = 100_000, Sweeps = 50_000, Thin = 5, Threads = 1, Device = Device.Cpu };
        foreach (var (name, prior) in new[] { ("the paper's", new BClassPrior { Paper = true }), ("default", new BClassPrior()) })
        {
            var alive = 0.0;
            var seconds = Measure.Seconds(
                () => alive = BClass.Fit(table, options with { Prior = prior }).AliveCountPosterior.Sum(entry => entry.Key * entry.Value), runs: 1);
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
        Console.WriteLine("\nThe allocation step alone, 2,000 samples and 32 groups, against the time of its multiply-adds and exponentials at peak. "
            + "The peak is that of the full-precision exponential; the step uses a shorter one.");
        Measure.Header("variables", "lane", "microseconds", "share of peak");
        foreach (var bits in Peak.Widths.Take(2))
        {
            var (fma, exp) = (Peak.FmaPerSecond(bits), Peak.ExpPerSecond(bits));
            foreach (var variables in (int[])[6, 48])
            {
                var sampler = Gibbs(BClassTables.Mixed(2000, variables, 8), 32);
                using var backend = new CpuBackend(1, bits);
                using var bank = new ChainBank(backend, sampler, new Ensemble(1));
                using var state = backend.Allocate(sampler.Layout.StateLength);
                bank.Restore(0, bank.StartingState(0));
                bank.Advance(new SweepRange(0, 20, 20, 1));
                state.Write(0, bank.Save(0).AsSpan(Ladder.Fields));
                var kernel = new AllocationKernel(sampler.Layout);
                var time = Measure.Seconds(() => backend.Run(kernel, 1, bank.Data, state, state), 2 * Runs) / kernel.Steps;
                var least = 2000 * 32 * (((sampler.Layout.DenseRows - 1) / fma) + (1 / exp));
                Measure.Row($"{variables}", $"{bits}-bit", $"{time * 1e6:0}", $"{least / time:0%}");
            }
        }
    }

    private static void Machines()
    {
        Console.WriteLine("\nFour chains on 5,000 x 24 with 10 groups. A device that is a processor says nothing about a GPU.");
        Measure.Header("back end", "sweeps/s", "times one thread");
        var (sampler, one) = (Gibbs(BClassTables.Mixed(5000, 24, 10), 10), 0.0);
        foreach (var threads in (int[])[1, 2])
        {
            using var backend = new CpuBackend(threads);
            var time = SecondsPerSweep(backend, sampler, chains: 4);
            one = threads == 1 ? time : one;
            Measure.Row($"{backend.Name}, {Text.Count(threads, "thread")}", $"{1 / time:N0}", $"{one / time:0.00}");
        }

        foreach (var found in DeviceCatalog.List().Where(found => found.Problem is null))
        {
            using var device = DeviceCatalog.Open(found.Id);
            var time = SecondsPerSweep(device, sampler, chains: 4, runs: 2);
            Measure.Row(device.Name, $"{1 / time:N0}", $"{one / time:0.00}");
        }
    }

    private static void Repeat(int times, Action work)
    {
        for (var time = 0; time < times; time++)
        {
            work();
        }
    }

    private readonly struct AllocationKernel(BClassLayout layout) : IKernel
    {
        private readonly BClassLayout at = layout;

        public int Workers => 1;

        public int Steps => 20;

        public void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
            where T : struct, ILane<T>
            where TMemory : struct, IMemory<TMemory>
        {
            var replica = new Replica<TMemory>(input, state, team, new RandomKey(1, sweep: step), 1, step);
            BClassAllocation.Prepare<T, TMemory>(at, replica, state, 0);
            BClassAllocation.Run<T, TMemory>(at, replica, state, 0);
        }
    }
}
