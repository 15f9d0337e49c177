using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>The body of a sampler's kernel check.</summary>
internal static class SamplerCheck
{
    /// <summary>Runs two short tempered chains, and returns their draws and their last states.</summary>
    public static double[] Run(Backend backend, Sampler sampler, int sweeps = 3)
    {
        var ensemble = new Ensemble(Seed: 7, FirstChain: 1, Chains: 2, Rungs: 2);
        using var bank = new ChainBank(backend, sampler, ensemble);
        bank.Restore(0, bank.StartingState(0));
        bank.Restore(1, bank.StartingState(1));
        var range = new SweepRange(0, sweeps, BurnIn: 1, Thin: 1);
        bank.Advance(range);
        double[] buffer = [];
        return [.. bank.ReadDraws(range, ref buffer).Span, .. bank.Save(0), .. bank.Save(1)];
    }
}
