using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>Finds the kernels that checks launch, with the types that they are generic over, by running the checks on the CPU.</summary>
internal sealed class KernelSurvey : Backend
{
    private readonly CpuBackend cpu = new(bits: 64);

    /// <summary>Each kernel so far, and the bytes of its arguments.</summary>
    public Dictionary<Type, int> ArgumentBytes { get; } = [];

    public override string Name => cpu.Name;

    public static IReadOnlyList<Type> KernelsOf(IEnumerable<IKernelCheck> checks)
    {
        using var survey = new KernelSurvey();
        foreach (var check in checks)
        {
            check.Run(survey);
        }

        return [.. survey.ArgumentBytes.Keys.OrderBy(KernelCompiler.NameOf, StringComparer.Ordinal)];
    }

    public override int TeamSize(int useful) => cpu.TeamSize(useful);

    public override Slab Allocate(long length) => cpu.Allocate(length);

    public override void Run<TKernel>(in TKernel kernel, int jobs, Slab input, Slab state, Slab output)
    {
        ArgumentBytes[typeof(TKernel)] = DeviceEntry.ArgumentBytes<TKernel>();
        cpu.Run(kernel, jobs, input, state, output);
    }

    public override void Launch<TKernel>(in TKernel kernel, int jobs, params ReadOnlySpan<Slab> buffers)
    {
        ArgumentBytes[typeof(TKernel)] = GroupEntry.ArgumentBytes<TKernel>();
        cpu.Launch(kernel, jobs, buffers);
    }

    public override void Dispose() => cpu.Dispose();
}
