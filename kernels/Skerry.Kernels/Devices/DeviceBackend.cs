using ILGPU;
using ILGPU.Runtime;

namespace Skerry.Kernels;

/// <summary>A CUDA or OpenCL device, through ILGPU.</summary>
internal sealed class DeviceBackend(Context context, Accelerator accelerator, string name) : Backend
{
    /// <summary>The largest group that can give each thread all the registers that a sampler's sweep wants.</summary>
    public const int LargestGroup = 256;

    private readonly Dictionary<Type, Delegate> compiled = [];
    private long allocated;

    public override string Name => name;

    private int GroupLimit => Math.Min(LargestGroup, accelerator.MaxNumThreadsPerGroup);

    public override int TeamSize(int useful) => Math.Max(useful, 1);

    public override Slab Allocate(long length)
    {
        var bytes = (long)CheckedLength(length) * sizeof(double);
        if (allocated + bytes > accelerator.MemorySize)
        {
            throw new DeviceException(FormattableString.Invariant(
                $"{Name} has {accelerator.MemorySize / 1e9:0.0} GB of memory, and the job needs more than {(allocated + bytes) / 1e9:0.0} GB."));
        }

        var buffer = accelerator.Allocate1D<double>(Math.Max(length, 1));
        buffer.MemSetToZero();
        allocated += bytes;
        return new DeviceSlab(this, buffer, (int)length);
    }

    public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
    {
        if (jobs == 0)
        {
            return;
        }

        var launch = Compile<TKernel>();
        foreach (var schedule in Schedule.For(kernel.Workers, kernel.Steps, GroupLimit))
        {
            launch(new KernelConfig(jobs * schedule.GroupsPerJob, schedule.GroupSize), kernel, schedule, View(input), View(state), View(output));
        }
    }

    public override void Dispose()
    {
        accelerator.Dispose();
        context.Dispose();
    }

    private static ArrayView<double> View(Slab slab) => ((DeviceSlab)slab).View;

    private Action<KernelConfig, TKernel, Schedule, ArrayView<double>, ArrayView<double>, ArrayView<double>> Compile<TKernel>()
        where TKernel : unmanaged, IKernel
    {
        if (!compiled.TryGetValue(typeof(TKernel), out var launch))
        {
            try
            {
                launch = accelerator.LoadStreamKernel<TKernel, Schedule, ArrayView<double>, ArrayView<double>, ArrayView<double>>(
                    DeviceEntry.Run, new KernelSpecialization(GroupLimit, null));
            }
            catch (Exception failure)
            {
                throw new DeviceException($"{Name} could not compile a kernel: {failure.GetBaseException().Message}", failure);
            }

            compiled.Add(typeof(TKernel), launch);
        }

        return (Action<KernelConfig, TKernel, Schedule, ArrayView<double>, ArrayView<double>, ArrayView<double>>)launch;
    }

    private sealed class DeviceSlab(DeviceBackend owner, MemoryBuffer1D<double, Stride1D.Dense> buffer, int length) : Slab(length)
    {
        public ArrayView<double> View => buffer.View.BaseView;

        public override void Write(int offset, ReadOnlySpan<double> source)
        {
            if (!source.IsEmpty)
            {
                View.SubView(offset, source.Length).CopyFromCPU(source);
            }
        }

        public override void Read(int offset, Span<double> destination)
        {
            if (!destination.IsEmpty)
            {
                View.SubView(offset, destination.Length).CopyToCPU(destination);
            }
        }

        public override void Dispose()
        {
            owner.allocated -= (long)Length * sizeof(double);
            buffer.Dispose();
        }
    }
}
