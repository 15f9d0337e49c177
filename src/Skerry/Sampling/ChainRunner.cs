using System.Diagnostics;
using System.Numerics;
using Skerry.Compute;
using Skerry.Fitting;
using Skerry.Kernels;

namespace Skerry.Sampling;

/// <summary>The one loop that owns burn-in, thinning, progress, checkpoints and interruption, for one candidate of any sampler.</summary>
internal sealed class ChainRunner
{
    /// <summary>Short enough for a prompt interruption and a display driver's watchdog; long enough to hide the cost of a launch.</summary>
    private const double LaunchSeconds = 0.1;

    private readonly FitContext context;
    private readonly Sampler sampler;
    private readonly SamplerOptions options;
    private readonly Action<double> report;
    private readonly int burnIn;
    private readonly int end;
    private readonly int rungs;
    private readonly int thin;

    /// <param name="context">The fit, whose options have their defaults filled in.</param>
    /// <param name="sampler">The candidate.</param>
    /// <param name="report">Told what fraction of the sweeps is done.</param>
    public ChainRunner(FitContext context, Sampler sampler, Action<double> report)
    {
        this.context = context;
        this.sampler = sampler;
        this.report = report;
        options = (SamplerOptions)context.Options;
        burnIn = options.BurnIn!.Value;
        end = options.BurnIn.Value + options.Sweeps!.Value;
        rungs = options.Temperatures!.Value;

        // A power of two, so that lengthening a run keeps exactly the draws that a longer run would have.
        thin = options.Thin ?? (int)BitOperations.RoundUpToPowerOf2((ulong)((options.Sweeps.Value + MostDraws - 1) / MostDraws));
    }

    private long DrawBytes => context.Data.SampleCount + (8L * sampler.Schema.Offset(sampler.Components)) + (4L * sampler.ExtraLength);

    /// <summary>From 1,000 draws a chain to 5,000 if they are small, and fewer only to stay within 32 MB.</summary>
    private long MostDraws => Math.Min(Math.Clamp((2 << 20) / DrawBytes, 1000, 5000), Math.Max((32 << 20) / DrawBytes, 128));

    public IReadOnlyList<Chain> Run()
    {
        var numbers = options.ChainNumbers;
        var replicas = (double)numbers.Count * rungs;
        var workload = new Workload(sampler.Workload.Operations * replicas * end, sampler.Workload.Parallelism * replicas);
        var backend = context.Machine.For(workload);
        MemoryBudget.Require(
            (16 * replicas * sampler.Program(backend).Sweep.StateLength) + (1.2 * numbers.Count * ((end - burnIn) / thin) * DrawBytes),
            $"Sampling {Text.Count(numbers.Count, "chain")}", "Use a larger --thin, or fewer --chains or --temperatures.");

        // After a kill between two checkpoints, or when runs are combined, chains stand at different sweeps.
        var groups = new List<List<Chain>>();
        foreach (var number in numbers)
        {
            var chain = context.Chains?.Load(sampler.Name, number)?.ThinnedTo(thin) ?? new Chain(number, rungs, 0, thin, [], []);
            if (groups is not [.., [.., var last]] || last.Sweeps != chain.Sweeps || last.Number + 1 != number)
            {
                groups.Add([]);
            }

            groups[^1].Add(chain);
        }

        return [.. groups.SelectMany((group, g) => Finish(backend, group, fraction => report((g + fraction) / groups.Count)))];
    }

    private List<Chain> Finish(Backend backend, List<Chain> chains, Action<double> advanced)
    {
        if (chains[0].Sweeps == end)
        {
            return chains;
        }

        using var bank = new ChainBank(backend, sampler, new Ensemble(CandidateSeed(), chains[0].Number, chains.Count, rungs));
        var starts = new double[chains.Count][];
        context.Machine.Cpu.Pool.For(chains.Count, c => starts[c] = chains[c].Sweeps == 0 ? bank.StartingState(c) : chains[c].State);
        foreach (var (c, start) in starts.Index())
        {
            bank.Restore(c, start.Length == bank.SavedLength && chains[c].Sweeps < end ? start
                : throw SkerryException.Input($"The checkpoint of chain {chains[c].Number} does not belong to this run's settings."));
        }

        var draws = chains.ConvertAll(chain => chain.Draws.ToList());
        var sweeps = chains[0].Sweeps;
        var count = 1L;
        var buffer = Array.Empty<double>();
        var sinceCheckpoint = Stopwatch.StartNew();
        var interval = options.CheckpointInterval ?? TimeSpan.FromSeconds(10);
        while (true)
        {
            var limit = Math.Min(Math.Max(burnIn - sweeps, 0) + ((long)bank.MostDraws * thin), bank.MostSweeps);
            var range = new SweepRange(sweeps, (int)Math.Min(Math.Min(count, limit), end - sweeps), burnIn, thin);
            var started = Stopwatch.GetTimestamp();
            bank.Advance(range);
            Record(bank.ReadDraws(range, ref buffer), draws, bank.Sweep.DrawLength);
            count = (long)Math.Clamp(range.Count * LaunchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds, 1, 8.0 * range.Count);
            sweeps += range.Count;
            var stopping = context.Cancellation.IsCancellationRequested;
            if (sweeps == end || (context.Chains is not null && (stopping || sinceCheckpoint.Elapsed >= interval)))
            {
                sinceCheckpoint.Restart();
                var saved = chains.Select((chain, c) => chain with { Sweeps = sweeps, State = bank.Save(c), Draws = draws[c] }).ToList();
                saved.ForEach(chain => context.Chains?.Save(sampler.Name, chain));
                if (sweeps == end)
                {
                    advanced(1);
                    return saved;
                }

                interval = options.CheckpointInterval ?? TimeSpan.FromSeconds(Math.Max(10, 30 * sinceCheckpoint.Elapsed.TotalSeconds));
                sinceCheckpoint.Restart();
            }

            // Only a cancellation seen before the checkpoint may stop the run, or the sweeps since the last one would be lost.
            if (stopping)
            {
                throw new OperationCanceledException(context.Cancellation);
            }

            advanced((double)sweeps / end);
        }
    }

    private void Record(Memory<double> raw, List<List<Draw>> draws, int drawLength)
    {
        var each = raw.Length / draws.Count;
        context.Machine.Cpu.Pool.For(each == 0 ? 0 : draws.Count, c =>
        {
            for (var at = c * each; at < (c + 1) * each; at += drawLength)
            {
                draws[c].Add(sampler.Record(raw.Span.Slice(at, drawLength)));
            }
        });
    }

    /// <summary>
    /// The seed mixed with the candidate's name by FNV-1a, so that a candidate draws the same numbers alone or in a range.
    /// </summary>
    private long CandidateSeed() => sampler.Name.Aggregate(options.Seed, (hash, letter) => unchecked((hash ^ letter) * 0x100_0000_01B3));
}
