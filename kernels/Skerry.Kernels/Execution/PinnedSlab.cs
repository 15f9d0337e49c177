using System.Buffers;
using System.Runtime.InteropServices;

namespace Skerry.Kernels;

/// <summary>Part of a caller's array, held still so that the CPU's kernels can read it without a copy.</summary>
internal sealed unsafe class PinnedSlab(MemoryHandle handle, int length) : Slab(length)
{
    public HostMemory Memory => new((double*)handle.Pointer);

    public override void Write(int offset, ReadOnlySpan<double> source) =>
        throw new InvalidOperationException("A borrowed array is only read.");

    public override void Read(int offset, Span<double> destination) =>
        MemoryMarshal.CreateSpan(ref Memory[0], Length).Slice(offset, destination.Length).CopyTo(destination);

    public override void Dispose() => handle.Dispose();
}
