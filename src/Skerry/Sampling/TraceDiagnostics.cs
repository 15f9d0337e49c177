using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Skerry;

/// <summary>Convergence of one label-free quantity, after Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).</summary>
/// <param name="Name">The quantity, as the draws files name it.</param>
/// <param name="IsConstant">Whether every draw of every chain has the same value, in which case there is nothing to measure.</param>
/// <param name="RHat">
/// Rank-normalised split R-hat: infinite if each chain is stuck on a value of its own; null if constant or too short.
/// </param>
/// <param name="BulkEss">The effective sample size in the bulk; null if constant or too short.</param>
/// <param name="TailEss">The lesser of those at the 5% and 95% quantiles; null also where a quantile is the largest value.</param>
public sealed record TraceDiagnostics(string Name, bool IsConstant, double? RHat, double? BulkEss, double? TailEss)
{
    internal const int FewestDraws = 8;

    internal static TraceDiagnostics Of(string name, double[][] chains)
    {
        chains = WithoutRounding(chains);
        double[] all = [.. chains.SelectMany(chain => chain)];
        var constant = all.All(value => value == all[0]);
        if (constant || chains[0].Length < FewestDraws)
        {
            return new TraceDiagnostics(name, constant, null, null, null);
        }

        var median = all.Median();
        var bulk = RankNormalize(Split(chains, value => value));
        var folded = RankNormalize(Split(chains, value => Math.Abs(value - median)));
        var lower = all.QuantileCustom(0.05, QuantileDefinition.R7);
        var upper = all.QuantileCustom(0.95, QuantileDefinition.R7);
        var tails = (Ess(Split(chains, value => value <= lower ? 1 : 0)), Ess(Split(chains, value => value <= upper ? 1 : 0)));
        return new TraceDiagnostics(name, false, new[] { PlainRHat(bulk), PlainRHat(folded) }.Max(), Ess(bulk),
            tails is ({ } low, { } high) ? Math.Min(low, high) : null);
    }

    /// <summary>One chain's bulk effective sample size. Every draw of a constant trace counts, and none of one that is too short.</summary>
    internal static double EffectiveDraws(double[] trace) =>
        trace.Length < FewestDraws ? 0 : Ess(RankNormalize(Split(WithoutRounding([trace]), value => value))) ?? trace.Length;

    /// <summary>
    /// Makes values equal that agree to ten digits. Chains reach one partition by different sums, and ranks would take the last bits of
    /// its log posterior for a disagreement.
    /// </summary>
    private static double[][] WithoutRounding(double[][] chains)
    {
        double[] values = [.. chains.SelectMany(chain => chain)];
        int[] places = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, places);
        var merged = new double[values.Length];
        var standing = values[0];
        for (var rank = 0; rank < values.Length; rank++)
        {
            standing = values[rank] - standing <= 1e-10 * Math.Abs(standing) ? standing : values[rank];
            merged[places[rank]] = standing;
        }

        return [.. merged.Chunk(chains[0].Length)];
    }

    /// <summary>The halves of each chain; the middle draw of an odd number is left out.</summary>
    private static double[][] Split(double[][] chains, Converter<double, double> map) =>
        [.. chains.SelectMany(chain => new[] { chain[..(chain.Length / 2)], chain[^(chain.Length / 2)..] })
            .Select(half => Array.ConvertAll(half, map))];

    private static double[][] RankNormalize(double[][] chains)
    {
        var ranks = chains.SelectMany(chain => chain).Ranks(RankDefinition.Average);
        return [.. ranks.Select(rank => Normal.InvCDF(0, 1, (rank - 0.375) / (ranks.Length + 0.25))).Chunk(chains[0].Length)];
    }

    private static bool IsFlat(double[][] chains) => chains.All(chain => chain.All(value => value == chains[0][0]));

    private static double? PlainRHat(double[][] chains)
    {
        var n = chains[0].Length;
        var within = chains.Average(chain => IsFlat([chain]) ? 0 : chain.Variance());
        return IsFlat(chains) ? null : Math.Sqrt(((n * chains.Select(chain => chain.Mean()).Variance() / within) + n - 1) / n);
    }

    /// <summary>
    /// Sums autocorrelations in pairs while the pairs stay positive, and makes them fall (Geyer's initial monotone sequence).
    /// </summary>
    private static double? Ess(double[][] chains)
    {
        if (IsFlat(chains))
        {
            return null;
        }

        var n = chains[0].Length;
        var means = Array.ConvertAll(chains, chain => chain.Mean());
        double[][] centered = [.. chains.Zip(means, (chain, mean) => Array.ConvertAll(chain, value => value - mean))];
        var within = Autocovariance(0) * n / (n - 1);
        var pooled = Autocovariance(0) + means.Variance();
        var sum = 0.0;
        var ceiling = double.PositiveInfinity;
        var even = 1.0;
        var odd = Autocorrelation(1);
        for (var lag = 0; lag < n - 5 && even + odd > 0;)
        {
            sum += ceiling = Math.Min(ceiling, even + odd);
            lag += 2;
            even = Autocorrelation(lag);
            odd = Autocorrelation(lag + 1);
        }

        var draws = (double)n * chains.Length;
        return draws / Math.Max((2 * sum) - 1 + (even > 0 || even + odd >= 0 ? even : 0), 1 / Math.Log10(draws));

        double Autocovariance(int lag) =>
            centered.Average(chain => TensorPrimitives.Dot<double>(chain.AsSpan(lag), chain.AsSpan(0, n - lag)) / n);

        double Autocorrelation(int lag) => 1 - ((within - Autocovariance(lag)) / pooled);
    }
}
