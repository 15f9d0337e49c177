using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Tests.Sampling;

/// <summary>The enumeration harness of every sampler: on a handful of samples, visit frequencies must match the exact posterior.</summary>
internal static class Enumeration
{
    /// <summary>The total variation distance between the cold chain's visits and the exact posterior.</summary>
    /// <param name="sampler">On the data that <paramref name="exact"/> was worked out for.</param>
    /// <param name="exact">Every state's key with its unnormalised log posterior; states that share a key are summed.</param>
    /// <param name="key">A draw's key.</param>
    /// <param name="rungs">1 for a plain chain.</param>
    /// <param name="sweeps">After a burn-in of 2,000.</param>
    public static double Distance(
        Sampler sampler, IEnumerable<(string Key, double LogWeight)> exact, Func<Draw, string> key, int rungs, int sweeps)
    {
        const int BurnIn = 2000;
        var states = exact.ToList();
        var largest = states.Max(state => state.LogWeight);
        var total = states.Sum(state => Math.Exp(state.LogWeight - largest));
        var gap = states.AggregateBy(state => state.Key, 0.0, (sum, state) => sum + (Math.Exp(state.LogWeight - largest) / total))
            .ToDictionary();

        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, sampler, new Ensemble(Seed: 2024, Rungs: rungs));
        bank.Restore(0, bank.StartingState(0));
        double[] buffer = [];
        for (var done = 0; done < BurnIn + sweeps; done += bank.MostDraws)
        {
            var range = new SweepRange(done, Math.Min(bank.MostDraws, BurnIn + sweeps - done), BurnIn, 1);
            bank.Advance(range);
            for (var raw = bank.ReadDraws(range, ref buffer).Span; !raw.IsEmpty; raw = raw[bank.Sweep.DrawLength..])
            {
                var visited = key(sampler.Record(raw[..bank.Sweep.DrawLength]));
                gap[visited] = gap.GetValueOrDefault(visited) - (1.0 / sweeps);
            }
        }

        return gap.Values.Sum(Math.Abs) / 2;
    }

    /// <summary>Every way to give n samples labels from 0 to <paramref name="components"/> - 1.</summary>
    public static IEnumerable<int[]> Labellings(int samples, int components) => samples == 0 ? [[]]
        : Labellings(samples - 1, components).SelectMany(rest => Enumerable.Range(0, components).Select(label => (int[])[.. rest, label]));

    /// <summary>Every partition of n samples, with clusters numbered in order of appearance.</summary>
    public static IEnumerable<int[]> Partitions(int samples) => samples == 0 ? [[]]
        : Partitions(samples - 1).SelectMany(rest =>
            Enumerable.Range(0, rest.DefaultIfEmpty(-1).Max() + 2).Select(label => (int[])[.. rest, label]));

    /// <summary>A key that is the same for labellings that make the same partition.</summary>
    public static string PartitionKey<T>(IReadOnlyList<T> labels)
    {
        var seen = labels.Distinct().ToList();
        return string.Concat(labels.Select(label => (char)('a' + seen.IndexOf(label))));
    }
}
