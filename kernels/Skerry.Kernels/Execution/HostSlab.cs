using System.Runtime.InteropServices;

namespace Skerry.Kernels;

/// <summary>
/// A buffer in native memory. Zeroed pages come from the system untouched, so room that a kernel never uses costs little.
/// </summary>
internal sealed unsafe partial class HostSlab : Slab
{
    private const int CacheLine = 64;
    private const int HugePage = 2 << 20;
    private const int ReadWrite = 0x3, PrivateAnonymous = 0x22, AdviseHugePages = 14;

    private readonly double* start;
    private readonly nuint mappedBytes;
    private void* block;

    public HostSlab(int length)
        : base(length)
    {
        var bytes = ((nuint)length * sizeof(double)) + CacheLine;
        if (OperatingSystem.IsLinux() && bytes >= HugePage
            && Map(null, bytes + HugePage, ReadWrite, PrivateAnonymous, -1, 0) is not -1 and var mapped)
        {
            // Touching a large buffer 4 KB at a time can cost as much as the kernel that fills it. The advice may be refused.
            block = (void*)mapped;
            mappedBytes = bytes + HugePage;
            start = Aligned(block, HugePage);
            _ = Advise(start, bytes, AdviseHugePages);
        }
        else
        {
            block = NativeMemory.AllocZeroed(bytes + CacheLine);
            start = Aligned(block, CacheLine);
        }
    }

    public HostMemory Memory => new(block is null ? throw new ObjectDisposedException(nameof(Slab)) : start);

    private Span<double> Span => MemoryMarshal.CreateSpan(ref Memory[0], Length);

    public override void Write(int offset, ReadOnlySpan<double> source) => source.CopyTo(Span[offset..]);

    public override void Read(int offset, Span<double> destination) => Span.Slice(offset, destination.Length).CopyTo(destination);

    public override void Dispose()
    {
        if (mappedBytes == 0)
        {
            NativeMemory.Free(block);
        }
        else if (block is not null)
        {
            _ = Unmap(block, mappedBytes);
        }

        block = null;
    }

    private static double* Aligned(void* address, nuint alignment) => (double*)(((nuint)address + alignment - 1) & ~(alignment - 1));

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(void* address, nuint bytes, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint bytes, int advice);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(void* address, nuint bytes);
}
