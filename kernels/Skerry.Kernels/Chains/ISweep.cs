namespace Skerry.Kernels;

/// <summary>
/// One transition of a sampler, as steps of a kernel (see <see cref="IKernel"/> for the rules). It must leave
/// prior x exp(beta x energy) invariant for the beta that it is given, which may differ from the last sweep's.
/// </summary>
/// <remarks>
/// A replica's state starts with the two values named in <see cref="Replica"/>, which every sweep sets before it ends. Its first
/// <see cref="DrawLength"/> doubles are copied out as a draw, and its first <see cref="SavedLength"/> go into a checkpoint; neither part's
/// layout may depend on the back end. The rest is scratch, which must carry nothing from one sweep to the next.
/// </remarks>
internal interface ISweep
{
    /// <summary>The size of each replica's team, from <see cref="Backend.TeamSize"/>.</summary>
    int Workers { get; }

    int Steps { get; }

    int DrawLength { get; }

    int SavedLength { get; }

    int StateLength { get; }

    void Run<T, TMemory>(int step, in Replica<TMemory> replica)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>;
}
