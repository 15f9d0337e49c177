namespace Skerry.Kernels;

/// <summary>
/// A hot loop, written once for every back end: independent jobs, each done by a team of workers in a fixed number of steps.
/// A kernel has no barrier of its own. The back end puts one after each step, so a worker may read what another wrote in an
/// earlier step and never what another writes in this one. The struct holds only numbers: sizes, offsets and constants.
/// </summary>
/// <remarks>
/// On the CPU a team is one thread with a wide lane, and jobs are spread over threads. On a device it is <see cref="Workers"/> threads
/// with one double each. A loop from <see cref="Team.First{T}"/> by <see cref="Team.Stride{T}"/> is contiguous on one and
/// coalesced on the other.
/// </remarks>
internal interface IKernel
{
    /// <summary>The size of a team, from <see cref="Backend.TeamSize"/>.</summary>
    int Workers { get; }

    int Steps { get; }

    void Run<T, TMemory>(int job, int step, Team team, TMemory input, TMemory state, TMemory output)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>;
}
