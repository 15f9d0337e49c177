namespace Skerry.Ptx;

/// <summary>Runs the launches of one program: group after group, and within a group each warp in turn up to the next barrier.</summary>
internal sealed class Interpreter(PtxProgram program, Clock clock)
{
    /// <summary>What shared memory holds before it is set: NaN as a double or as two floats, and far out of bounds as an index.</summary>
    private static readonly double Unset = BitConverter.Int64BitsToDouble(0x7FFF_BEEF_7FFF_BEEF);

    private readonly List<Warp> warps = [];

    /// <exception cref="KernelFault">The kernel did what is undefined on a GPU.</exception>
    public Counts Launch(byte[] arguments, Region[] buffers, int groups, int groupSize, int sharedLength)
    {
        var warpCount = (groupSize + Warp.Size - 1) / Warp.Size;
        while (warps.Count < warpCount)
        {
            warps.Add(new Warp(program, warps.Count));
        }

        var counts = new Counts { Launches = 1, MostGroups = groups, MostThreads = (long)groups * groupSize };
        var visits = new Visits(program.Blocks.Count);
        var shared = new Region(sharedLength);
        var memory = new AddressSpace(arguments, buffers, shared, program.LocalBytes, groupSize, clock, counts);
        var team = warps[..warpCount];
        clock.StartLaunch();
        for (var group = groups - 1; group >= 0; group--)
        {
            clock.StartGroup();
            Array.Fill(shared.Values, Unset);
            team.ForEach(warp => warp.Join(group, groupSize, sharedLength * sizeof(double)));
            try
            {
                RunGroup(team, memory, visits, counts);
            }
            catch (KernelFault fault)
            {
                throw new KernelFault($"in group {group} of {groups}, of {groupSize} threads, {fault.Message}");
            }
        }

        program.Blocks.ForEach(block => counts.Add(block, visits.ByWarps[block.Index], visits.ByThreads[block.Index]));
        return counts;
    }

    private void RunGroup(List<Warp> team, AddressSpace memory, Visits visits, Counts counts)
    {
        var path = 0L;
        var barriers = -1L;
        for (var start = program.Kernel.Entry; start != Block.End; barriers++)
        {
            Block? reached = null;
            var longest = 0L;
            foreach (var warp in team)
            {
                var (stop, length) = warp.Advance(start, memory, visits);
                reached ??= stop;
                longest = stop == reached ? Math.Max(longest, length) : throw new KernelFault("the warps wait at different barriers");
            }

            start = reached!;
            path += longest;
            clock.PassBarrier();
        }

        counts.CriticalPath = Math.Max(counts.CriticalPath, path);
        counts.Barriers = Math.Max(counts.Barriers, barriers);
    }
}
