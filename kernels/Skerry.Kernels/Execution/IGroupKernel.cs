namespace Skerry.Kernels;

/// <summary>
/// A hot loop whose workers cooperate: independent jobs, each done by one thread group that has shared memory, barriers and
/// collective operations. The struct holds only numbers: sizes, offsets and constants.
/// </summary>
/// <remarks>
/// On the CPU a group is one thread with wide lanes, so the collective operations return their argument and shared memory is that
/// thread's scratch space. On a device it is <see cref="Workers"/> threads with one number each.
/// </remarks>
internal interface IGroupKernel
{
    /// <summary>The size of a group, from <see cref="Backend.GroupSize"/>.</summary>
    int Workers { get; }

    /// <summary>The doubles of shared memory that a job needs, at most <see cref="Backend.SharedLimit"/>. They start unset.</summary>
    int SharedLength { get; }

    void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>;
}
