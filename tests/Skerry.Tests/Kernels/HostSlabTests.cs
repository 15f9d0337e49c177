using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

public class HostSlabTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    [InlineData(1 << 18)]
    [InlineData(1_000_003)]
    public unsafe void Small_and_large_buffers_start_aligned_and_zero_and_are_freed_once(int length)
    {
        for (var round = 0; round < 2; round++)
        {
            using var slab = new HostSlab(length);
            fixed (double* start = &slab.Memory[0])
            {
                Assert.Equal(0, (long)start % 64);
            }

            slab.Write(length - 1, [7]);
            Assert.Equal(length - 1, slab.ToArray().AsSpan().IndexOfAnyExcept(0));
            slab.Write(0, [7]);
            slab.Dispose();
            Assert.Throws<ObjectDisposedException>(slab.ToArray);
        }
    }
}
