using System.Diagnostics;
using Skerry.Fitting;
using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>
/// The one loop that owns burn-in, stopping, progress, checkpoints and interruption, for candidates of any sampler that share launches.
/// </summary>
internal sealed class ChainRunner : IDisposable
{
    /// <summary>Short enough for a prompt interruption and a display driver's watchdog; long enough to hide the cost of a launch.</summary>
    private const double LaunchSeconds = 0.1;

    private readonly FitContext context;
    private readonly Backend backend;
    private readonly CandidateChains[] candidates;
    private readonly SamplerOptions options;
    private readonly Action<double> report;
    private readonly int burnIn;
    private readonly Stopwatch sinceCheckpoint = new();

    private TimeSpan checkpointInterval;
    private (ChainBank Bank, int FirstChain, int Chains)? open;
    private double[] drawBuffer = [];
    private long sweepsPerLaunch = 1;
    private double reported;

    /// <param name="context">The fit, whose options have their defaults filled in.</param>
    /// <param name="backend">Where the sweeps run.</param>
    /// <param name="samplers">The candidates.</param>
    /// <param name="report">Told what fraction of the most sweeps that may be needed is done.</param>
    public ChainRunner(FitContext context, Backend backend, IEnumerable<Sampler> samplers, Action<double> report)
    {
        this.context = context;
        this.backend = backend;
        this.report = report;
        options = (SamplerOptions)context.Options;
        candidates = [.. samplers.Select(sampler => new CandidateChains(context, sampler))];
        burnIn = options.BurnIn!.Value;
        checkpointInterval = options.CheckpointInterval ?? TimeSpan.FromSeconds(10);
    }

    /// <returns>Each candidate's chains.</returns>
    public Chain[][] Run()
    {
        var furthest = candidates.Max(candidate => candidate.Chains.Max(chain => chain.Sweeps)) - burnIn;
        Require.That(furthest <= options.Sweeps, $"--sweeps counts all sweeps after burn-in, so it cannot be below this run's {furthest}.");

        var unfinished = Enumerable.Range(0, candidates.Length).ToList();
        foreach (var length in StoppingRule.Lengths(options))
        {
            // A chain that was stored further on has failed the rule at this length already.
            var due = unfinished.FindAll(c => candidates[c].Chains.All(chain => chain.Sweeps <= burnIn + length));
            due.ForEach(c => candidates[c].ThinFor(length));
            foreach (var cohort in Cohorts(due, burnIn + length))
            {
                Advance(cohort, burnIn + length);
            }

            foreach (var c in due.FindAll(c => length == options.Sweeps || IsPrecise(candidates[c])))
            {
                candidates[c].Store();
                unfinished.Remove(c);
            }
        }

        report(1);
        return Array.ConvertAll(candidates, candidate => candidate.Chains);
    }

    public void Dispose() => open?.Bank.Dispose();

    private bool IsPrecise(CandidateChains candidate) =>
        StoppingRule.LargestError(candidate.Sampler.Schema, candidate.Chains) <= options.Precision;

    /// <summary>After a kill between two checkpoints, or when runs are combined, chains stand at different sweeps.</summary>
    private List<Cohort> Cohorts(List<int> due, int end)
    {
        var cohorts = new List<Cohort>();
        foreach (var c in due)
        {
            var chains = candidates[c].Chains;
            for (int first = 0, next; first < chains.Length; first = next)
            {
                next = first + 1;
                while (next < chains.Length && chains[next].Sweeps == chains[first].Sweeps
                    && chains[next].Number == chains[next - 1].Number + 1)
                {
                    next++;
                }

                var own = new Cohort(first, next - first, chains[first].Sweeps, [c]);
                if (cohorts.Find(other => other with { Candidates = own.Candidates } == own) is { } alike)
                {
                    alike.Candidates.Add(c);
                }
                else if (own.Sweeps < end)
                {
                    cohorts.Add(own);
                }
            }
        }

        return cohorts;
    }

