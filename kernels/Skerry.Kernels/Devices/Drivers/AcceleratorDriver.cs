using ILGPU;
using ILGPU.Runtime;
using ILGPU.Util;

namespace Skerry.Kernels;

/// <summary>What CUDA and OpenCL have in common: ILGPU's accelerator, with its buffers and its one queue of work.</summary>
internal abstract class AcceleratorDriver : IDriver
{
    /// <summary>The doubles of writes that can be under way at once.</summary>
    private const int StagingLength = 2 << 20;

    private readonly Context context = Context.Create(_ => { });

    /// <summary>A write is copied here, where the device can fetch it when the launches before it are done.</summary>
    private readonly double[] staging = GC.AllocateUninitializedArray<double>(StagingLength, pinned: true);

    private readonly PageLockScope<double>? pageLock;
    private int staged;

    protected AcceleratorDriver(ILGPU.Runtime.Device device)
    {
        try
        {
            Accelerator = device.CreateAccelerator(context);
        }
        catch
        {
            context.Dispose();
            throw;
        }

        try
        {
            pageLock = Accelerator.CreatePageLockFromPinned(staging);
        }
        catch (AcceleratorException)
        {
            // Writes from memory that is not locked are as right, but the driver may wait in them.
        }
    }

    public abstract DeviceLimits Limits { get; }

    protected Accelerator Accelerator { get; }

    protected int LargestGroup =>
        Math.Min(DeviceBackend.LargestGroup, Math.Min(Accelerator.MaxNumThreadsPerGroup, Accelerator.MaxGroupSize.X));

    public Slab Allocate(int length)
    {
        var buffer = Accelerator.Allocate1D<double>(Math.Max(length, 1));
        buffer.MemSetToZero();
        return new AcceleratorSlab(this, buffer, length);
    }

    public abstract ILoadedKernel Load(Type kernel);

    public void Dispose()
    {
        try
        {
            Accelerator.DefaultStream.Synchronize();
        }
        catch (AcceleratorException)
        {
            // Nobody is left to want the results.
        }

        ReleaseKernels();
        Release(pageLock);
        Release(Accelerator);
        context.Dispose();
    }

    /// <summary>The driver's own name for a buffer.</summary>
    protected static nint HandleOf(Slab slab) => ((AcceleratorSlab)slab).Buffer.NativePtr;

    protected virtual void ReleaseKernels()
    {
    }

    private static void Release(DisposeBase? resource)
    {
        try
        {
            resource?.Dispose();
        }
        catch (AcceleratorException)
        {
            // After one fault a driver refuses everything, and that fault is the one to report.
        }
    }

    private void Write(ArrayView<double> destination, ReadOnlySpan<double> source)
    {
        if (source.Length > StagingLength - staged)
        {
            // This waits for all earlier work, after which the staging area is free again.
            destination.CopyFromCPU(source);
            staged = 0;
            return;
        }

        source.CopyTo(staging.AsSpan(staged));
        destination.CopyFromCPUUnsafeAsync(ref staging[staged], source.Length);
        staged += source.Length;
    }

    private sealed class AcceleratorSlab(AcceleratorDriver owner, MemoryBuffer1D<double, Stride1D.Dense> buffer, int length) : Slab(length)
    {
        public MemoryBuffer1D<double, Stride1D.Dense> Buffer => buffer;

        public override void Write(int offset, ReadOnlySpan<double> source) =>
            owner.Write(buffer.View.BaseView.SubView(offset, source.Length), source);

        public override void Read(int offset, Span<double> destination)
        {
            buffer.View.BaseView.SubView(offset, destination.Length).CopyToCPU(destination);
            owner.staged = 0;
        }

        public override void Dispose() => Release(buffer);
    }
}
