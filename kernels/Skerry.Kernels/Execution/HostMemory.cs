using System.Runtime.Intrinsics.X86;

namespace Skerry.Kernels;

/// <summary>A window on memory that does not move.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct HostMemory(double* start) : IMemory<HostMemory>
{
    public ref double this[int index]
    {
        [MethodImpl(Inline)]
        get => ref start[index];
    }

    [MethodImpl(Inline)]
    public HostMemory From(int offset) => new(start + offset);

    [MethodImpl(Inline)]
    public ref float Single(int index) => ref ((float*)start)[index];

    [MethodImpl(Inline)]
    public ref int Integer(int index) => ref ((int*)start)[index];

    [MethodImpl(Inline)]
    public HostMemory FromWords(int offset) => new((double*)((int*)start + offset));

    [MethodImpl(Inline)]
    public TValue Read<TValue>(int index)
        where TValue : unmanaged => *(TValue*)(start + index);

    /// <summary>A job has one worker here.</summary>
    [MethodImpl(Inline)]
    public void AddAtomically(int index, int amount) => Integer(index) += amount;

    [MethodImpl(Inline)]
    public void Prefetch(int index)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(start + index);
        }
    }
}
