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
    public void Prefetch(int index)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(start + index);
        }
    }
}
