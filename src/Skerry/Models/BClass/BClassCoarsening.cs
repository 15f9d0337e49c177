using Skerry.Fitting;
using Skerry.Kernels;
using Skerry.Sampling;

namespace Skerry.Models.BClass;

/// <summary>
/// Chooses the power of the likelihood. The model takes the columns to be independent within a group, so it answers every correlation or
/// skew with more groups, and there are many nearly equal ways to cut a cloud into small pieces. Each is a mode that no chain leaves.
/// A power below 1 asks only that the model fit the data roughly, and the pieces then join. The power chosen is the highest at which short
/// independent chains agree.
/// </summary>
internal static class BClassCoarsening
{
    private const int Chains = 4, DrawsPerChain = 200, MostThin = 6;

    /// <summary>The limit of the full run's verdict. Short chains that keep to it leave the full ones room to spare.</summary>
    private const double LargestRHat = 1.05;

    /// <summary>The processor cycles that one short chain may take.</summary>
    private const double Budget = 2e8;

    /// <summary>Chains mix only where one number of groups has a clear lead, so the steps are short enough to meet such a place.</summary>
    private static readonly double[] Powers = [1, 0.7, 0.6, 0.5, 0.42, 0.35, 0.3, 0.25, 0.21, 0.18];

    /// <summary>
    /// The options to sample with, whose power and groups do not depend on the length or the number of the run's own chains. They are
    /// unchanged unless the groups run away and a lower power cures that.
    /// </summary>
    public static BClassOptions Apply(FitContext context, BClassOptions options)
    {
        var table = context.Data;
        var samples = BClassStart.Subsample(table.SampleCount);
        var design = new BClassDesign(table, options);
        var scout = new BClassSampler(table, samples, design, options with { Starts = 0, SplitMergeEvery = 2 });
        if (2 * Sample(context, scout, options.Seed, chain: 1, thin: 1)[^1].Occupied() < options.Groups)
        {
            return options;
        }

        foreach (var (step, power) in Powers.Index())
        {
            context.Report("trial chains", (double)step / Powers.Length);
            var chains = Sample(context, new BClassSampler(table, samples, design, options with { Power = power }), options.Seed);
            if (Agree(chains))
            {
                // A rare visit to one more group would last too long for the full run to weigh it, so the groups are held to those seen.
                // A larger table is given the weight of these samples. Chains that agree on having no groups left are no gain.
                var groups = chains.Max(draws => draws.Max(draw => draw.Occupied()));
                var hasGroups = chains.Average(draws => draws.Average(draw => draw.Sizes().Max())) < 0.9 * samples.Length;
                var coarse = options with { Power = power * samples.Length / table.SampleCount, Groups = groups };
                return power < 1 && hasGroups ? coarse : options;
            }
        }

        return options;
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

        var sampler = new BClassSampler(context.Data, options with { Starts = Math.Min(options.Starts!.Value, 2) });
        Draw[] draws = [.. Sample(context, sampler, options.Seed, mostThin: 2).SelectMany(chain => chain)];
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

    private static Draw[][] Sample(FitContext context, BClassSampler sampler, long seed, int mostThin = MostThin)
    {
        var cost = BClassOptions.SweepCost(context.Data, sampler.Layout.Samples);
        var thin = (int)Math.Clamp(Budget / cost / DrawsPerChain, 1, mostThin);
        var chains = new Draw[Chains][];
        context.Machine.Cpu.Pool.For(Chains, c => chains[c] = Sample(context, sampler, seed, chain: c + 1, thin));
        return chains;
    }

    private static Draw[] Sample(FitContext context, BClassSampler sampler, long seed, int chain, int thin)
    {
        using var backend = new CpuBackend();
        using var bank = new ChainBank(backend, sampler, new Ensemble(seed, chain));
        bank.Restore(0, bank.StartingState(0));
        var draws = new List<Draw>();
        var buffer = Array.Empty<double>();
        for (var sweep = 0; draws.Count < DrawsPerChain; sweep += thin)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var range = new SweepRange(sweep, thin, BurnIn: DrawsPerChain * thin / 2, thin);
            bank.Advance(range);
            if (range.Draws > 0)
            {
                draws.Add(sampler.Record(bank.ReadDraws(range, ref buffer).Span));
            }
        }

        return [.. draws];
    }
}
