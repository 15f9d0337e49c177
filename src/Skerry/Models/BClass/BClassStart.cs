using Skerry.Kernels;
using Skerry.Kernels.BClass;
using Skerry.Sampling;

namespace Skerry.Models.BClass;

/// <summary>
/// Finds a chain's start. A mixture's posterior has many minor modes that a chain leaves only slowly, so each chain makes several short
/// runs of its own from random partitions, and goes on from the one whose mode seems to hold the most probability.
/// </summary>
internal static class BClassStart
{
    /// <summary>The short runs see no more samples than this.</summary>
    public const int MostSamples = 3000;

    private const int Sweeps = 80;
    private const int SweepsScored = 10;

    /// <summary>The samples for the short runs, chosen at random since a table's rows may be in any periodic order.</summary>
    public static int[] Subsample(int samples)
    {
        var random = new RandomKey(0);
        return [.. Enumerable.Range(0, samples).OrderBy(i => random.Uniform<Scalar>(0, i).Value).Take(MostSamples).Order()];
    }

    /// <summary>How many groups a random partition has: in turn few, to be split, and many, to be merged.</summary>
    public static int Groups(int chain, int fewest, int most) =>
        Math.Clamp((chain % 4) switch { 1 => 4, 2 => 1, 3 => 10, _ => 2 }, fewest, most);

    /// <summary>The last state of the best of several short runs.</summary>
    public static double[] BestOf(BClassSampler pilot, int starts, RandomKey random)
    {
        using var backend = new CpuBackend();
        var stream = random.Stream(0);
        var best = Array.Empty<double>();
        var bestScore = double.NegativeInfinity;
        var seed = (long)(stream.Uniform() * (1L << 52));
        var buffer = Array.Empty<double>();
        for (var start = 1; start <= starts; start++)
        {
            using var bank = new ChainBank(backend, pilot, new Ensemble(seed, start));
            bank.Restore(0, bank.StartingState(0));
            var length = bank.Sweep.DrawLength;
            var scored = Math.Min(SweepsScored, bank.MostDraws);
            var range = new SweepRange(0, Sweeps, Sweeps - scored, 1);
            bank.Advance(range);
            var draws = bank.ReadDraws(range, ref buffer);
            var score = Enumerable.Range(0, scored).Sum(d => LogMass(pilot.Layout, draws.Span.Slice(d * length, length)));
            if (start == 1 || score > bestScore)
            {
                best = draws.Span[^length..].ToArray();
                bestScore = score;
            }
        }

        return best;
    }

    /// <summary>
    /// log p(x, z) - log p(z | x, theta). The second term counts the partitions that are much like this one, without which a mode with
    /// overlapping groups would lose to a sharper one that holds less.
    /// </summary>
    private static double LogMass(in BClassLayout at, ReadOnlySpan<double> state)
    {
        var logAllocation = state[Replica.Energy] - state[BClassLayout.LogLikelihood];
        foreach (var label in state.Slice(at.Labels, at.Samples))
        {
            logAllocation += state[at.LogWeights + (int)label];
        }

        return state[Replica.LogPosterior] - logAllocation;
    }
}
