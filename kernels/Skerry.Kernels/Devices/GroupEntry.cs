using ILGPU;

namespace Skerry.Kernels;

/// <summary>The entry point that ILGPU compiles for each <see cref="IGroupKernel"/>.</summary>
internal static class GroupEntry
{
    /// <summary>The bytes of the arguments, as OpenCL passes them: each buffer is a pointer, an offset and a length.</summary>
    public static int ArgumentBytes<TKernel>()
        where TKernel : unmanaged, IGroupKernel => Unsafe.SizeOf<(TKernel, int)>() + ((Backend.MostBuffers + 1) * 3 * sizeof(long));

    public static void Run<TKernel>(
        TKernel kernel,
        int firstJob,
        ArrayView<double> first,
        ArrayView<double> second,
        ArrayView<double> third,
        ArrayView<double> fourth,
        ArrayView<double> fifth,
        ArrayView<double> sixth,
        ArrayView<double> seventh,
        ArrayView<double> eighth)
        where TKernel : unmanaged, IGroupKernel
    {
        var shared = SharedMemory.GetDynamic<double>();
        var group = new SharedMemoryGroup(Group.IdxX, Group.DimX, new DeviceMemory(shared, 0));
        var buffers = new Buffers<DeviceMemory>(
            new(shared, SharedMemoryGroup.ScratchLength),
            new(first, 0), new(second, 0), new(third, 0), new(fourth, 0), new(fifth, 0), new(sixth, 0), new(seventh, 0), new(eighth, 0));
        kernel.Run<Scalar, SingleScalar, SharedMemoryGroup, DeviceMemory>(firstJob + Grid.IdxX, group, buffers);
    }
}
