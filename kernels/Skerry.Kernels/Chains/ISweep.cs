namespace Skerry.Kernels;

/// <summary>
/// One transition of a sampler, as steps of a kernel (see <see cref="IKernel"/> for the rules). It must leave
/// prior x exp(beta x energy) invariant for the beta that it is given, which may differ from the last sweep's.
/// </summary>
internal interface ISweep : ISweepLayout
{
    int Steps { get; }

    void Run<T, TMemory>(int step, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>;
}
