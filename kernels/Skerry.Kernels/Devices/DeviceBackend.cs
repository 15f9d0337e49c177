using System.Diagnostics;
using ILGPU;
using ILGPU.Algorithms;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace Skerry.Kernels;

/// <summary>A CUDA or OpenCL device, through ILGPU. Whatever its driver refuses becomes a <see cref="DeviceException"/>.</summary>
internal sealed class DeviceBackend(Context context, Accelerator accelerator, string name) : Backend
{
    /// <summary>The largest group that can give each thread all the registers that a sampler's sweep wants.</summary>
    public const int LargestGroup = 256;

    /// <summary>A display driver resets a GPU after about two seconds in one launch.</summary>
    private const double BatchSeconds = 0.1;

    /// <summary>ILGPU counts a launch's threads in 32 bits.</summary>
    private const int MostThreads = 1 << 30;

    private readonly Dictionary<Type, object> loaded = [];
    private long allocated;

    private delegate void Launcher<TKernel>(
        AcceleratorStream stream,
        KernelConfig config,
        TKernel kernel,
        Schedule schedule,
        ArrayView<double> input,
        ArrayView<double> state,
        ArrayView<double> output);

    private delegate void GroupLauncher<TKernel>(
        AcceleratorStream stream,
        KernelConfig config,
        TKernel kernel,
        int firstJob,
        ArrayView<double> first,
        ArrayView<double> second,
        ArrayView<double> third,
        ArrayView<double> fourth,
        ArrayView<double> fifth,
        ArrayView<double> sixth,
        ArrayView<double> seventh,
        ArrayView<double> eighth);

    public override long FreeMemory => Math.Min(Limits.Memory - allocated, Limits.LargestBuffer);

    public override string Name => name;

    /// <summary>Tests lower these, to meet a small device's limits on a small job.</summary>
    public DeviceLimits Limits { get; set; } = DeviceLimits.Of(accelerator);

    public override int TeamSize(int useful) => Math.Max(useful, 1);

    public override int GroupSize(int useful) => Math.Min(base.GroupSize(useful), 1 << int.Log2(Limits.GroupSize));

    public override Slab Allocate(long length)
    {
        var bytes = (long)CheckedLength(length) * sizeof(double);
        if (allocated + bytes > Limits.Memory)
        {
            throw Refusal($"has {Limits.Memory / 1e6:N0} MB of memory, and the job needs {(allocated + bytes) / 1e6:N0} MB or more");
        }

        if (bytes > Limits.LargestBuffer)
        {
            throw Refusal($"allows {Limits.LargestBuffer / 1e6:N0} MB in one buffer, and the job needs {bytes / 1e6:N0} MB");
        }

        try
        {
            var buffer = accelerator.Allocate1D<double>(Math.Max(length, 1));
            buffer.MemSetToZero();
            allocated += bytes;
            return new DeviceSlab(this, buffer, (int)length);
        }
        catch (AcceleratorException failure)
        {
            throw Refusal($"could not allocate {bytes / 1e6:N0} MB", failure);
        }
    }

    /// <summary>Jobs that more than fill the device go in timed batches, so that no launch is long however many there are.</summary>
    public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
    {
        if (jobs == 0)
        {
            return;
        }

        var (launch, kernelGroup) = Load<Launcher<TKernel>>(typeof(TKernel), DeviceEntry.ArgumentBytes<TKernel>());
        var (stream, groupLimit) = (accelerator.DefaultStream, Math.Min(kernelGroup, Limits.GroupSize));
        var threadsPerJob = groupLimit * XMath.DivRoundUp(kernel.Workers, groupLimit);
        var fewest = XMath.DivRoundUp(Limits.BatchThreads, kernel.Workers);
        try
        {
            for (int first = 0, count = Math.Min(jobs, fewest); ;)
            {
                var started = Stopwatch.GetTimestamp();
                foreach (var schedule in Schedule.For(kernel.Workers, kernel.Steps, groupLimit))
                {
                    var config = new KernelConfig(count * schedule.GroupsPerJob, schedule.GroupSize);
                    launch(stream, config, kernel, schedule with { FirstJob = first }, View(input), View(state), View(output));
                }

                first += count;
                if (first == jobs)
                {
                    return;
                }

                stream.Synchronize();
                var fitting = Math.Clamp(count * BatchSeconds / Stopwatch.GetElapsedTime(started).TotalSeconds, fewest, 8.0 * count);
                count = (int)Math.Min(Math.Min(fitting, Math.Max(1, MostThreads / threadsPerJob)), jobs - first);
            }
        }
        catch (AcceleratorException failure)
        {
            throw Refusal($"could not run a kernel", failure);
        }
    }

