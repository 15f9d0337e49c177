using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Tests.Sampling;

/// <summary>A sampler's model as plain forward simulation, in the layout of the sampler's own buffers.</summary>
internal interface IJointModel
{
    /// <summary>With proper priors that do not depend on the data.</summary>
    Sampler Sampler { get; }

    /// <summary>Draws the unknowns from their prior into the saved part of a state, which is all zeros.</summary>
    void DrawPrior(Random random, Span<double> state);

    /// <summary>
    /// Draws the observations given the state into a copy of <see cref="ChainBank.Data"/>, and brings the state's caches in line.
    /// </summary>
    void DrawData(Random random, Span<double> state, Span<double> data);

    /// <summary>Functions of the unknowns and the data, each with a finite variance.</summary>
    double[] Statistics(ReadOnlySpan<double> state, ReadOnlySpan<double> data);
}

/// <summary>
/// The joint-distribution harness of every sampler (Geweke 2004). Each replicate starts from an exact draw of unknowns and data, then
/// alternates sweeps with fresh data. A right sampler keeps the joint distribution, so every statistic has the same mean after each round
/// as at the start. Replicates are independent, so the z-scores need no estimate of autocorrelation. A sampler that never moves a
/// parameter keeps the distribution too, so a statistic that differs between replicates and changes in none gets an infinite z.
/// </summary>
internal static class Geweke
{
    /// <summary>A right sampler exceeds this about once in 15,000 statistics.</summary>
    public const double Limit = 4;

    /// <summary>A relative change below this may be a cache that was summed in another order.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The largest |z| among the statistics.</summary>
    /// <remarks>
    /// Hot rungs start from the cold state and not from their own target, so give a ladder some tens of sweeps a round. For a control,
    /// <paramref name="frozen"/> names a part of the state that is put back after every round, as if no sweep ever drew it.
    /// </remarks>
    public static double LargestZ(
        IJointModel model, int rungs = 1, int replicates = 4000, int rounds = 4, int sweeps = 2, Range frozen = default)
    {
        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, model.Sampler, new Ensemble(Seed: 1789, Rungs: rungs));
        var random = new Random(1789);
        var length = bank.Sweep.SavedLength;
        var ladderLength = rungs * Ladder.Fields;
        var starts = new List<double[]>();
        var changes = new List<double[]>();
        var sweep = 0;
        var packed = bank.Data.ToArray();
        for (var replicate = 0; replicate < replicates; replicate++)
        {
            var state = new double[length];
            double[] data = [.. packed];
            model.DrawPrior(random, state);
            model.DrawData(random, state, data);
            var before = model.Statistics(state, data);
            var change = default(double[]);
            for (var round = 0; round < rounds; round++, sweep += sweeps)
            {
                double[] chain = [.. new double[ladderLength], .. Enumerable.Repeat(state, rungs).SelectMany(values => values)];
                Ladder.Start(rungs, chain, gap: 0.35);
                bank.Restore(0, chain);
                bank.Data.Write(0, data);
                bank.Advance(new SweepRange(sweep, sweeps, BurnIn: 0, Thin: int.MaxValue));
                chain = bank.Save(0);
                var held = state[frozen];
                state = chain.AsSpan(ladderLength + ((int)chain[Ladder.Occupant] * length), length).ToArray();
                held.CopyTo(state.AsSpan(frozen));
                change = [.. model.Statistics(state, data).Select((after, s) => (change?[s] ?? 0) + after - before[s])];
                model.DrawData(random, state, data);
            }

            starts.Add(before);
            changes.Add(change!);
        }

        return Enumerable.Range(0, changes[0].Length).Max(s =>
        {
            var mean = changes.Average(change => change[s]);
            var error = Math.Sqrt(changes.Average(change => (change[s] - mean) * (change[s] - mean)) / replicates);
            Assert.True(double.IsFinite(mean), $"Statistic {s} is not finite.");
            var negligible = Rounding * (1 + starts.Max(start => Math.Abs(start[s])));
            if (changes.Exists(change => Math.Abs(change[s]) > negligible))
            {
                return Math.Abs(mean) / error;
            }

            // One that is the same in every draw from the prior belongs to a part of the model that is switched off.
            var isRandom = starts.Exists(start => Math.Abs(start[s] - starts[0][s]) > negligible);
            return isRandom ? double.PositiveInfinity : 0;
        });
    }
}
