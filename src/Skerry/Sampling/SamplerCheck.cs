using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>The body of a sampler's kernel check.</summary>
internal static class SamplerCheck
{
    /// <summary>Runs two short tempered chains, and returns their draws and their last states.</summary>
    /// <param name="backend">Where.</param>
    /// <param name="sampler">What.</param>
    /// <param name="sweeps">How many, the first being burn-in.</param>
    /// <param name="recordedOnly">
    /// Returns only what the sampler records, for states whose unused padding differs with the lane's width.
    /// </param>
    public static double[] Run(Backend backend, Sampler sampler, int sweeps = 3, bool recordedOnly = false)
    {
        var ensemble = new Ensemble(Seed: 7, FirstChain: 1, Chains: 2, Rungs: 2);
        using var bank = new ChainBank(backend, sampler, ensemble);
        bank.Restore(0, bank.StartingState(0));
        bank.Restore(1, bank.StartingState(1));
        var range = new SweepRange(0, sweeps, BurnIn: 1, Thin: 1);
        bank.Advance(range);
        double[] buffer = [];
        var draws = bank.ReadDraws(range, ref buffer).ToArray();
        return recordedOnly ? Recorded(sampler, draws, bank.Sweep.DrawLength) : [.. draws, .. bank.Save(0), .. bank.Save(1)];
    }

    /// <summary>Runs a short untempered chain of each of several candidates in the same launches, and returns what they record.</summary>
    public static double[] Run(Backend backend, Sampler[] candidates, int sweeps = 3)
    {
        long[] seeds = [.. Enumerable.Range(7, candidates.Length).Select(seed => (long)seed)];
        using var bank = new ChainBank(backend, candidates, seeds, new Ensemble(Seed: 0));
        for (var c = 0; c < candidates.Length; c++)
        {
            bank.Restore(0, bank.StartingState(0, c), c);
        }

        var range = new SweepRange(0, sweeps, BurnIn: 1, Thin: 1);
        bank.Advance(range);
        double[] buffer = [];
        return [.. candidates.SelectMany((sampler, c) =>
            Recorded(sampler, bank.ReadDraws(range, ref buffer, c).ToArray(), bank.SweepOf(c).DrawLength))];
    }

    private static double[] Recorded(Sampler sampler, double[] draws, int drawLength) => [.. draws.Chunk(drawLength).SelectMany(state =>
    {
        var draw = sampler.Record(state);
        return draw.Values.Concat(draw.Labels.Select(label => (double)label)).Append(state[Replica.Energy]);
    })];
}
