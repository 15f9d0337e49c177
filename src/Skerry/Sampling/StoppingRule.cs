namespace Skerry.Sampling;

/// <summary>
/// When a run with a <see cref="SamplerOptions.Precision"/> ends. The mean of a trace has a Monte Carlo error of one posterior standard
/// deviation over the root of its effective sample size. Each chain must meet the precision by itself, so a run of several chains never
/// ends before any part of them would have, and runs that were made apart can be combined to the bytes of the whole.
/// </summary>
internal static class StoppingRule
{
    /// <summary>Fewer draws cannot show an autocorrelation.</summary>
    private const int FirstCheck = 32;

    /// <summary>The sweeps after burn-in at which the run may end. They double, so that chance has few tries at passing the rule.</summary>
    public static IEnumerable<int> Lengths(SamplerOptions options)
    {
        for (var length = (long)FirstCheck; options.Precision is not null && length * 3 / 2 < options.Sweeps; length *= 2)
        {
            yield return (int)length;
        }

        yield return options.Sweeps!.Value;
    }

    /// <summary>The largest Monte Carlo error of the mean of a label-free quantity in any one chain, in standard deviations.</summary>
    public static double LargestError(DrawSchema schema, IEnumerable<Chain> chains) =>
        chains.Max(chain => schema.Monitored().Max(quantity =>
        {
            var trace = Array.ConvertAll([.. chain.Draws], draw => quantity.Of(draw));
            return 1 / Math.Sqrt(TraceDiagnostics.EffectiveDraws(trace));
        }));
}
