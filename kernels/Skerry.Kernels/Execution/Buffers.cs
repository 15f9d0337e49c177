namespace Skerry.Kernels;

/// <summary>A group's shared memory, and the buffers of its launch in the order in which they were given.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Buffers<TMemory>(
    TMemory shared, TMemory first, TMemory second, TMemory third, TMemory fourth, TMemory fifth, TMemory sixth, TMemory seventh,
    TMemory eighth)
    where TMemory : struct, IMemory<TMemory>
{
    public readonly TMemory Shared = shared;
    public readonly TMemory First = first;
    public readonly TMemory Second = second;
    public readonly TMemory Third = third;
    public readonly TMemory Fourth = fourth;
    public readonly TMemory Fifth = fifth;
    public readonly TMemory Sixth = sixth;
    public readonly TMemory Seventh = seventh;
    public readonly TMemory Eighth = eighth;
}
