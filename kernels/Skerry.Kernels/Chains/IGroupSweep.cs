namespace Skerry.Kernels;

/// <summary>
/// One transition of a sampler, done by thread groups (see <see cref="IGroupKernel"/>). It must leave prior x exp(beta x energy) invariant
/// for the beta that it is given, which may differ from the last sweep's. The struct holds only ints, longs, floats and doubles.
/// </summary>
/// <remarks>
/// A sweep is a series of stages, and a stage is a set of parts, each done by one group. Parts of one stage may run at once or in any
/// order, so none may read what another writes; each sees all that earlier stages wrote. A small sampler has one stage of one part.
/// The number of parts may follow the table and the back end, but never the number of threads.
/// Candidates share a launch if they agree in <see cref="ISweepLayout.Workers"/> and <see cref="Stages"/>.
/// </remarks>
internal interface IGroupSweep : ISweepLayout
{
    /// <summary>The doubles of <see cref="Replica{TMemory}.Shared"/>. They are unset when a part begins.</summary>
    int SharedLength { get; }

    int Stages { get; }

    int Parts(int stage);

    /// <summary>Whether a stage has nothing to do in a sweep, so that the host may spare its launch. It may still be run.</summary>
    bool IsIdle(int stage, int sweep) => false;

    void Run<TDouble, TSingle, TGroup, TMemory>(int stage, int part, TGroup group, in Replica<TMemory> replica)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>;
}
