namespace Skerry.Kernels.Tables;

/// <summary>Reads one kind of storage, so that every other table kernel is written once for dense and sparse tables.</summary>
internal interface ILineReader
{
    /// <summary>
    /// Puts <paramref name="count"/> transformed cells of a line, from slot <paramref name="first"/>, into shared memory at word
    /// <paramref name="tile"/>, and fills the rest of the last widest lane with NaN. A barrier must follow before they are read.
    /// </summary>
    static abstract void Read<T, TGroup, TMemory>(
        in LineView view, int line, int first, int count, int tile, TGroup group, in Buffers<TMemory> buffers)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>;

    /// <summary>The moments of this worker's share of the same cells. It may use a tile after the reserved words.</summary>
    static abstract RunningMoments<T> Describe<T, TGroup, TMemory>(
        in LineView view, int line, int first, int count, TGroup group, in Buffers<TMemory> buffers)
        where T : struct, ISingleLane<T>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>;
}
