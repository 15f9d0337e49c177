using System.Numerics;

namespace Skerry.Kernels;

/// <summary>Somewhere to keep buffers and run kernels on them. One thread drives it at a time.</summary>
internal abstract class Backend : IDisposable
{
    /// <summary>The most buffers that a group kernel can be given.</summary>
    public const int MostBuffers = 8;

    /// <summary>The time spent in this back end's kernels.</summary>
    public KernelClock Clock { get; } = new();

    /// <summary>The doubles of shared memory that a group kernel may ask for: what OpenCL guarantees, less the group's own.</summary>
    public virtual int SharedLimit => (32 * 1024 / sizeof(double)) - SharedShuffles.ScratchLength;

    /// <summary>The bytes that buffers may still take. A table that is larger goes through in pieces.</summary>
    public virtual long FreeMemory => long.MaxValue;

    /// <summary>What the output calls it, such as "cpu (512-bit SIMD)".</summary>
    public abstract string Name { get; }

    /// <summary>The size of the team for a job that could keep <paramref name="useful"/> workers busy: 1 on the CPU.</summary>
    public abstract int TeamSize(int useful);

    /// <summary>The size of the group for a job that could keep so many workers busy: 1 on the CPU, otherwise a power of two.</summary>
    public virtual int GroupSize(int useful) =>
        Math.Min((int)BitOperations.RoundUpToPowerOf2((uint)TeamSize(Math.Max(useful, 32))), DeviceBackend.LargestGroup);

    /// <summary>A buffer of zeros.</summary>
    /// <exception cref="DeviceException">There is no room for it.</exception>
    public abstract Slab Allocate(long length);

    public Slab Upload(ReadOnlySpan<double> values)
    {
        var slab = Allocate(values.Length);
        slab.Write(0, values);
        return slab;
    }

    /// <summary>A buffer of so many floats or ints, all zero.</summary>
    public Slab AllocateWords(long count) => Allocate((count + 1) / 2);

    /// <summary>
    /// An array that kernels only read, and never past its end. The CPU reads it where it lies, so it must not change meanwhile.
    /// </summary>
    public virtual Slab Borrow<T>(ReadOnlyMemory<T> values)
        where T : unmanaged
    {
        var slab = Allocate(Slab.LengthOf<T>(values.Length));
        slab.WriteAs(0, values.Span);
        return slab;
    }

    /// <summary>Runs jobs 0 to <paramref name="jobs"/> - 1 of a group kernel, on up to <see cref="MostBuffers"/> buffers.</summary>
    public virtual void Launch<TKernel>(in TKernel kernel, int jobs, params ReadOnlySpan<Slab> buffers)
        where TKernel : unmanaged, IGroupKernel => throw new DeviceException($"{Name} cannot run thread groups.");

    /// <summary>Runs jobs 0 to <paramref name="jobs"/> - 1. A device returns at once, and runs its launches in order.</summary>
    public abstract void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
        where TKernel : unmanaged, IKernel;

    public abstract void Dispose();

    /// <summary>Kernels address buffers with 32-bit offsets.</summary>
    public static int CheckedLength(long length) => length <= int.MaxValue - (2 * Lane.Widest)
        ? (int)length
        : throw new DeviceException("The job needs a single buffer of more than 16 GB.");
}
