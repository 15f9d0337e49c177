using System.Runtime.InteropServices;

namespace Skerry.Kernels;

/// <summary>What stands for shared memory on the CPU: a block for each thread, which stays in that core's cache from job to job.</summary>
internal static class ThreadScratch
{
    private const int CacheLine = 64;

    [ThreadStatic]
    private static double[]? block;

    public static unsafe HostMemory Take(int length)
    {
        var needed = length + (2 * CacheLine / sizeof(double));
        if (block is null || block.Length < needed)
        {
            block = GC.AllocateArray<double>(needed, pinned: true);
        }

        var address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(block));
        return new HostMemory((double*)((address + CacheLine - 1) & ~(nuint)(CacheLine - 1)));
    }
}
