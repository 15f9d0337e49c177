using System.Diagnostics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Skerry.Kernels;

/// <summary>Threads and SIMD. A job runs on one thread from start to end, so its result does not depend on how many there are.</summary>
internal sealed class CpuBackend : Backend
{
    /// <summary>The environment variable that forces a lane of 512, 256 or 128 bits.</summary>
    public const string WidthVariable = "SKERRY_SIMD";

    /// <param name="threads">How many threads may work, the caller's included.</param>
    /// <param name="bits">The lane: 512, 256 or 128 bits, or 64 for the one that devices use; by default the fastest here.</param>
    public CpuBackend(int threads = 1, int? bits = null)
    {
        Bits = bits ?? DefaultBits();
        Pool = new WorkerPool(threads);
    }

    public int Bits { get; }

    /// <summary>The threads, for host work that is not a kernel.</summary>
    public WorkerPool Pool { get; }

    public override string Name => $"cpu ({Bits}-bit SIMD)";

    /// <summary>A thread's scratch space has no limit but the memory's.</summary>
    public override int SharedLimit => 1 << 27;

    public override int TeamSize(int useful) => 1;

    public override Slab Allocate(long length) => new HostSlab(CheckedLength(length));

    public override Slab Borrow<T>(ReadOnlyMemory<T> values) => new PinnedSlab(values.Pin(), (int)Slab.LengthOf<T>(values.Length));

    public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output) =>
        RunJobs(jobs, Bits switch
        {
            512 => new SteppedLaunch<TKernel, Lane512>(kernel, input, state, output).Run,
            256 => new SteppedLaunch<TKernel, Lane256>(kernel, input, state, output).Run,
            128 => new SteppedLaunch<TKernel, Lane128>(kernel, input, state, output).Run,
            _ => new SteppedLaunch<TKernel, Scalar>(kernel, input, state, output).Run,
        });

    public override void Launch<TKernel>(in TKernel kernel, int jobs, params ReadOnlySpan<Slab> buffers)
    {
        var windows = new HostMemory[MostBuffers];
        for (var b = 0; b < buffers.Length; b++)
        {
            windows[b] = MemoryOf(buffers[b]);
        }

        RunJobs(jobs, Bits switch
        {
            512 => new CpuGroupLaunch<TKernel, Lane512, Single512>(kernel, windows).Run,
            256 => new CpuGroupLaunch<TKernel, Lane256, Single256>(kernel, windows).Run,
            128 => new CpuGroupLaunch<TKernel, Lane128, Single128>(kernel, windows).Run,
            _ => new CpuGroupLaunch<TKernel, Scalar, SingleScalar>(kernel, windows).Run,
        });
    }

    public override void Dispose() => Pool.Dispose();

    private static HostMemory MemoryOf(Slab slab) => slab is PinnedSlab pinned ? pinned.Memory : ((HostSlab)slab).Memory;

    private void RunJobs(int jobs, Action<int> job)
    {
        var started = Stopwatch.GetTimestamp();
        Pool.For(jobs, job);
        Clock.AddSince(started);
    }

    private static int DefaultBits() => Environment.GetEnvironmentVariable(WidthVariable) switch
    {
        null or "" => Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128,
        "512" => 512,
        "256" => 256,
        "128" => 128,
        var other => throw new DeviceException($"{WidthVariable} is '{other}'; it can be 512, 256 or 128."),
    };

    private sealed class SteppedLaunch<TKernel, T>(TKernel kernel, Slab input, Slab state, Slab output)
        where TKernel : unmanaged, IKernel
        where T : struct, ILane<T>
    {
        [MethodImpl(Hot)]
        public void Run(int job)
        {
            var local = kernel;
            HostMemory a = MemoryOf(input), b = MemoryOf(state), c = MemoryOf(output);
            for (int step = 0, steps = local.Steps; step < steps; step++)
            {
                local.Run<T, HostMemory>(job, step, new Team(0, 1), a, b, c);
            }
        }
    }
}
