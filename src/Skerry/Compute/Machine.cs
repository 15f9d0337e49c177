using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>The size of a job, as far as the choice of device goes.</summary>
/// <param name="Operations">Roughly, its floating-point operations in all.</param>
/// <param name="Parallelism">How many threads it could keep busy at once.</param>
internal readonly record struct Workload(double Operations, double Parallelism)
{
    /// <summary>A GPU costs about a second to start and compile for, and idles with fewer than tens of thousands of threads.</summary>
    public bool SuitsGpu => Operations >= 2e11 && Parallelism >= 30_000;
}

/// <summary>The back ends of one fit. A device that was asked for is opened at once, so that its absence is the first thing said.</summary>
internal sealed class Machine : IDisposable
{
    private Backend? device;
    private bool mayFindGpu;

    public Machine(Device choice, int? threads)
    {
        IsAuto = mayFindGpu = choice == Device.Auto;
        Cpu = new CpuBackend(threads ?? Environment.ProcessorCount);
        if (!IsAuto && choice != Device.Cpu)
        {
            device = Open(choice);
        }
    }

    public CpuBackend Cpu { get; }

    /// <summary>The device if one was used, otherwise the CPU.</summary>
    public string Name => (device ?? Cpu).Name;

    private bool IsAuto { get; }

    public Backend For(Workload workload)
    {
        if (IsAuto && !workload.SuitsGpu)
        {
            return Cpu;
        }

        if (mayFindGpu)
        {
            mayFindGpu = false;
            device = OpenAnyGpu();
        }

        return device ?? Cpu;
    }

    public void Dispose()
    {
        device?.Dispose();
        Cpu.Dispose();
    }

    private static DeviceBackend? OpenAnyGpu() =>
        DeviceCatalog.List().FirstOrDefault(found => found.IsGpu && found.Problem is null) is { } gpu ? DeviceCatalog.Open(gpu.Id) : null;

    private static DeviceBackend Open(Device choice)
    {
        var wanted = choice.ToString();
        var found = DeviceCatalog.List()
            .Where(found => choice.Index is null ? found.Id.StartsWith(wanted, StringComparison.Ordinal) : found.Id == wanted)
            .OrderBy(found => found.Problem is not null).ThenBy(found => !found.IsGpu)
            .FirstOrDefault();
        return found switch
        {
            null => throw new DeviceException($"No {wanted} device was found; 'skerry devices' lists what there is."),
            { Problem: { } problem } => throw new DeviceException($"Device {found.Id} ({found.Name}) cannot be used: {problem}."),
            _ => DeviceCatalog.Open(found.Id),
        };
    }
}
