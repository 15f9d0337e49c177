using Skerry.Fitting;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.BClass;

/// <summary>
/// Chooses the power of the likelihood. The model takes the columns to be independent within a group, so it answers every correlation or
/// skew with more groups, and there are many nearly equal ways to cut a cloud into small pieces. Each is a mode that no chain leaves.
/// A power below 1 asks only that the model fit the data roughly (Miller and Dunson, 2019), and the pieces then join. The power chosen
/// is the highest at which short independent chains agree.
/// </summary>
internal static class BClassCoarsening
{
    private const int Chains = 4, DrawsPerChain = 200;

    /// <summary>The limit of the full run's verdict. Short chains that keep to it leave the full ones room to spare.</summary>
    private const double LargestRHat = 1.05;

    /// <summary>The processor cycles that one short chain may take.</summary>
    private const double Budget = 2e8;

    /// <summary>Each is about the last over the root of 2.</summary>
    private static readonly double[] Powers = [1, 0.7, 0.5, 0.35, 0.25, 0.18, 0.125];

    /// <summary>The power, which does not depend on the length or the number of the run's own chains. It is 1 if no other helps.</summary>
    public static double Power(FitContext context, BClassOptions options)
    {
        var table = context.Data;
        var samples = BClassStart.Subsample(table.SampleCount);
        var design = new BClassDesign(table, options);
        foreach (var (step, power) in Powers.Index())
        {
            context.Report("trial chains", (double)step / Powers.Length);
            var chains = Sample(context, new BClassSampler(table, samples, design, options with { Power = power }), options.Seed);
            if (Agree(chains))
            {
                // Chains that agree because the groups have all been lost are no gain. A larger table gets the weight of these samples.
                var hasGroups = chains.SelectMany(draws => draws).Average(draw => draw.Sizes().Max()) < 0.9 * samples.Length;
                return power < 1 && hasGroups ? power * samples.Length / table.SampleCount : 1;
            }
        }

        return 1;
    }

    /// <summary>
    /// Draws at the power 1, if any cell is missing. Small groups predict a cell better than broad ones, and for that the chains need
    /// not agree on them.
    /// </summary>
    public static Draw[] FineDraws(FitContext context, BClassOptions options)
    {
        if (!context.Data.Cells.Any(double.IsNaN))
        {
            return [];
        }

        var sampler = new BClassSampler(context.Data, options);
        Draw[] draws = [.. Sample(context, sampler, options.Seed).SelectMany(chain => chain)];
        int[] asSampled = [.. Enumerable.Range(0, sampler.Components)];
        Array.ForEach(draws, draw => draw.Relabel(asSampled, sampler.Schema));
        return draws;
    }

    private static bool Agree(Draw[][] chains)
    {
        Func<Draw, double>[] quantities = [draw => draw.LogPosterior, draw => draw.Occupied(), draw => draw.Sizes().Max()];
        return quantities.All(quantity =>
            !(TraceDiagnostics.Of("", [.. chains.Select(draws => draws.Select(quantity).ToArray())]).RHat > LargestRHat));
    }

    private static Draw[][] Sample(FitContext context, BClassSampler sampler, long seed)
    {
        var cost = BClassOptions.SweepCost(context.Data, sampler.Layout.Samples);
        var thin = (int)Math.Clamp(Budget / cost / DrawsPerChain, 1, 10);
        var burnIn = DrawsPerChain * thin / 2;
        var chains = new Draw[Chains][];
        context.Machine.Cpu.Pool.For(Chains, chain =>
        {
            using var backend = new CpuBackend();
            using var bank = new ChainBank(backend, sampler, new Ensemble(seed, FirstChain: chain + 1));
            bank.Restore(0, bank.StartingState(0));
            var draws = new List<Draw>();
            var buffer = Array.Empty<double>();
            var length = bank.Sweep.DrawLength;
            for (var sweep = 0; draws.Count < DrawsPerChain; sweep += thin)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                var range = new SweepRange(sweep, thin, burnIn, thin);
                bank.Advance(range);
                if (range.Draws > 0)
                {
                    draws.Add(sampler.Record(bank.ReadDraws(range, ref buffer).Span[..length]));
                }
            }

            chains[chain] = [.. draws];
        });
        return chains;
    }
}
