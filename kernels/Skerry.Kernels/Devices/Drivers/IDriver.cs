namespace Skerry.Kernels;

/// <summary>
/// What differs between CUDA, OpenCL and whatever stands in for them in tests. Work is done in the order in which it is given.
/// </summary>
internal interface IDriver : IDisposable
{
    DeviceLimits Limits { get; }

    /// <summary>A buffer of zeros. A write to it need not wait for the device, and a read does.</summary>
    Slab Allocate(int length);

    /// <summary>Compiles an <see cref="IKernel"/> or an <see cref="IGroupKernel"/>.</summary>
    ILoadedKernel Load(Type kernel);
}

internal interface ILoadedKernel
{
    /// <summary>The most threads in a group that the driver will run it with.</summary>
    int LargestGroup { get; }

    void Launch(LaunchRequest request);
}

/// <summary>One launch, with the arguments of <see cref="DeviceEntry"/> or <see cref="GroupEntry"/> in .NET's layout.</summary>
internal ref struct LaunchRequest
{
    /// <summary>The first argument: the kernel's struct.</summary>
    public ReadOnlySpan<byte> Kernel;

    /// <summary>The second argument, which says what part of the work this launch does.</summary>
    public ReadOnlySpan<byte> Part;

    /// <summary>The other arguments, as the driver allocated them.</summary>
    public ReadOnlySpan<Slab> Buffers;

    public int Groups;
    public int GroupSize;

    /// <summary>The doubles of shared memory for each group.</summary>
    public int SharedLength;
}

/// <summary>Somewhere to keep compiled kernels from one run to the next. It may lose any entry, and never returns a damaged one.</summary>
internal interface IKernelCache
{
    byte[]? Find(Type kernel, string device);

    void Keep(Type kernel, string device, byte[] code);
}
