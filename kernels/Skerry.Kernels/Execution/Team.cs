namespace Skerry.Kernels;

/// <summary>One worker's place among those that share a job.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Team(int rank, int size)
{
    public readonly int Rank = rank;
    public readonly int Size = size;

    /// <summary>The worker that does the serial parts.</summary>
    public bool IsLeader
    {
        [MethodImpl(Inline)]
        get => Rank == 0;
    }

    /// <summary>The first element of this worker's first lane.</summary>
    [MethodImpl(Inline)]
    public int First<T>()
        where T : struct, ILane<T> => Rank * Lane.Width<T>();

    /// <summary>The distance to this worker's next lane.</summary>
    [MethodImpl(Inline)]
    public int Stride<T>()
        where T : struct, ILane<T> => Size * Lane.Width<T>();
}