    public override void Launch<TKernel>(in TKernel kernel, int jobs, params ReadOnlySpan<Slab> buffers)
    {
        if (jobs == 0)
        {
            return;
        }

        var (launch, _) = Load<GroupLauncher<TKernel>>(typeof(TKernel), GroupEntry.ArgumentBytes<TKernel>());
        var views = new ArrayView<double>[MostBuffers];
        for (var b = 0; b < views.Length; b++)
        {
            views[b] = View(buffers[Math.Min(b, buffers.Length - 1)]);
        }

        var shared = SharedMemoryConfig.RequestDynamic<double>(SharedMemoryGroup.ScratchLength + kernel.SharedLength);
        var config = new KernelConfig(jobs, kernel.Workers, shared);
        try
        {
            launch(accelerator.DefaultStream, config, kernel, 0, views[0], views[1], views[2], views[3], views[4], views[5], views[6], views[7]);
        }
        catch (AcceleratorException failure)
        {
            throw Refusal($"could not run a kernel", failure);
        }
    }

    public override void Dispose()
    {
        Release(accelerator);
        context.Dispose();
    }

    private static ArrayView<double> View(Slab slab) => ((DeviceSlab)slab).View;

    private static void Release(ILGPU.Util.DisposeBase resource)
    {
        try
        {
            resource.Dispose();
        }
        catch (AcceleratorException)
        {
            // After one fault a driver refuses everything, and that fault is the one to report.
        }
    }

    private DeviceException Refusal(FormattableString what, Exception? failure = null)
    {
        var cause = failure is null ? "" : $" ({DeviceCatalog.Explain(failure)})";
        return new($"{Name} {FormattableString.Invariant(what)}{cause}. --device cpu avoids it.", failure);
    }

    /// <summary>The kernel's launcher, and the largest group that the driver will run it in.</summary>
    private (TLauncher Launch, int LargestGroup) Load<TLauncher>(Type type, int argumentBytes)
        where TLauncher : Delegate
    {
        if (argumentBytes > Limits.ArgumentBytes)
        {
            throw Refusal($"has room for {Limits.ArgumentBytes} bytes of arguments, not {argumentBytes}");
        }

        if (!loaded.TryGetValue(type, out var entry))
        {
            try
            {
                // CUDA is told the group size and fits its registers to it; an OpenCL compiler chooses, and must be asked.
                var target = ILGPU.Backends.BackendExtensions.GetBackend(accelerator);
                var kernel = accelerator.LoadKernel(KernelCompiler.Compile(type, target, LargestGroup));
                var group = accelerator is CLAccelerator ? accelerator.EstimateGroupSize(kernel, 0, LargestGroup, out _) : LargestGroup;
                loaded.Add(type, entry = (kernel.CreateLauncherDelegate<TLauncher>(), group));
            }
            catch (Exception failure) when (failure is not OutOfMemoryException)
            {
                throw Refusal($"could not compile a kernel", failure);
            }
        }

        return ((TLauncher, int))entry;
    }

    private sealed class DeviceSlab(DeviceBackend owner, MemoryBuffer1D<double, Stride1D.Dense> buffer, int length) : Slab(length)
    {
        public ArrayView<double> View => buffer.IsDisposed ? throw new ObjectDisposedException(nameof(Slab)) : buffer.View.BaseView;

        public override void Write(int offset, ReadOnlySpan<double> source)
        {
            try
            {
                if (!source.IsEmpty)
                {
                    Part(offset, source.Length).CopyFromCPU(source);
                }
            }
            catch (AcceleratorException failure)
            {
                throw owner.Refusal($"failed while taking data", failure);
            }
        }

        public override void Read(int offset, Span<double> destination)
        {
            try
            {
                if (!destination.IsEmpty)
                {
                    Part(offset, destination.Length).CopyToCPU(destination);
                }
            }
            catch (AcceleratorException failure)
            {
                // Launches do not wait, so this is where a fault in one shows.
                throw owner.Refusal($"failed while running a kernel", failure);
            }
        }

        public override void Dispose()
        {
            if (!buffer.IsDisposed)
            {
                owner.allocated -= (long)Length * sizeof(double);
                Release(buffer);
            }
        }

        /// <summary>ILGPU ends the process on a view that is out of range.</summary>
        private ArrayView<double> Part(int offset, int count) =>
            offset >= 0 && count <= Length - offset ? View.SubView(offset, count) : throw new ArgumentOutOfRangeException(nameof(offset));
    }
}
