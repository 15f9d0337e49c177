using Skerry.Fitting;

namespace Skerry.Sampling;

/// <summary>The chosen candidate with its chains as sampled, and the evidence for each candidate if there were several.</summary>
internal sealed record Sampled<TSampler>(TSampler Sampler, IReadOnlyList<Chain> Chains, IReadOnlyList<Evidence> Evidence);

/// <summary>Runs a model's candidates one after another, and holds the draws of the best so far only.</summary>
internal static class SamplingHost
{
    public static Sampled<TSampler> Run<TSampler>(FitContext context, params IReadOnlyList<TSampler> candidates)
        where TSampler : Sampler
    {
        var evidence = new List<Evidence>();
        var total = candidates.Sum(candidate => candidate.Workload.Operations);
        var done = 0.0;
        var best = default(Sampled<TSampler>);
        var bestLogMarginal = double.NegativeInfinity;
        foreach (var candidate in candidates)
        {
            context.Report("sampling", done / total);
            var cost = candidate.Workload.Operations;
            var chains = new ChainRunner(
                context, candidate, fraction => context.ReportOnly("sampling", (done + (fraction * cost)) / total)).Run();
            done += cost;
            if (candidates.Count > 1)
            {
                evidence.Add(candidate.Weigh(chains));
            }

            if (best is null || evidence[^1].LogMarginal > bestLogMarginal)
            {
                best = new Sampled<TSampler>(candidate, chains, evidence);
                bestLogMarginal = evidence.LastOrDefault()?.LogMarginal ?? 0;
            }
        }

        context.Chains?.Choose(best!.Sampler.Name);
        return best!;
    }
}
