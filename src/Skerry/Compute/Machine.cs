using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>The back ends of one fit. A device that was asked for is opened at once, so that its absence is the first thing said.</summary>
internal sealed class Machine : IDisposable
{
    private readonly List<IDisposable> owned = [];
    private readonly Backend? named;
    private readonly GpuChooser? chooser;

    public Machine(Device choice, int? threads)
    {
        Cpu = new CpuBackend(threads ?? Environment.ProcessorCount);
        if (choice == Device.Auto)
        {
            chooser = new GpuChooser(PeakRates.OfCpu(Environment.ProcessorCount, Cpu.Bits), () => DeviceCatalog.List(), Open);
        }
        else if (choice != Device.Cpu)
        {
            named = Open(Find(choice).Id);
        }
    }

    /// <summary>A machine that owns the given back end, and uses it for every job.</summary>
    public Machine(Backend device, int? threads = null)
        : this(Device.Cpu, threads) => named = device;

    public CpuBackend Cpu { get; }

    public StageClock Stages { get; } = new();

    /// <summary>The time so far inside kernels, on any back end.</summary>
    public double KernelSeconds => Cpu.Clock.Seconds + (Used?.Clock.Seconds ?? 0);

    /// <summary>Stops the passes over a table between launches.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>The device if one was used, otherwise the CPU, with the reason if a GPU was passed over.</summary>
    public string Name => Used?.Name ?? (chooser?.Problem is { } problem ? $"{Cpu.Name}, as {problem}" : Cpu.Name);

    private Backend? Used => named ?? chooser?.Opened;

    /// <summary>Runs work on a machine, and turns a back end's refusal into the public kind of failure.</summary>
    public static T Run<T>(Device device, int? threads, Func<Machine, T> work)
    {
        try
        {
            using var machine = new Machine(device, threads);
            return work(machine);
        }
        catch (DeviceException failure)
        {
            throw SkerryException.Resource(failure.Message, failure);
        }
    }

    /// <summary>Opens a device, with the user's cache of compiled kernels.</summary>
    public static Backend Open(string id) => DeviceCatalog.Open(id, KernelCache.Default);

    public Backend For(Workload workload) => named ?? chooser?.For(workload) ?? Cpu;

    /// <summary>Keeps buffers until the machine closes.</summary>
    public T Own<T>(T buffers)
        where T : IDisposable
    {
        owned.Add(buffers);
        return buffers;
    }

    public void Dispose()
    {
        owned.ForEach(buffers => buffers.Dispose());
        named?.Dispose();
        chooser?.Dispose();
        Cpu.Dispose();
    }

    /// <summary>The usable CUDA or OpenCL device that a choice means.</summary>
    public static FoundDevice Find(Device choice)
    {
        var ofKind = DeviceCatalog.List(choice.Kind);
        var found = ofKind.Where(found => choice.Index is null || found.Id == choice.ToString())
            .OrderBy(found => found.Problem is not null).ThenBy(found => !found.IsGpu)
            .FirstOrDefault();
        var reason = ofKind.Count == 0 ? $": {DeviceCatalog.WhyNone(choice.Kind!)}" : "";
        return found switch
        {
            null => throw new DeviceException($"No {choice} device was found{reason}; 'skerry devices' lists what there is."),
            { Problem: { } problem } => throw new DeviceException($"Device {found.Id} ({found.Name}) cannot be used: {problem}."),
            _ => found,
        };
    }
}
