using System.Diagnostics;
using System.Runtime.InteropServices;
using ILGPU.Algorithms;
using ILGPU.Runtime;

namespace Skerry.Kernels;

/// <summary>
/// A device: it plans launches within the driver's limits, and turns what the driver refuses into a <see cref="DeviceException"/>.
/// </summary>
internal sealed class DeviceBackend(IDriver driver, string name) : Backend
{
    /// <summary>The largest group that can give each thread all the registers that a sampler's sweep wants.</summary>
    public const int LargestGroup = 256;

    private readonly Dictionary<Type, ILoadedKernel> loaded = [];
    private long allocated;
    private bool isBusy;

    public override string Name => name;

    public override long FreeMemory => Math.Min(Limits.Memory - allocated, Limits.LargestBuffer);

    /// <summary>Tests lower these, to meet a small device's limits on a small job.</summary>
    public DeviceLimits Limits { get; set; } = driver.Limits;

    public Traffic Traffic { get; set; } = new();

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
            var slab = new DeviceSlab(this, driver.Allocate((int)length));
            allocated += bytes;
            Traffic.MostHeld = Math.Max(Traffic.MostHeld, allocated);
            return slab;
        }
        catch (AcceleratorException failure)
        {
            throw Refusal($"could not allocate {bytes / 1e6:N0} MB", failure);
        }
    }

    public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
    {
        if (jobs == 0)
        {
            return;
        }

        var code = Load(typeof(TKernel), DeviceEntry.ArgumentBytes<TKernel>());
        ReadOnlySpan<Slab> buffers = [Inner(input), Inner(state), Inner(output)];
        var batch = XMath.DivRoundUp(Limits.BatchThreads, Math.Max(kernel.Workers, Schedule.Warp));
        for (var first = 0; first < jobs; first += batch)
        {
            foreach (var steps in Schedule.For(kernel.Workers, kernel.Steps, Math.Min(code.LargestGroup, Limits.GroupSize)))
            {
                var schedule = steps with { FirstJob = first };
                Send(code, new LaunchRequest
                {
                    Kernel = BytesOf(in kernel),
                    Part = BytesOf(in schedule),
                    Buffers = buffers,
                    Groups = Math.Min(batch, jobs - first) * schedule.GroupsPerJob,
                    GroupSize = schedule.GroupSize,
                });
            }
        }
    }

    public override void Launch<TKernel>(in TKernel kernel, int jobs, params ReadOnlySpan<Slab> buffers)
    {
        if (jobs == 0)
        {
            return;
        }

        var code = Load(typeof(TKernel), GroupEntry.ArgumentBytes<TKernel>());
        if (kernel.Workers > code.LargestGroup || kernel.SharedLength > SharedLimit)
        {
            throw Refusal($"cannot give {NameOf<TKernel>()} {kernel.Workers} threads and {kernel.SharedLength} doubles of shared memory");
        }

        // The entry point has a parameter for every buffer that a kernel may have.
        var all = new Slab[MostBuffers];
        for (var b = 0; b < all.Length; b++)
        {
            all[b] = Inner(buffers[Math.Min(b, buffers.Length - 1)]);
        }

        var batch = XMath.DivRoundUp(Limits.BatchThreads, kernel.Workers);
        for (var first = 0; first < jobs; first += batch)
        {
            Send(code, new LaunchRequest
            {
                Kernel = BytesOf(in kernel),
                Part = BytesOf(in first),
                Buffers = all,
                Groups = Math.Min(batch, jobs - first),
                GroupSize = kernel.Workers,
                SharedLength = SharedShuffles.ScratchLength + kernel.SharedLength,
            });
        }
    }

    public override void Dispose() => driver.Dispose();

    private static string NameOf<TKernel>() => KernelCompiler.NameOf(typeof(TKernel));

    private static Slab Inner(Slab slab) => ((DeviceSlab)slab).Inner;

    private static ReadOnlySpan<byte> BytesOf<T>(ref readonly T value)
        where T : unmanaged => MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value));

    private void Send(ILoadedKernel code, LaunchRequest request)
    {
        try
        {
            code.Launch(request);
        }
        catch (AcceleratorException failure)
        {
            throw Refusal($"could not run a kernel", failure);
        }

        isBusy = true;
        Traffic.Launches++;
        Traffic.MostThreads = Math.Max(Traffic.MostThreads, (long)request.Groups * request.GroupSize);
    }

    private DeviceException Refusal(FormattableString what, Exception? failure = null)
    {
        var cause = failure is null ? "" : $" ({DeviceCatalog.Explain(failure)})";
        return new($"{Name} {FormattableString.Invariant(what)}{cause}. --device cpu avoids it.", failure);
    }

    private ILoadedKernel Load(Type kernel, int argumentBytes)
    {
        if (argumentBytes > Limits.ArgumentBytes)
        {
            throw Refusal($"has room for {Limits.ArgumentBytes} bytes of arguments, not {argumentBytes}");
        }

        try
        {
            return loaded.TryGetValue(kernel, out var code) ? code : loaded[kernel] = driver.Load(kernel);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            throw Refusal($"could not compile {KernelCompiler.NameOf(kernel)}", failure);
        }
    }

    private sealed class DeviceSlab(DeviceBackend owner, Slab inner) : Slab(inner.Length)
    {
        private bool isDisposed;

        public Slab Inner => isDisposed ? throw new ObjectDisposedException(nameof(Slab)) : inner;

        public override void Write(int offset, ReadOnlySpan<double> source)
        {
            if (IsEmpty(offset, source.Length))
            {
                return;
            }

            try
            {
                Inner.Write(offset, source);
            }
            catch (AcceleratorException failure)
            {
                throw owner.Refusal($"failed while taking data", failure);
            }

            owner.Traffic.Writes++;
            owner.Traffic.BytesWritten += (long)source.Length * sizeof(double);
        }

        public override void Read(int offset, Span<double> destination)
        {
            if (IsEmpty(offset, destination.Length))
            {
                return;
            }

            var started = Stopwatch.GetTimestamp();
            try
            {
                Inner.Read(offset, destination);
            }
            catch (AcceleratorException failure)
            {
                // Launches do not wait, so this is where a fault in one shows.
                throw owner.Refusal($"failed while running a kernel", failure);
            }

            owner.Clock.AddSince(started);
            owner.Traffic.Waits += owner.isBusy ? 1 : 0;
            owner.Traffic.Reads++;
            owner.Traffic.BytesRead += (long)destination.Length * sizeof(double);
            owner.isBusy = false;
        }

        public override void Dispose()
        {
            if (!isDisposed)
            {
                isDisposed = true;
                owner.allocated -= (long)Length * sizeof(double);
                inner.Dispose();
            }
        }

        /// <summary>It also checks the range, since ILGPU ends the process on one that is outside the buffer.</summary>
        private bool IsEmpty(int offset, int count) =>
            count > 0 && (offset < 0 || count > Length - offset) ? throw new ArgumentOutOfRangeException(nameof(offset)) : count == 0;
    }
}
