using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>The chosen candidate with its chains as sampled, and the evidence for each candidate if there were several.</summary>
internal sealed record Sampled<TSampler>(TSampler Sampler, IReadOnlyList<Chain> Chains, IReadOnlyList<Evidence> Evidence);

/// <summary>Runs a model's candidates, as many at once as the memory allows, and then holds the draws of the best only.</summary>
internal static class SamplingHost
{
    /// <summary>
    /// The bytes of states and draws that candidates running together may take. A few ladders fill the CPU; a device wants all there are.
    /// </summary>
    private const double CpuRoom = 48e6, DeviceRoom = 2e9;

    public static Sampled<TSampler> Run<TSampler>(FitContext context, params IReadOnlyList<TSampler> candidates)
        where TSampler : Sampler
    {
        var total = candidates.Sum(candidate => candidate.Workload.Operations);
        var backend = context.Machine.For(WorkOf(context, candidates));

        var evidence = new Evidence[candidates.Count > 1 ? candidates.Count : 0];
        var done = 0.0;
        var best = (Candidate: -1, Chains: Array.Empty<Chain>());
        foreach (var batch in Batches(context, backend, candidates))
        {
            context.Report("sampling", done / total);
            var samplers = batch.ConvertAll(c => candidates[c]);
            var cost = samplers.Sum(sampler => sampler.Workload.Operations);
            var chains = Sample(context, backend, samplers, fraction => context.ReportOnly("sampling", (done + (fraction * cost)) / total));
            done += cost;
            foreach (var (c, own) in batch.Zip(chains))
            {
                if (candidates.Count > 1)
                {
                    context.Cancellation.ThrowIfCancellationRequested();
                    evidence[c] = candidates[c].Weigh(own);
                }

                if (best.Candidate < 0 || IsBetter(evidence, c, best.Candidate))
                {
                    best = (c, own);
                }
            }
        }

        context.Chains?.Choose(candidates[best.Candidate].Name);
        return new Sampled<TSampler>(candidates[best.Candidate], best.Chains, evidence);
    }

    /// <summary>All sweeps of all candidates. A sweep is a few launches, and a device must hold the chains of one candidate.</summary>
    private static Workload WorkOf(FitContext context, IReadOnlyList<Sampler> candidates)
    {
        const int LaunchesOfSweep = 4;
        var options = (SamplerOptions)context.Options;
        var replicas = (double)options.ChainNumbers.Count * options.Temperatures!.Value;
        var sweeps = (double)options.BurnIn!.Value + options.Sweeps!.Value;
        var sweep = candidates.Select(candidate => candidate.Workload).ToList();
        return new Workload(sweep.Sum(each => each.Operations) * replicas * sweeps, sweep.Sum(each => each.Parallelism) * replicas)
        {
            SingleShare = sweep[0].SingleShare,
            Launches = LaunchesOfSweep * sweeps,
            BytesMoved = candidates.Sum(candidate => CandidateChains.DrawBytes(context, candidate)),
            BytesHeld = sizeof(double) * replicas * candidates.Max(candidate => candidate.Program(context.Machine.Cpu).Sweep.StateLength),
        };
    }

    /// <summary>A tie goes to the earlier, whichever ran first.</summary>
    private static bool IsBetter(Evidence[] evidence, int candidate, int other) =>
        evidence[candidate].LogMarginal > evidence[other].LogMarginal
        || (evidence[candidate].LogMarginal == evidence[other].LogMarginal && candidate < other);

    private static Chain[][] Sample(FitContext context, Backend backend, IEnumerable<Sampler> samplers, Action<double> report)
    {
        using var runner = new ChainRunner(context, backend, samplers, report);
        return runner.Run();
    }

    /// <summary>The candidates that share launches, by their places in the list.</summary>
    private static List<List<int>> Batches(FitContext context, Backend backend, IReadOnlyList<Sampler> candidates)
    {
        var options = (SamplerOptions)context.Options;
        var chains = options.ChainNumbers.Count;
        var room = backend is CpuBackend cpu
            ? CpuRoom * Math.Max(cpu.Pool.Threads / chains, 1)
            : Math.Min(DeviceRoom, backend.FreeMemory / 2.0);
        var programs = candidates.Select(candidate => candidate.Program(backend)).ToList();
        var bytes = new double[candidates.Count];
        var batches = new List<List<int>>();
        for (var c = 0; c < candidates.Count; c++)
        {
            var states = 16.0 * chains * options.Temperatures!.Value * programs[c].Sweep.StateLength;
            bytes[c] = states + (1.2 * CandidateChains.DrawBytes(context, candidates[c]));
            MemoryBudget.Require(
                bytes[c], $"Sampling {Text.Count(chains, "chain")}", "Use a larger --thin, or fewer --chains or --temperatures.");

            var batch = batches.FindLast(other =>
                programs[other[0]].Joins(programs[c]) && candidates[other[0]].Table == candidates[c].Table);
            if (batch is not null && batch.Sum(other => bytes[other]) + bytes[c] <= room)
            {
                batch.Add(c);
            }
            else
            {
                batches.Add([c]);
            }
        }

        return batches;
    }
}
