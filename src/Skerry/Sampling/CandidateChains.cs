using System.Numerics;
using Skerry.Fitting;

namespace Skerry.Sampling;

/// <summary>One candidate's chains as they stand, and what is known of them in the store of checkpoints.</summary>
internal sealed class CandidateChains
{
    private readonly FitContext context;
    private readonly SamplerOptions options;

    /// <summary>The sweeps of each chain's checkpoint.</summary>
    private readonly int[] stored;

    public CandidateChains(FitContext context, Sampler sampler)
    {
        this.context = context;
        options = (SamplerOptions)context.Options;
        Sampler = sampler;
        Chains = [.. options.ChainNumbers.Select(number =>
            context.Chains?.Load(sampler.Name, number) ?? new Chain(number, options.Temperatures!.Value, 0, 1, [], []))];
        stored = Array.ConvertAll(Chains, chain => chain.Sweeps);
    }

    public Sampler Sampler { get; }

    public Chain[] Chains { get; }

    /// <summary>
    /// The seed mixed with the candidate's name by FNV-1a, so that a candidate draws the same numbers alone or in a range.
    /// </summary>
    public long Seed => Sampler.Name.Aggregate(options.Seed, (hash, letter) => unchecked((hash ^ letter) * 0x100_0000_01B3));

    /// <summary>The bytes that a candidate's draws will take at most.</summary>
    public static double DrawBytes(FitContext context, Sampler sampler)
    {
        var options = (SamplerOptions)context.Options;
        var sweeps = options.Sweeps!.Value;
        var draws = options.Thin is { } thin ? sweeps / thin : Math.Min(sweeps, MostDraws(context, sampler));
        return (double)options.ChainNumbers.Count * draws * BytesOfDraw(context, sampler);
    }

    /// <summary>
    /// Thins the draws as a run of so many sweeps after burn-in would. The default is a power of two, so that lengthening a run keeps
    /// exactly the draws that a longer run would have.
    /// </summary>
    public void ThinFor(int length)
    {
        var most = MostDraws(context, Sampler);
        var thin = options.Thin ?? (int)BitOperations.RoundUpToPowerOf2((ulong)((length + most - 1) / most));
        for (var c = 0; c < Chains.Length; c++)
        {
            Chains[c] = Chains[c].ThinnedTo(thin);
        }
    }

    /// <summary>Writes a checkpoint of each chain that has run since its last one.</summary>
    public void Store()
    {
        for (var c = 0; c < Chains.Length; c++)
        {
            if (Chains[c].Sweeps > stored[c])
            {
                context.Chains?.Save(Sampler.Name, Chains[c]);
                stored[c] = Chains[c].Sweeps;
            }
        }
    }

    private static long BytesOfDraw(FitContext context, Sampler sampler) =>
        context.Data.SampleCount + (8L * sampler.Schema.Offset(sampler.Components)) + (4L * sampler.ExtraLength);

    /// <summary>From 1,000 draws a chain to 5,000 if they are small, and fewer only to stay within 32 MB; 16 MB on a large table.</summary>
    private static long MostDraws(FitContext context, Sampler sampler)
    {
        var bytes = BytesOfDraw(context, sampler);
        var affordable = context.Data.SampleCount > 50_000 ? Math.Max((16 << 20) / bytes, 64) : Math.Max((32 << 20) / bytes, 128);
        return Math.Min(Math.Clamp((2 << 20) / bytes, 1000, 5000), affordable);
    }
}
