using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Bench;

/// <summary>The measurements that every sampler's suite makes.</summary>
internal static class SamplerTiming
{
    /// <summary>Chains at their starts.</summary>
    public static ChainBank Bank(Backend backend, Sampler sampler, Ensemble ensemble)
    {
        var bank = new ChainBank(backend, sampler, ensemble);
        for (var chain = 0; chain < ensemble.Chains; chain++)
        {
            bank.Restore(chain, bank.StartingState(chain));
        }

        return bank;
    }

    /// <summary>One chain on one core.</summary>
    public static double SecondsPerSweep(Sampler sampler, int? bits = null)
    {
        using var backend = new CpuBackend(1, bits);
        return SecondsPerSweep(backend, sampler, chains: 1);
    }

    /// <summary>
    /// The best of several launches of some 20 ms each, a multiple of 8 sweeps so that occasional moves have their share.
    /// </summary>
    public static double SecondsPerSweep(Backend backend, Sampler sampler, int chains, int runs = 15)
    {
        using var bank = Bank(backend, sampler, new Ensemble(Seed: 1, Chains: chains));
        var launch = Launcher(bank);
        var sweeps = 8 * (int)Math.Ceiling(0.02 / Measure.Seconds(() => launch(8)));
        return Measure.Seconds(() => launch(sweeps), runs) / sweeps / chains;
    }

    /// <summary>Four chains on each lane width, on two threads, and on each device found.</summary>
    public static void Machines(string model, string table, Sampler sampler)
    {
        Console.WriteLine($"\nFour chains on {table}. A device that is a processor says nothing about a GPU.");
        Measure.Header("back end", "sweeps/s", "times the first");
        double? first = null;
        foreach (var bits in Peak.Widths)
        {
            Time(new CpuBackend(bits: bits), "one thread");
        }

        foreach (var found in DeviceCatalog.List().Where(found => found.Problem is null))
        {
            Time(DeviceCatalog.Open(found.Id), "whole device", runs: 2);
        }

        var gain = Measure.Headline(model, $"{table}: two threads against one", TwoThreads(sampler, first!.Value), target: 1.8);
        Console.WriteLine($"\nTwo threads are {gain:0.00} times as fast as one.");

        void Time(Backend backend, string share, int runs = 25)
        {
            using (backend)
            {
                var rate = 1 / SecondsPerSweep(backend, sampler, chains: 4, runs);
                Measure.Row($"{backend.Name}, {share}", $"{rate:N0}", $"{rate / (first ??= rate):0.00}");
            }
        }
    }

    /// <summary>The same four chains run the same sweeps on either back end, in launches of about a tenth of a second.</summary>
    private static double TwoThreads(Sampler sampler, double sweepsPerSecond)
    {
        var ensemble = new Ensemble(Seed: 1, Chains: 4);
        using CpuBackend one = new(threads: 1);
        using CpuBackend two = new(threads: 2);
        using var alone = Bank(one, sampler, ensemble);
        using var together = Bank(two, sampler, ensemble);
        var sweeps = (int)Math.Ceiling(0.1 * sweepsPerSecond / ensemble.Chains);
        var (first, second) = (Launcher(alone), Launcher(together));
        return Measure.SpeedUp(() => first(sweeps), () => second(sweeps));
    }

    /// <summary>Runs so many more sweeps each time, and waits for them.</summary>
    private static Action<int> Launcher(ChainBank bank)
    {
        var done = 0;
        var buffer = Array.Empty<double>();
        return sweeps =>
        {
            var range = new SweepRange(done, sweeps, BurnIn: 0, Thin: int.MaxValue);
            bank.Advance(range);
            bank.ReadDraws(range, ref buffer);
            done += sweeps;
        };
    }
}
