using System.Globalization;

namespace Skerry;

/// <summary>Where the hot loops run.</summary>
public readonly record struct Device
{
    private Device(string kind, int? index)
    {
        Kind = kind;
        Index = index;
    }

    /// <summary>A GPU if there is one and the job is big enough to gain; otherwise the CPU.</summary>
    public static Device Auto => default;

    /// <summary>Threads and SIMD.</summary>
    public static Device Cpu => new("cpu", null);

    internal string? Kind { get; }

    internal int? Index { get; }

    /// <summary>A CUDA device: the one numbered, or the first usable.</summary>
    public static Device Cuda(int? index = null) => new("cuda", index);

    /// <summary>An OpenCL device: the one numbered, or the first usable, GPUs first.</summary>
    public static Device OpenCL(int? index = null) => new("opencl", index);

    /// <summary>Reads <c>auto</c>, <c>cpu</c>, <c>cuda[:N]</c> or <c>opencl[:N]</c>.</summary>
    /// <exception cref="SkerryException">It is none of these.</exception>
    public static Device Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.ToLowerInvariant().Split(':') switch
        {
            ["auto"] => Auto,
            ["cpu"] => Cpu,
            [var kind and ("cuda" or "opencl")] => new(kind, null),
            [var kind and ("cuda" or "opencl"), var number] when int.TryParse(number, NumberStyles.None, null, out var index) =>
                new(kind, index),
            _ => throw SkerryException.Usage($"--device can be auto, cpu, cuda[:N] or opencl[:N], not '{text}'."),
        };
    }

    /// <inheritdoc/>
    public override string ToString() => Index is null ? Kind ?? "auto" : Text.Invariant($"{Kind}:{Index}");
}
