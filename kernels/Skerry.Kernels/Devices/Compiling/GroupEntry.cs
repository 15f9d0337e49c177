using ILGPU;

namespace Skerry.Kernels;

/// <summary>The entry point that ILGPU compiles for each <see cref="IGroupKernel"/>.</summary>
internal static class GroupEntry
{
    /// <summary>How a thread makes its group.</summary>
    public interface IForm
    {
        void Run<TKernel>(TKernel kernel, int job, SharedShuffles far, Buffers<DeviceMemory> buffers)
            where TKernel : unmanaged, IGroupKernel;
    }

    /// <summary>The bytes of the arguments, as OpenCL passes them: each buffer is a pointer, an offset and a length.</summary>
    public static int ArgumentBytes<TKernel>()
        where TKernel : unmanaged, IGroupKernel => Unsafe.SizeOf<(TKernel, int)>() + ((Backend.MostBuffers + 1) * 3 * sizeof(long));

    public static void Run<TKernel, TForm>(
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
        where TForm : struct, IForm
    {
        var shared = SharedMemory.GetDynamic<double>();
        var buffers = new Buffers<DeviceMemory>(
            new(shared, SharedShuffles.ScratchLength),
            new(first, 0), new(second, 0), new(third, 0), new(fourth, 0), new(fifth, 0), new(sixth, 0), new(seventh, 0), new(eighth, 0));
        default(TForm).Run(kernel, firstJob + Grid.IdxX, new SharedShuffles(Group.IdxX, new DeviceMemory(shared, 0)), buffers);
    }

    public readonly struct WithShuffles : IForm
    {
        public void Run<TKernel>(TKernel kernel, int job, SharedShuffles far, Buffers<DeviceMemory> buffers)
            where TKernel : unmanaged, IGroupKernel
        {
            var group = new DeviceGroup<WarpShuffles>(Group.IdxX, Group.DimX, new WarpShuffles(Warp.WarpSize), far);
            kernel.Run<Scalar, SingleScalar, DeviceGroup<WarpShuffles>, DeviceMemory>(job, group, buffers);
        }
    }

    public readonly struct WithoutShuffles : IForm
    {
        public void Run<TKernel>(TKernel kernel, int job, SharedShuffles far, Buffers<DeviceMemory> buffers)
            where TKernel : unmanaged, IGroupKernel
        {
            var group = new DeviceGroup<SharedShuffles>(Group.IdxX, Group.DimX, far, far);
            kernel.Run<Scalar, SingleScalar, DeviceGroup<SharedShuffles>, DeviceMemory>(job, group, buffers);
        }
    }
}
