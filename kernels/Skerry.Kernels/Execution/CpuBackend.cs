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

    public override int TeamSize(int useful) => 1;

    public override Slab Allocate(long length) => new HostSlab(CheckedLength(length));

    public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output) =>
        Pool.For(jobs, Bits switch
        {
            512 => new Launch<TKernel, Lane512>(kernel, input, state, output).Run,
            256 => new Launch<TKernel, Lane256>(kernel, input, state, output).Run,
            128 => new Launch<TKernel, Lane128>(kernel, input, state, output).Run,
            _ => new Launch<TKernel, Scalar>(kernel, input, state, output).Run,
        });

    public override void Dispose() => Pool.Dispose();

    private static int DefaultBits() => Environment.GetEnvironmentVariable(WidthVariable) switch
    {
        null or "" => Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128,
        "512" => 512,
        "256" => 256,
        "128" => 128,
        var other => throw new DeviceException($"{WidthVariable} is '{other}'; it can be 512, 256 or 128."),
    };

    private sealed class Launch<TKernel, T>(TKernel kernel, Slab input, Slab state, Slab output)
        where TKernel : unmanaged, IKernel
        where T : struct, ILane<T>
    {
        [MethodImpl(Hot)]
        public void Run(int job)
        {
            var local = kernel;
            HostMemory a = ((HostSlab)input).Memory, b = ((HostSlab)state).Memory, c = ((HostSlab)output).Memory;
            for (int step = 0, steps = local.Steps; step < steps; step++)
            {
                local.Run<T, HostMemory>(job, step, new Team(0, 1), a, b, c);
            }
        }
    }
}
