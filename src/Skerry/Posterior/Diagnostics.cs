using System.Text.Json.Nodes;

namespace Skerry;

/// <summary>Whether the chains can be trusted.</summary>
public sealed class Diagnostics
{
    private const double LargestRHat = 1.05;
    private const double SmallestEss = 100;
    private const double LargestGap = 0.1;
    private const string TooFew = "Not converged: there are too few draws to tell. Use more --sweeps.";

    internal Diagnostics(
        IReadOnlyList<TraceDiagnostics> traces, int chains, int drawsPerChain, double chainAgreement, double membershipGap,
        IReadOnlyList<double> swapRates)
    {
        Traces = traces;
        ChainAgreement = chainAgreement;
        MembershipGap = membershipGap;
        SwapRates = swapRates;
        var worst = traces.MaxBy(trace => trace.RHat)!;
        var thinnest = traces.MinBy(trace => trace.BulkEss ?? double.PositiveInfinity)!;
        var figures = Text.Invariant(
            $"R-hat {worst.RHat:0.00} for {worst.Name}, effective sample size {thinnest.BulkEss:0} for {thinnest.Name}");
        var remedy = swapRates.Count == 0 ? "Try --temperatures 8, or more --sweeps." : "Try more --sweeps or --temperatures.";
        (Converged, Verdict) = (worst.RHat, thinnest.BulkEss) switch
        {
            _ when drawsPerChain < TraceDiagnostics.FewestDraws || (long)chains * drawsPerChain < SmallestEss => (false, TooFew),
            _ when membershipGap > LargestGap => (false,
                Text.Invariant($"Not converged: the chains stay in different modes, and disagree on {membershipGap:0%} of the samples, ")
                + $"so the clusters are unstable. {remedy}"),
            (null, _) when traces.All(trace => trace.IsConstant) => (true, "Converged: every draw of every chain is the same."),
            (null, _) => (false, TooFew),
            (double.PositiveInfinity, _) => (false, $"Not converged: each chain is stuck on its own value of {worst.Name}. {remedy}"),
            ( > LargestRHat, _) =>
                (false, $"Not converged: the chains have not mixed ({figures}), so the clusters may be unstable. {remedy}"),
            (_, < SmallestEss) => (false, $"Not converged: there are too few independent draws ({figures}). Use more --sweeps."),
            _ => (true, Text.Invariant(
                $"Converged: the chains agree (R-hat at most {worst.RHat:0.00}, effective sample size at least {thinnest.BulkEss:0}).")),
        };
    }

    /// <summary>
    /// Whether there are at least 100 draws, every R-hat is at most 1.05, every bulk effective sample size at least 100, and
    /// <see cref="MembershipGap"/> at most 0.1.
    /// </summary>
    public bool Converged { get; }

    /// <summary>The same in plain words, with what to try.</summary>
    public string Verdict { get; }

    /// <summary>R-hat and effective sample sizes of the label-free quantities.</summary>
    public IReadOnlyList<TraceDiagnostics> Traces { get; }

    /// <summary>The lowest adjusted Rand index between two chains' own partitions.</summary>
    public double ChainAgreement { get; }

    /// <summary>The largest distance between two chains' membership probabilities: total variation, averaged over samples.</summary>
    public double MembershipGap { get; }

    /// <summary>How often each rung swapped with the next hotter one after burn-in, averaged over chains.</summary>
    public IReadOnlyList<double> SwapRates { get; }

    internal JsonObject ToJson() => new()
    {
        ["converged"] = Converged,
        ["verdict"] = Verdict,
        ["chain_agreement"] = ChainAgreement,
        ["membership_gap"] = MembershipGap,
        ["swap_rates"] = Json.Array(SwapRates),
        ["traces"] = new JsonArray([.. Traces.Select(trace => new JsonObject
        {
            ["name"] = trace.Name,
            ["constant"] = trace.IsConstant,
            ["rhat"] = Json.Number(trace.RHat),
            ["ess_bulk"] = Json.Number(trace.BulkEss),
            ["ess_tail"] = Json.Number(trace.TailEss),
        })]),
    };
}
