namespace Skerry.Kernels;

/// <summary>Somewhere to keep buffers and run kernels on them. One thread drives it at a time.</summary>
internal abstract class Backend : IDisposable
{
    /// <summary>What the output calls it, such as "cpu (512-bit SIMD)".</summary>
    public abstract string Name { get; }

    /// <summary>The size of the team for a job that could keep <paramref name="useful"/> workers busy: 1 on the CPU.</summary>
    public abstract int TeamSize(int useful);

    /// <summary>A buffer of zeros.</summary>
    /// <exception cref="DeviceException">There is no room for it.</exception>
    public abstract Slab Allocate(long length);

    public Slab Upload(ReadOnlySpan<double> values)
    {
        var slab = Allocate(values.Length);
        slab.Write(0, values);
        return slab;
    }

    /// <summary>Runs jobs 0 to <paramref name="jobs"/> - 1. A device returns at once, and runs its launches in order.</summary>
    public abstract void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
        where TKernel : unmanaged, IKernel;

    public abstract void Dispose();

    /// <summary>Kernels address buffers with 32-bit offsets.</summary>
    public static int CheckedLength(long length) => length <= int.MaxValue - (2 * Lane.Widest)
        ? (int)length
        : throw new DeviceException("The job needs a single buffer of more than 16 GB.");
}