    private void Advance(Cohort cohort, int end)
    {
        var bank = Load(cohort);
        var running = cohort.Candidates.Select(c => (Candidate: c, candidates[c].Chains[0].Thin)).ToArray();
        var leastThin = running.Min(entry => entry.Thin);
        var members = cohort.Members;
        var draws = Array.ConvertAll(members, member => ChainOf(cohort, member).Draws.ToList());
        sinceCheckpoint.Start();
        for (var sweeps = cohort.Sweeps; sweeps < end;)
        {
            var limit = Math.Max(burnIn - sweeps, 0) + ((long)bank.MostDraws * leastThin);
            var range = new SweepRange(sweeps, (int)Math.Min(Math.Min(sweepsPerLaunch, limit), end - sweeps), burnIn, leastThin);
            var started = Stopwatch.GetTimestamp();
            bank.Advance(range, running);
            for (var r = 0; r < running.Length; r++)
            {
                var own = new ArraySegment<List<Draw>>(draws, r * cohort.Chains, cohort.Chains);
                Record(bank, running[r].Candidate, range with { Thin = running[r].Thin }, own);
            }

            var fitting = range.Count * LaunchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds;
            sweepsPerLaunch = (long)Math.Clamp(fitting, 1, 8.0 * range.Count);
            sweeps += range.Count;

            // Only a cancellation seen before the checkpoint may stop the run, or the sweeps since the last one would be lost.
            var stopping = context.Cancellation.IsCancellationRequested;
            var checkpointing = context.Chains is not null && (stopping || sinceCheckpoint.Elapsed >= checkpointInterval);
            for (var m = 0; m < members.Length && (checkpointing || sweeps == end); m++)
            {
                ref var chain = ref ChainOf(cohort, members[m]);
                chain = chain with { Sweeps = sweeps, State = bank.Save(members[m].Chain, members[m].Candidate), Draws = draws[m] };
            }

            if (checkpointing)
            {
                Checkpoint();
            }

            if (stopping)
            {
                throw new OperationCanceledException(context.Cancellation);
            }

            reported = Math.Max(reported, (double)sweeps / (burnIn + options.Sweeps!.Value));
            report(reported);
        }
    }

    private ref Chain ChainOf(Cohort cohort, (int Candidate, int Chain) member) =>
        ref candidates[member.Candidate].Chains[cohort.FirstChain + member.Chain];

    /// <summary>A bank that holds the cohort's states. The last one is kept if it fits, since it holds the table.</summary>
    private ChainBank Load(Cohort cohort)
    {
        if (open is not { } last || last.FirstChain != cohort.FirstChain || last.Chains != cohort.Chains)
        {
            open?.Bank.Dispose();
            open = null;
            var ensemble = new Ensemble(options.Seed, options.ChainNumbers[cohort.FirstChain], cohort.Chains, options.Temperatures!.Value);
            var samplers = Array.ConvertAll(candidates, candidate => candidate.Sampler);
            var seeds = Array.ConvertAll(candidates, candidate => candidate.Seed);
            open = (new ChainBank(backend, samplers, seeds, ensemble), cohort.FirstChain, cohort.Chains);
        }

        var bank = open.Value.Bank;
        var members = cohort.Members;
        var states = new double[members.Length][];
        context.Machine.Cpu.Pool.For(members.Length, m =>
        {
            if (cohort.Sweeps == 0)
            {
                context.Cancellation.ThrowIfCancellationRequested();
            }

            states[m] = cohort.Sweeps == 0 ? bank.StartingState(members[m].Chain, members[m].Candidate) : ChainOf(cohort, members[m]).State;
        });
        foreach (var (member, state) in members.Zip(states))
        {
            if (state.Length != bank.SavedLengthOf(member.Candidate))
            {
                throw SkerryException.Input(
                    $"The checkpoint of chain {ChainOf(cohort, member).Number} does not belong to this run's settings.");
            }

            bank.Restore(member.Chain, state, member.Candidate);
        }

        return bank;
    }

    private void Record(ChainBank bank, int candidate, SweepRange range, ArraySegment<List<Draw>> chains)
    {
        var raw = bank.ReadDraws(range, ref drawBuffer, candidate);
        var length = bank.SweepOf(candidate).DrawLength;
        var draws = new Draw[raw.Length / length];
        context.Machine.Cpu.Pool.For(draws.Length, d =>
        {
            draws[d] = candidates[candidate].Sampler.Record(raw.Span.Slice(d * length, length));

            // Counted now, while the labels are in the cache.
            draws[d].Sizes();
        });
        for (var c = 0; c < chains.Count; c++)
        {
            chains[c].AddRange(draws.AsSpan(c * range.Draws, range.Draws));
        }
    }

    /// <summary>The next comes no sooner than thirty times what this one took.</summary>
    private void Checkpoint()
    {
        sinceCheckpoint.Restart();
        Array.ForEach(candidates, candidate => candidate.Store());
        checkpointInterval = options.CheckpointInterval ?? TimeSpan.FromSeconds(Math.Max(10, 30 * sinceCheckpoint.Elapsed.TotalSeconds));
        sinceCheckpoint.Restart();
    }

    /// <summary>Chains that can share launches: the same run of consecutive chains of some candidates, all at the same sweep.</summary>
    private sealed record Cohort(int FirstChain, int Chains, int Sweeps, List<int> Candidates)
    {
        /// <summary>Candidate after candidate, with the chains counted from the cohort's first.</summary>
        public (int Candidate, int Chain)[] Members =>
            [.. Candidates.SelectMany(candidate => Enumerable.Range(0, Chains).Select(chain => (candidate, chain)))];
    }
}
