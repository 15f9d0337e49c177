using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

public enum Fault
{
    None,

    /// <summary>A thread reads shared memory that its neighbour writes, with no barrier between.</summary>
    SharedRace,

    /// <summary>Two jobs write one place in a buffer.</summary>
    RaceOfJobs,

    /// <summary>Threads add to one count without an atomic operation.</summary>
    PlainCount,

    /// <summary>The last thread writes past the end of the buffer.</summary>
    Overrun,

    /// <summary>The last thread writes past the end of shared memory.</summary>
    SharedOverrun,

    /// <summary>Some threads skip a barrier.</summary>
    PartialBarrier,

    /// <summary>Some threads skip a sum.</summary>
    PartialSum,

    /// <summary>Threads read shared memory that nobody set.</summary>
    UnsetRead,
}

/// <summary>
/// The negative control: each thread copies its neighbour's rank, with one of the faults that the device tests must catch.
/// </summary>
internal readonly record struct FaultyKernel(Fault Fault) : IGroupKernel
{
    public const int Threads = 64;

    private const int Jobs = 2;

    public int Workers => Threads;

    public int SharedLength => Threads;

    public double[] RunOn(Backend backend)
    {
        using var ranks = backend.Allocate(Jobs * Threads);
        using var counts = backend.AllocateWords(Jobs);
        backend.Launch(this, Jobs, ranks, counts);
        return ranks.ToArray();
    }

    public void Run<TDouble, TSingle, TGroup, TMemory>(int job, TGroup group, Buffers<TMemory> buffers)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        var rank = group.Rank;
        if (Fault != Fault.UnsetRead)
        {
            buffers.Shared[Fault == Fault.SharedOverrun ? rank + 1 : rank] = rank;
        }

        if (Fault != Fault.SharedRace && (Fault != Fault.PartialBarrier || rank < 40))
        {
            group.Barrier();
        }

        var value = buffers.Shared[Fault == Fault.PartialBarrier ? rank : rank ^ 1];
        if (Fault == Fault.PartialSum && rank < 5)
        {
            value = group.SumWithin(value, 2);
        }

        if (Fault == Fault.PlainCount)
        {
            buffers.Second.Integer(job) += 1;
        }
        else
        {
            buffers.Second.AddAtomically(job, 1);
        }

        var start = Fault == Fault.RaceOfJobs ? job : job * Threads;
        buffers.First[start + (Fault == Fault.Overrun ? rank + 1 : rank)] = value;
    }
}
