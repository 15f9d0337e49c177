using Skerry.Kernels;
using Skerry.Models.Gaussian;
using Skerry.Sampling;

namespace Skerry.Tests.Sampling;

public class ChainBankTests
{
    private static readonly Ensemble Ladders = new(Seed: 0, FirstChain: 3, Chains: 2, Rungs: 2);

    [Fact]
    public void Candidates_that_share_launches_give_the_draws_that_each_gives_alone()
    {
        var space = GaussianSpace.Of(GaussianCheck.Cells(40), 3);
        Sampler[] samplers = [.. Enumerable.Range(2, 3).Select(k =>
            new GaussianSampler(space, GaussianCheck.Model(space, k, deviant: false, shared: k == 3)))];
        long[] seeds = [11, 12, 13];
        var together = Draws(samplers, seeds, [(0, 1), (2, 4)]);
        Assert.Equal(Draws([samplers[0]], [seeds[0]], [(0, 1)])[0], together[0]);
        Assert.Equal(Draws([samplers[2]], [seeds[2]], [(0, 4)])[0], together[1]);
    }

    private static double[][] Draws(Sampler[] samplers, long[] seeds, (int Candidate, int Thin)[] running)
    {
        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, samplers, seeds, Ladders);
        foreach (var (candidate, _) in running)
        {
            bank.Restore(0, bank.StartingState(0, candidate), candidate);
            bank.Restore(1, bank.StartingState(1, candidate), candidate);
        }

        var range = new SweepRange(0, Count: 10, BurnIn: 2, running[0].Thin);
        bank.Advance(range, running);
        double[] buffer = [];
        return [.. running.Select(entry => bank.ReadDraws(range with { Thin = entry.Thin }, ref buffer, entry.Candidate).ToArray())];
    }
}
