using System.Runtime.InteropServices;

namespace Skerry.Kernels;

/// <summary>The buffers that chains work on.</summary>
internal readonly record struct LadderBuffers(Slab Data, Slab State, Slab Draws);

/// <summary>Divides sweeps into launches of <see cref="GroupLadderKernel{TSweep}"/>. The division changes no number.</summary>
internal static class GroupLadder
{
    /// <summary>With this many ladders for each thread, an uneven share costs less than waiting for the others at every stage.</summary>
    private const int AmpleLadders = 8;

    /// <summary>Runs a range of sweeps. Each candidate's own thinning takes the place of the range's.</summary>
    public static void Run<TSweep>(
        Backend backend, TSweep[] sweeps, CandidatePlace[] places, LadderShape shape, SweepRange range, LadderBuffers buffers)
        where TSweep : unmanaged, IGroupSweep
    {
        var entryLength = GroupLadderKernel<TSweep>.SweepOffset + Lane.Pad((int)Slab.LengthOf<TSweep>(1));
        var entries = new double[sweeps.Length * entryLength];
        var sharedLength = 0;
        for (var c = 0; c < sweeps.Length; c++)
        {
            var entry = entries.AsSpan(c * entryLength, entryLength);
            MemoryMarshal.Write(MemoryMarshal.AsBytes(entry), places[c]);
            MemoryMarshal.Write(MemoryMarshal.AsBytes(entry[GroupLadderKernel<TSweep>.SweepOffset..]), sweeps[c]);
            sharedLength = Math.Max(sharedLength, sweeps[c].SharedLength);
        }

        using var directory = backend.Upload(entries);
        var passes = Passes(backend, PartsOfStages(sweeps), shape);
        var sweepsTogether = passes.Count == 1 ? range.Count : 1;
        for (var first = range.First; first < range.First + range.Count; first += sweepsTogether)
        {
            foreach (var stages in passes)
            {
                if (IsIdle(sweeps, stages, first))
                {
                    continue;
                }

                var pass = stages with { FirstSweep = first, EndSweep = first + sweepsTogether };
                var kernel = new GroupLadderKernel<TSweep>(shape, pass, range, entryLength, sweeps[0].Workers, sharedLength);
                backend.Launch(kernel, kernel.Jobs, buffers.Data, buffers.State, buffers.Draws, directory);
            }
        }
    }

    /// <summary>The pass that closes a sweep is never idle.</summary>
    private static bool IsIdle<TSweep>(TSweep[] sweeps, LadderPass pass, int sweep)
        where TSweep : unmanaged, IGroupSweep
    {
        var isIdle = pass.EndStage <= sweeps[0].Stages;
        for (var stage = pass.FirstStage; isIdle && stage < pass.EndStage; stage++)
        {
            for (var c = 0; c < sweeps.Length; c++)
            {
                isIdle &= sweeps[c].IsIdle(stage, sweep);
            }
        }

        return isIdle;
    }

    /// <summary>The most parts that any candidate has, stage by stage.</summary>
    private static int[] PartsOfStages<TSweep>(TSweep[] sweeps)
        where TSweep : unmanaged, IGroupSweep
    {
        var parts = new int[sweeps[0].Stages];
        for (var c = 0; c < sweeps.Length; c++)
        {
            for (var stage = 0; stage < parts.Length; stage++)
            {
                parts[stage] = Math.Max(parts[stage], sweeps[c].Parts(stage));
            }
        }

        return parts;
    }

    /// <summary>
    /// The launches of one sweep. Only the end of a launch orders different groups, so a stage of several parts has its own.
    /// </summary>
    private static List<LadderPass> Passes(Backend backend, int[] parts, LadderShape shape)
    {
        var closing = parts.Length;
        if (backend is CpuBackend cpu && !IsWorthSpreading(cpu.Pool.Threads, parts, shape))
        {
            return [new LadderPass(0, closing + 1, RungJobs: 1, PartJobs: 1)];
        }

        var passes = new List<LadderPass>();
        for (var stage = 0; stage <= closing; stage++)
        {
            var rungJobs = stage == closing ? 1 : shape.Rungs;
            var partJobs = stage == closing ? 1 : Math.Max(parts[stage], 1);
            if (passes is [.., { PartJobs: 1 } last] && partJobs == 1 && last.RungJobs == rungJobs)
            {
                passes[^1] = last with { EndStage = stage + 1 };
            }
            else
            {
                passes.Add(new LadderPass(stage, stage + 1, rungJobs, partJobs));
            }
        }

        return passes;
    }

    /// <summary>Threads that can each take whole ladders never wait for each other.</summary>
    private static bool IsWorthSpreading(int threads, int[] parts, LadderShape shape) =>
        shape.Ladders % threads != 0 && shape.Ladders < AmpleLadders * threads && Array.Exists(parts, count => count > 1);
}
